import pytest

from billing.engine import case_from, price
from contracts.clauses.vocabulary import Clause
from contracts.models import ClauseVersion
from tests.browsing import check_page, sign_in
from tests.own_clauses import example


@pytest.mark.browser
def test_the_waghur_clause_is_built_tried_and_saved_in_the_browser(page, cast):
    def follow(name, role="link"):
        page.get_by_role(role, name=name).first.click()
        page.wait_for_load_state()

    def put(**typed):
        for name, value in typed.items():
            page.fill(f"[name={name}]", value)
        follow("Put this in the draft", "button")

    sign_in(page, "admin")
    page.goto("/clauses/")
    follow("Write a new clause")
    page.get_by_label("Name of the clause").fill("Waghur price variation")
    page.get_by_label("The order or agreement").fill(example("waghur-clause")["order"])
    page.get_by_label("Key").fill("waghur")
    follow("Start the draft", "button")
    check_page(page, "clause-blank")

    follow("Change Period, rounding and limits")
    page.get_by_label("The span of each RA bill").check()
    page.get_by_label("A current mean is").select_option(label="Not rounded")
    page.get_by_label("Each line's amount is").select_option(label="Rounded to a whole number")
    check_page(page, "clause-general")
    put(shares_total="100")
    follow("Change Value of work")
    page.get_by_label("The RA bill's gross amount").check()
    page.get_by_label("Include extra items").check()
    page.get_by_label("Before it is used, R is").select_option(label="Rounded to a whole number")
    put()

    follow("Add something that is adjusted")
    page.get_by_label("A share of the value of work").check()
    page.get_by_label("Base figure", exact=True).select_option("months_before")
    page.get_by_label("Base figure: which day").select_option(label="The last date for bids")
    page.get_by_label("Base figure: number of months").fill("3")
    page.get_by_label("Current figure", exact=True).select_option(label="The mean over the period")
    check_page(page, "clause-kind")
    put(name="Labour", coefficient="0.85", share="29")
    for name, share in (("Material", "51"), ("POL", "20")):
        follow("Add one like Labour")
        put(name=name, share=share)
    follow("Add one like Labour")
    page.get_by_label("Quantity × a stated price").check()
    page.get_by_label("Take its value out of R").check()
    page.get_by_label("Quantity is in").select_option(label="Tonnes")
    put(name="Steel", coefficient="1")
    follow("Add one like Steel")
    put(name="Cement")

    for label, typed in {
        "Value of work (₹)": "17,82,016",
        "Steel: quantity": "4.354",
        "Steel: stated price": "50,220",
        "Cement: quantity": "67.75",
        "Cement: stated price": "4,140",
        "Base figure": "384 386.9 388.6",
        "Current figure": "446.6 446.5",
    }.items():
        page.get_by_label(label).fill(typed)
    follow("Work it out", "button")
    assert page.locator(".clause-result .big").inner_text() == "Pay ₹49,132.00"
    check_page(page, "clause-draft")
    follow("Check and save")
    follow("Save the clause", "button")
    check_page(page, "clause-saved")

    clause = ClauseVersion.objects.get().rules
    assert clause == Clause.model_validate(example("waghur-clause"))
    assert price(case_from(example("waghur-case") | {"clause_definition": clause})).total == 153_482

    page.goto("/clauses/ap-go-62/1/copy/")
    page.get_by_label("Name of the clause").fill("An externally aided work (made up)")
    follow("Start the draft", "button")
    follow("Change Cement")
    put(band="10")
    follow("Check and save")
    check_page(page, "clause-check")
    page.goto("/clauses/")
    check_page(page, "clause-list")

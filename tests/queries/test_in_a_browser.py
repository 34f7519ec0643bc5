from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.bills import bill_at, blank_pdfs, give_key
from tests.browsing import PHONE, check_page, follow, press, sign_in, type_in
from tests.case_files import stored
from tests.queries.small_cases import THROUGH, in_kg_and_bags

pytestmark = pytest.mark.browser


def test_queries_are_answered_and_the_signer_sees_them_on_a_phone(page, cast, division):
    bill = bill_at("draft", stored(in_kg_and_bags(), division)[0], THROUGH, gst_percent=Decimal(18))
    sign_in(page, cast.clerk.username)
    page.goto(bill.get_absolute_url())
    check_page(page, "queries-to-answer")
    type_in(
        page, {"Answer to query 1": "As in the contractor's statement (made up).", "Answer to query 2": "-"}
    )
    press(page, "Save the answers")
    expect(page.get_by_label("Answer to query 1")).to_have_value(
        "As in the contractor's statement (made up)."
    )
    check_page(page, "answer-refused")
    type_in(page, {"Answer to query 2": "Prices rose."})
    press(page, "Save the answers")
    follow(page, "Change the answers")
    type_in(page, {"Answer to query 2": "Steel rose sharply (made up)."})
    press(page, "Save the answers")
    with blank_pdfs():
        press(page, "Submit for approval: Pay ₹1,15,16,800.00")

    give_key(cast.aen)
    sign_in(page, cast.aen.username)
    page.goto(bill.get_absolute_url())
    check_page(page, "queries-to-sign")
    page.set_viewport_size(PHONE)
    for said in ("Pay ₹1,15,16,800.00", "2 queries, answered below", "177.45%"):
        expect(page.get_by_text(said).first).to_be_in_viewport()
    expect(page.locator("#queries")).to_contain_text("Steel rose sharply")


def test_a_cell_of_the_grid_opens_its_working(page, cast, division):
    contract, _ = stored("om-road", division)
    bill_at("approved", contract, date(2022, 6, 30))
    bill = bill_at("submitted", contract, date(2022, 12, 31))
    sign_in(page, cast.ee.username)
    page.goto(bill.get_absolute_url())
    check_page(page, "grid")
    line = next(line for line in bill.seal.statement.lines if line.period == date(2022, 4, 1))
    expect(page.get_by_text(line.working)).to_be_hidden()
    page.get_by_role("row", name="Apr 2022").get_by_role("button").first.click()
    expect(page.get_by_text(line.working)).to_be_visible()
    check_page(page, "working")
    page.get_by_role("button", name="Close").click()
    expect(page.get_by_text(line.working)).to_be_hidden()
    expect(page.locator(".small-charts figure")).to_have_count(contract.components.count())

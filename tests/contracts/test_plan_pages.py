import json
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.models import Activity, PlanLine
from contracts.selectors.plans import agreed_values
from contracts.services.plans import activities_by_part, start_plan
from tests.browsing import check_page, sign_in
from tests.contracts.planning import add_items, agreed, contract_with_boq, draft, many_items, ra_bill


@pytest.fixture
def contract(division):
    return contract_with_boq(division)


def address(name, contract, *more):
    return reverse(f"contracts:{name}", args=[contract.pk, *more])


def post_grid(client, activity, rows, version=1):
    url = address("activity_grid", activity.plan.contract, activity.pk)
    return client.post(url, {"version": version, "cells": json.dumps(rows)})


@pytest.mark.slow
def test_who_may_see_and_who_may_change(contract, cast, client_of):
    plan = draft(contract, cast)
    activity, bill = plan.activities.first().pk, ra_bill(contract, "1", date(2024, 7, 1), [])
    reading = [
        ("plan",),
        ("plan_version", plan.pk),
        ("progress",),
        ("table_1", activity),
        ("table_3", bill.pk),
    ]
    reading += [("table_4",), ("table_excel", "table-4", contract.pk), ("table_pdf", "table-3", bill.pk)]
    writing = [(f"plan_{name}",) for name in ("start", "revise", "sheet", "upload")]
    writing += [(name, plan.pk) for name in ("plan_agree", "plan_discard", "activity_add")]
    writing += [(f"activity_{name}", activity) for name in ("edit", "grid", "remove", "sheet", "upload")]
    clerk, auditor, outsider = (client_of(user) for user in (cast.clerk, cast.auditor, cast.outsider))
    for name, *more in reading + writing:
        url = address(name, contract, *more)
        assert clerk.get(url).status_code == clerk.post(url).status_code == 200, name
        assert outsider.get(url).status_code == outsider.post(url).status_code == 404, name
        assert auditor.post(url).status_code == (200 if (name, *more) in reading else 403), name
    for kind, record in (("table-9", 1), ("table-1", 10**30), ("table-4", 0), ("plan", 0)):
        assert clerk.get(address("table_excel", contract, kind, record)).status_code == 404
    assert clerk.get(address("plan", contract) + "?page=x").status_code == 200


def test_sixty_months_of_hundreds_of_items_are_saved_at_once(division, cast, client_of):
    contract = contract_with_boq(division, items=many_items(400), completion=date(2029, 3, 31))
    plan = start_plan(by=cast.clerk, contract=contract, activities=activities_by_part(contract, as_one=True))
    rows = [[str(item.pk), "1,000", "12,34,501.00", *["1"] * 59] for item in contract.items.all()]
    assert post_grid(client_of(cast.clerk), plan.activities.get(), rows).status_code == 302
    assert PlanLine.objects.last().values[date(2024, 4, 1)] == 1234501


def test_a_refused_grid_comes_back_as_it_was_typed(contract, cast, client_of):
    activity, clerk = draft(contract, cast).activities.first(), client_of(cast.clerk)
    item = str(contract.items.first().pk)
    for cell, version, fault in (
        ("1,5", 1, "Apr 2024: “1,5” is not a number"),
        ("15", 7, "Someone else changed"),
    ):
        rows = [[item, "1000", cell, *[""] * 8]]
        response = post_grid(clerk, activity, rows, version)
        assert fault in response.text
        assert response.context["grid"]["rows"] == rows
    for rows in (
        None,
        [[item]],
        [[item, 1, 2]],
        [[item, "1", "2"]],
        [["0", "1"]],
        [[item, "NaN", *[""] * 9]],
    ):
        assert "There is a problem" in post_grid(clerk, activity, rows).text
    assert activity.lines.count() == 2


def test_pages_take_a_fixed_number_of_queries(contract, cast, client_of):
    clerk = client_of(cast.clerk)

    def queries():
        plan = draft(contract, cast)
        bill = ra_bill(
            contract,
            contract.items.count(),
            date(2024, 7, 1),
            [(i, date(2024, 6, 1), 5) for i in contract.items.all()],
        )
        with CaptureQueriesContext(connection) as caught:
            for name, *more in (
                ("plan",),
                ("table_4",),
                ("table_3", bill.pk),
                ("table_1", Activity.objects.last().pk),
            ):
                clerk.get(address(name, contract, *more))
        plan.delete()
        return len(caught)

    clerk.get(address("plan", contract))
    few = queries()
    add_items(contract, many_items(250))
    assert queries() == few


PASTE = """([text]) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const event = new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true});
    document.activeElement.dispatchEvent(event);
}"""


@pytest.mark.browser
def test_a_clerk_plans_from_the_keyboard_and_agrees(page, contract, cast):
    def press(name, role="button"):
        page.get_by_role(role, name=name).first.click()

    sign_in(page, cast.clerk.username)
    page.goto(address("plan", contract))
    check_page(page, "plan-start")
    press("Start the work plan")
    press("Sewers", "link")
    check_page(page, "table-1")
    press("Fill in Table 1", "link")
    page.get_by_label("Earthwork in trenches, Quantity").focus()
    page.keyboard.press("ArrowRight")
    page.evaluate(PASTE, ["1\t2\n3\t4\n5\t6\n"])
    assert "Nothing was pasted" in page.inner_text("#grid-status")
    page.evaluate(PASTE, ["₹60,000.00\t39999.996" + "\t-" * 7 + "\r\n"])
    assert page.inner_text("tbody tr:first-child .left") == "0.00"
    page.keyboard.press("Enter")
    page.keyboard.type("abc")
    page.keyboard.press("Control+s")
    page.locator(".error-summary").wait_for()
    assert page.get_by_label("Earthwork in trenches, Apr 2024").input_value() == "60,000.00"
    assert page.locator("[aria-invalid=true]").input_value() == "abc"
    check_page(page, "plan-grid")
    page.locator("[aria-invalid=true]").focus()
    page.keyboard.press("Escape")
    page.select_option("#grid-from", "Oct 2024")
    press("Spread the marked item")
    assert "Oct–Dec 2024: 4,40,182.91" in page.inner_text("#grid-quarterly")
    press("Remove 1.1 Earthwork")
    press("Add to the activity")
    page.keyboard.type("400")
    press("Spread the marked item")
    press("Save Table 1")
    assert "the plan has a quantity of 400" in page.inner_text(".alert-warning")
    check_page(page, "plan-draft")

    press("Add an activity", "link")
    page.get_by_label("Name of activity").fill("Trial pits")
    page.get_by_label("Last month").select_option("Apr 2024")
    check_page(page, "plan-activity")
    press("Add the activity")
    press("Add to the activity")
    press("Spread every item")
    press("Save Table 1")
    press("Check and agree the plan", "link")
    page.get_by_label("Agreed on").fill("10-04-2024")
    check_page(page, "plan-agree")
    press("Record the plan as agreed")
    check_page(page, "plan-agreed")
    assert agreed_values([contract])[contract.pk][date(2024, 4, 1)] == 66000 + Decimal("6111.13")


@pytest.mark.browser
def test_the_pages_of_work_done_and_of_an_upload(page, contract, cast):
    agreed(contract, cast)
    earthwork, pipe, _ = contract.items.all()
    ra_bill(
        contract,
        "1",
        date(2024, 7, 5),
        [(earthwork, date(2024, 6, 9), 90_000), (pipe, date(2024, 7, 2), 50_000)],
    )
    bill = ra_bill(
        contract, "2", date(2025, 1, 9), [(pipe, date(2024, 9, 9), 250_000), (pipe, date(2025, 1, 2), 9000)]
    )
    sign_in(page, cast.clerk.username)
    for name, *more in (("table_3", bill.pk), ("table_4",), ("progress",), ("plan_revise",)):
        page.goto(address(name, contract, *more))
        check_page(page, name)
    page.get_by_label("Why is the plan being revised?").fill("Land handed over late")
    page.get_by_role("button", name="Start the new version").click()
    page.get_by_role("link", name="Fill in with Excel").click()
    check_page(page, "plan-upload")
    page.get_by_label("Or paste the cells").fill(
        "Activity\tItem\tBrief\tQty\tMay 2024\nSewers\t1.1\tEarth\t1\t90"
    )
    page.get_by_role("button", name="Read and preview").click()
    check_page(page, "plan-preview")

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from common.models import FormDraft
from contracts.models import Contract, RunningBill
from contracts.services.plans import activities_by_part, start_plan
from contracts.services.set_up import change_terms
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.contracts.set_up_steps import RUSDIP, new_contract, url_of
from tests.contracts.works import make_items
from tests.support import PASSWORD

expect.set_options(timeout=30_000)


@pytest.fixture
def contract(page, cast):
    contract = new_contract(cast, RUSDIP)
    make_items(cast.clerk, contract)
    sign_in(page, "clerk")
    return contract


def kept(page):
    expect(page.locator(".draft-status")).to_contain_text("kept as a draft")


def test_a_warning_comes_first_and_the_bill_comes_back_after_signing_in(page, contract, monkeypatch):
    start = timezone.now()

    def wait(minutes, since=[0]):  # noqa: B006
        since[0] += minutes
        monkeypatch.setattr(timezone, "now", lambda: start + timedelta(minutes=since[0]))
        page.clock.fast_forward(minutes * 60_000)

    page.clock.install()
    page.goto(url_of("ra_bill_new", contract))
    wait(20)
    type_in(page, {"Date of the bill": "25-04-2024", "Date of measurement": "20-04-2024"})
    type_in(page, {"Quantity, 1 Concrete": "12.5"})
    kept(page)
    wait(29)
    expect(page.get_by_role("dialog")).to_contain_text("Are you still working?")
    check_page(page, "idle-warning")
    page.get_by_role("button", name="Stay signed in").click()
    expect(page.get_by_role("dialog")).to_be_hidden()
    wait(31)
    follow(page, "Sign in again")
    type_in(page, {"User name": "clerk", "Password": PASSWORD})
    press(page, "Sign in")
    expect(page.get_by_label("Quantity, 1 Concrete")).to_have_value("12.5")
    check_page(page, "draft-restored")
    press(page, "Continue to check the bill")
    press(page, "Save the bill")
    assert RunningBill.objects.get().measurements.get().amount == 12_500
    assert not FormDraft.objects.exclude(boxes="").exists()


def test_added_rows_and_a_plans_grid_come_back_after_the_page_is_left(page, contract, cast):
    page.goto(url_of("ra_bill_totals", contract))
    press(page, "Add another row")
    kept(page)
    with page.expect_response("**/activity/"):
        type_in(page, {"Amount, 4": "777"})
    page.goto("/")
    check_page(page, "home-with-drafts")
    page.get_by_role("link", name="Enter an RA bill by its totals").click()
    expect(page.locator(".draft-notice")).to_contain_text("back in its boxes")
    expect(page.get_by_label("Amount, 4")).to_have_value("777")
    check_page(page, "ra-bill-by-totals")

    plan = start_plan(by=cast.clerk, contract=contract, activities=activities_by_part(contract))
    grid = url_of("activity_grid", contract, plan.activities.first().pk)
    page.goto(grid)
    page.get_by_label("Concrete, Mar 2024").fill("4321")
    page.goto("/")  # At once: the leaving page sends what is not kept yet.
    page.goto(grid)
    expect(page.get_by_label("Concrete, Mar 2024")).to_have_value("4,321.00")


def test_a_draft_is_not_put_over_a_record_that_has_changed(page, contract, cast):
    page.goto(url_of("terms", contract))
    type_in(page, {"Contractor": "Typed first (made up)"})
    kept(page)
    change_terms(contract=contract, by=cast.clerk, terms={"name": "Changed meanwhile (made up)"})
    page.reload()
    expect(page.locator(".draft-notice")).to_contain_text("Contractor: Typed first")
    check_page(page, "draft-of-a-changed-record")
    press(page, "Save the terms")
    saved = Contract.objects.get()
    assert (saved.name, saved.contractor) == ("Changed meanwhile (made up)", "Contractor (made up)")
    page.goto(url_of("copy", contract))
    check_page(page, "copy-a-contract")

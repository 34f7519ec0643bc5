"""From "Prepare bill" to the last voucher, in a browser, as each officer."""

from datetime import date

import pytest
from playwright.sync_api import expect

from billing.models import Bill, State
from contracts.models import Measurement
from tests.bills import PASSPHRASE, advance, bill_at
from tests.browsing import check_page, follow, press, sign_in
from tests.case_files import case_data, stored
from tests.support import PASSWORD

pytestmark = pytest.mark.browser


def test_a_recovery_is_returned_revised_signed_and_recovered(page, road, cast, no_rendering):
    bill_at("paid", road, date(2022, 10, 31))
    sign_in(page, cast.clerk.username)
    page.goto(f"/contracts/{road.pk}/pa-bills/")
    check_page(page, "contract-bills")
    follow(page, "Prepare bill")
    expect(page.get_by_label("Cut-off")).to_have_value("30-06-2023")
    page.get_by_label("Cut-off").fill("31-12-2022")
    page.get_by_label("GST").fill("18")
    page.get_by_label("claim").fill("0")
    press(page, "Prepare bill")
    check_page(page, "draft")
    press(page, "Submit for approval: Recover ₹1,67,614.00")
    expect(page.get_by_role("status")).to_contain_text("It is now with: Assistant Engineer")

    Measurement.objects.filter(measured_on=date(2022, 3, 24)).update(amount=1_900_000)
    sign_in(page, cast.aen.username)
    check_page(page, "home")
    follow(page, "Recover ₹1,67,614.00")
    check_page(page, "drifted")
    follow(page, "Return with remarks")
    page.get_by_label("What is to be corrected").fill("RA bill 1 was corrected.")
    check_page(page, "return")
    press(page, "Return the bill")

    sign_in(page, cast.clerk.username)
    follow(page, "Recover ₹1,67,614.00")
    check_page(page, "returned")
    follow(page, "Prepare the revision")
    press(page, "Prepare bill")
    press(page, "Submit for approval")
    expect(page.get_by_role("heading", level=1)).to_contain_text("(revision 2)")
    bill = Bill.objects.get(state=State.SUBMITTED)

    sign_in(page, cast.dsc_engineer.username)
    page.goto("/signature/")
    check_page(page, "signature")
    sign_in(page, cast.aen.username)
    page.goto(f"/signature/key/?bill={bill.pk}")
    page.get_by_label("Your present password").fill(PASSWORD)
    page.get_by_label("New signing passphrase").fill(PASSPHRASE)
    page.get_by_label("The passphrase again").fill(PASSPHRASE)
    press(page, "Make the key")
    page.get_by_label("Your signing passphrase").fill("not the right one")
    check_page(page, "to-sign")
    press(page, "Sign the bill")
    page.get_by_label("Your signing passphrase").fill(PASSPHRASE)
    check_page(page, "wrong-passphrase")
    press(page, "Sign the bill")
    expect(page.get_by_role("status")).to_contain_text("You have signed")
    bill.refresh_from_db()
    advance(bill, "approved")

    sign_in(page, cast.ee.username)
    page.goto(bill.get_absolute_url())
    follow(page, "Record the sanction")
    page.get_by_label("Sanction order").fill("SO 7")
    page.get_by_label("Your signing passphrase").fill(PASSPHRASE)
    press(page, "Record the sanction")
    sign_in(page, cast.accountant.username)
    page.goto(bill.get_absolute_url())
    follow(page, "Record a recovery")
    page.get_by_label("Voucher number").fill("V 12")
    page.get_by_label("Amount recovered").fill("1,00,000")
    page.get_by_label("Your signing passphrase").fill(PASSPHRASE)
    press(page, "Record the recovery")
    expect(page.locator(".timeline")).to_contain_text("Recovered ₹1,00,000.00: V 12")
    check_page(page, "part-recovered")
    page.goto("/bills/")
    check_page(page, "list")
    page.context.clear_cookies()
    page.goto(f"/verify/{bill.token}/")
    check_page(page, "public")


def test_missing_figures_and_the_admins_chain(page, cast, division):
    data = case_data("rusdip-sewerage")
    del data["series"]["wpi-all"]["monthly"]["2024-02"]
    contract, through = stored(data, division)
    sign_in(page, cast.clerk.username)
    page.goto(f"/contracts/{contract.pk}/pa-bills/prepare/")
    page.get_by_label("Cut-off").fill(f"{through:%d-%m-%Y}")
    press(page, "Prepare bill")
    expect(page.get_by_role("alert")).to_contain_text("These figures are missing")
    check_page(page, "missing")
    press(page, "instead")
    expect(page.get_by_role("button", name="Submit for approval")).to_be_visible()

    sign_in(page, cast.admin.username)
    check_page(page, "admin-home")
    page.goto(f"/offices/{division.pk}/chain/")
    page.get_by_label("Consultant (DSC)").select_option(label="Does not sign")
    page.get_by_label("Order or reason").fill("No consultant")
    press(page, "Save the chain")
    expect(page.locator(".facts")).to_contain_text("Assistant Engineer → Accountant → Executive Engineer")
    check_page(page, "chain")

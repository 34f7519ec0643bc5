"""An Accountant sets the rates, signs, pays, and downloads the file."""

from datetime import date
from decimal import Decimal
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from tests.bills import PASSPHRASE, advance, bill_at, give_key, sign_as
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.oversight.desks import simple

pytestmark = pytest.mark.browser


def test_from_the_rates_to_the_file(page, cast, division, no_rendering):
    contract = simple(division, [110, 110])
    bill_at("paid", contract, date(2024, 1, 31))
    sign_in(page, cast.accountant.username)
    page.goto(f"/contracts/{contract.pk}/deductions/")
    follow(page, "The division's rates")
    rates = {
        "Income-tax TDS (%)": "2",
        "GST TDS (%)": "2",
        "Labour cess (%)": "1",
        "Security deposit (%)": "5",
    }
    type_in(page, {"In force from": "01-04-2024", "Order or rule": "Order 3 (made up)", **rates})
    press(page, "Save the rates")
    page.goto(f"/contracts/{contract.pk}/deductions/")
    type_in(
        page,
        {"In force from": "01-04-2024", "Order or rule": "Guarantee (made up)", "Security deposit (%)": "0"},
    )
    press(page, "Save the rates")
    check_page(page, "deductions")
    follow(page, "Change the wording of the certificates")
    page.get_by_label("Not paid before", exact=True).fill("Not paid before, by the contractor's ledger.")
    check_page(page, "certificates")
    press(page, "Save the wording")

    bill = bill_at("submitted", contract, date(2024, 2, 29), gst_percent=Decimal(18))
    for officer in (cast.aen, cast.dsc_engineer):
        sign_as(officer, bill)
    give_key(cast.accountant)
    page.goto(bill.get_absolute_url())
    expect(page.locator("#act")).to_contain_text("by the contractor's ledger")
    check_page(page, "certifying")
    advance(bill, "sanctioned")
    page.goto(f"/bills/{bill.pk}/voucher/")
    type_in(page, {"Voucher number": "V 2", "Your signing passphrase": PASSPHRASE})
    check_page(page, "voucher")
    press(page, "Record the payment")
    expect(page.get_by_role("row", name="Net paid")).to_contain_text("96,050.00")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the file").click()
    assert f"{bill.file_name}-copy-for-printing.pdf" in ZipFile(download.value.path()).namelist()
    page.goto("/bills/register/")
    check_page(page, "register")

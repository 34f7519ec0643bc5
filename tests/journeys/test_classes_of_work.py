"""From an empty installation to a paid bill under the Railways' clause, and under the highways'.

The WPI is as published. Other rates are made up. Each amount is worked out by hand in a comment.
"""

import pytest
from playwright.sync_api import expect

from tests.bills import ledger_is_sound
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.journeys.office import Office, wpi_issue

pytestmark = pytest.mark.browser
USUAL = ["aen", "dsc", "accountant", "ee"]
BOQ = """No\tDescription\tQuantity\tUnit\tRate\tAmount\tClass
1\tSupply of TMT bars\t100\ttonne\t60000\t60,00,000\t9b  Bars
2\tSupply of cement\t250\ttonne\t8000\t20,00,000\t"""


def by_month(*figures):
    return dict(
        zip(
            ["Dec 2025: Figure", "Jan 2026: Figure", "Feb 2026: Figure", "Mar 2026: Figure"],
            figures,
            strict=True,
        )
    )


def test_railways_46a(page):
    office = Office(page)
    office.open(USUAL)
    terms = {"Advertised value": "2,10,00,000", "Last date for bids": "10-12-2025", "Base month": "Dec 2025"}
    office.add_contract("Indian Railways", terms | {"GST to add": "0"}, then="Classes of work")
    for name in ("9B bars", "9C, Other works"):
        page.get_by_label(name).check()
    check_page(page, "classes-table")
    press(page, "Save the classes")
    follow(page, "Components and series")
    city = page.get_by_label("Steel: bars: Series").locator("option", has_text="East Coast")
    page.get_by_label("Steel: bars: Series").select_option(city.get_attribute("value"))
    check_page(page, "classes-components")
    press(page, "Save the components")
    office.import_boq(BOQ, "Add 2 items")
    follow(page, "Give items their class")
    expect(page.locator("main")).to_contain_text("1 item has no class yet")
    page.get_by_label("2 Supply of cement").check()
    page.get_by_label("Give them the class").select_option(label="9C")
    check_page(page, "classes-items")
    press(page, "Give the class")
    follow(page, "RA bills")
    follow(page, "Enter an RA bill")
    type_in(page, {"Date of the bill": "25-03-2026", "Date of measurement": "20-03-2026"})
    type_in(page, {"Quantity, 1": "20", "Quantity, 2": "50"})
    page.get_by_text("Work as lump sums").click()
    check_page(page, "classes-lines")
    press(page, "Continue to check the bill")
    check_page(page, "classes-check")
    press(page, "Save the bill")
    office.prepare()
    expect(page.get_by_role("alert")).to_contain_text("These figures are missing")
    figures = {
        "TMT 10": by_month("51000", "52000", "53000", "54000"),
        "TMT 25": by_month("49000", "50000", "51000", "52000"),
        "lime and plaster": by_month("125", "124", "123", "122"),
    }
    office.enter_what_is_due(figures)
    office.prepare()
    check_page(page, "classes-bill")
    # 85% × 12,00,000 × (52,000 − 50,000) / 50,000 = 40,800; 85% × 4,00,000 × (123 − 125) / 125 = −5,440
    assert "Now payable to the contractor: ₹35,360" in office.submit_and_pay("Pay ₹35,360", USUAL)
    sign_in(page, "clerk")
    follow(page, "Contracts")
    follow(page, "Culverts")
    check_page(page, "classes-contract")
    assert ledger_is_sound()


def test_highway_epc(page):
    office = Office(page)
    office.open(USUAL)
    office.upload_wpi(wpi_issue("march"))
    office.add_contract("Highway EPC", {"Last date for bids": "10-09-2025"}, then="Classes of work")
    page.get_by_label("Concrete pavement", exact=True).check()
    shares = {"Labour": "", "Cement": "40", "Fuel": "", "Other materials": "60", "Plant": ""}
    type_in(page, {f"Concrete pavement: {name}": share for name, share in shares.items()})
    expect(page.locator("output:visible")).to_have_text("Total: 100%")
    check_page(page, "classes-own")
    press(page, "Save the classes")
    follow(page, "RA bills")
    follow(page, "Enter an RA bill")
    type_in(
        page, {"Date of the bill": "05-03-2026", "Measured on, 1": "20-02-2026", "Amount, 1": "20,00,000"}
    )
    check_page(page, "classes-totals")
    press(page, "Continue to check the bill")
    press(page, "Save the bill")
    office.prepare()
    # The base is July's, and March's bill takes November's. 0.85 × 20,00,000 × 40% × (126.7 − 130.7) / 130.7
    # = −20,811.02; 0.85 × 20,00,000 × 60% × (156.2 − 154.4) / 154.4 = 11,891.19
    assert "₹8,920" in office.submit_and_pay("Recover ₹8,920", USUAL)
    assert ledger_is_sound()

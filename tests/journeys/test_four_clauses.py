"""From an empty installation to a paid bill under each clause, and a second after a revised figure.

The WPI is as published. Other rates are made up. Each amount is worked out by hand in a comment.
"""

import pytest
from playwright.sync_api import expect

from accounts.models import Proposal
from tests.bills import ledger_is_sound
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.journeys.office import Office, wpi_issue
from tests.support import ROOT

pytestmark = pytest.mark.browser
USUAL = ["aen", "dsc", "accountant", "ee"]
WAGE = {"With effect from": "01-10-2025", "change 1: Price": "462"}


@pytest.fixture
def office(page):
    return Office(page)


def first_bill(office, figures, amount, signers=USUAL, queries=()):
    office.prepare()
    expect(office.page.get_by_role("alert")).to_contain_text("These figures are missing")
    office.enter_what_is_due(figures)
    office.prepare()
    office.answer(queries)
    assert f"Now payable to the contractor: {amount}" in office.submit_and_pay(f"Pay {amount}", signers)


def second_bill(office, amount, cause, signers=USUAL, queries=()):
    assert "/PA/" in office.preview, "the revision names the bill that it touches"
    office.prepare()
    expect(office.page.locator("main")).to_contain_text(cause)
    office.answer(queries)
    assert amount.split()[1] in office.submit_and_pay(amount, signers)
    assert ledger_is_sound()


def test_odisha_clause_31(office, page):
    """With the publisher's own files, where they are beside the project."""
    real = [ROOT.parent / "shared" / "data" / "wpi" / f"2011-12_to_2026-0{n}.xls" for n in (3, 4)]
    march, april = real if real[0].exists() else map(wpi_issue, ("march", "april"))
    office.open(USUAL)
    office.upload_wpi(march)
    office.add_contract(
        "clause 31", {"Last date for bids": "10-12-2025", "bids opened": "12-12-2025"}, "road"
    )
    office.keep_components("Other materials", "Labour", "POL")
    type_in(page, {"Other materials: Share": "90", "POL: Place": "Cuttack"})
    page.get_by_label("POL: Price").select_option("retail")
    press(page, "Save the components")
    office.import_boq()
    office.enter_ra_bill()
    # 0.85 × 0.90 × 20,00,000 × (160.8 − 156.2) / 156.2 = 45,057.62
    first_bill(
        office,
        {"Minimum wage": WAGE, "Diesel": WAGE | {"change 1: Price": "92"}},
        "₹45,058.00",
        queries=["has been 92"],
    )
    office.upload_wpi(april)
    # With 161.2 it is 48,975.67.
    second_bill(office, "Pay ₹3,918.00", "revised")


def test_rusdip_circular_40(office, page):
    signers = ["accountant", "dsc", "aen", "cm", "ee"]
    office.open(signers)
    office.upload_wpi(wpi_issue("march"))
    office.add_contract("circular 40", {"bids opened": "12-12-2025"})
    office.keep_components("Labour", "Material")
    type_in(page, {"Labour: Share": "30", "Material: Share": "70", "Labour: Centre": "Jaipur"})
    page.get_by_label("Labour: Publisher").select_option("Labour Bureau")
    press(page, "Save the components")
    office.import_boq()
    follow(page, "Work plan")
    press(page, "Start the work plan")
    follow(page, "Check and agree the plan")
    type_in(page, {"Agreed on": "01-01-2026"})
    press(page, "Record the plan as agreed")
    office.enter_ra_bill()
    months = dict.fromkeys(["Oct 2025", "Nov 2025", "Dec 2025"], "140")
    months |= dict.fromkeys(["Jan 2026", "Feb 2026", "Mar 2026"], "147")
    # 0.75 × 20,00,000 × (0.30 × (147 − 140) / 140 + 0.70 × (158.87 − 156.17) / 156.17) = 40,653.29
    first_bill(office, {"Jaipur": months}, "₹40,653.00", signers)
    office.upload_wpi(wpi_issue("april"))
    # With the mean 159.07 it is 41,997.98.
    second_bill(office, "Pay ₹1,345.00", "revised", signers)


def test_odisha_gcc_54(office, page):
    office.open(USUAL)
    office.upload_wpi(wpi_issue("march"))
    office.add_contract(
        "GCC 54.1", {"Last date for bids": "10-12-2025", "accepted": "20-12-2025"}, "building"
    )
    office.keep_components("Other materials", "Cement", "Labour")
    type_in(page, {"Other materials: Share": "60", "Cement: Its part": "15", "Cement: Price on": "7000"})
    press(page, "Save the components")
    office.import_boq()
    office.enter_ra_bill(paid="28-03-2026", cement="80")
    # 0.85 × 0.60 × 20,00,000 × (158.87 − 156.17) / 156.17 = 17,634.63. The rise in cement is held.
    first_bill(office, {"Minimum wage": WAGE}, "₹17,635.00")
    sign_in(page, "ee")
    follow(page, "Desk")
    follow(page, "Rises held")
    follow(page, "Culverts")
    follow(page, "Decide")
    page.get_by_label("Clear it for payment").check()
    type_in(page, dict.fromkeys(["Vouchers from", "Check of progress", "Prior approval of"], "Made up"))
    press(page, "Save the decision")
    office.upload_wpi(wpi_issue("april"))
    # With 159.07 it is 18,940.90; and 80 × 7,000 × (131.17 − 127.5) / 127.5 = 16,119.22.
    second_bill(office, "Pay ₹17,425.00", "released")


@pytest.mark.always
def test_andhra_pradesh_go_62(office, page):
    office.open(USUAL)
    office.add_contract("G.O. 62", {"sanctioned": "10-10-2025", "Tenders invited": "01-11-2025"})
    office.keep_components("Cement", "POL")
    type_in(page, {"Cement: Rate in the estimate": "5000", "POL: Place": "Guntur"})
    page.get_by_label("POL: Price").select_option("wholesale")
    press(page, "Save the components")
    office.import_boq()
    office.enter_ra_bill(cement="80")
    sign_in(page, "admin")
    follow(page, "Rates due")
    check_page(page, "rates-due-with-boxes")
    # 80 × (5,600 − 1.05 × 5,000) = 28,000
    first_bill(
        office,
        {"cement": {"Mar 2026": "5600"}, "Diesel": WAGE | {"change 1: Price": "92"}},
        "₹28,000.00",
        queries=["has been 92", "CPOH"],
    )
    sign_in(page, "admin")
    follow(page, "Rates")
    follow(page, "BoCE cement")
    follow(page, "Enter figures")
    page.fill("[name=when_0]", "Mar 2026")
    page.fill("[name=value_0]", "5400")
    type_in(page, {"Reference": "Made-up corrigendum", "Date of issue": "20-05-2026"})
    press(page, "Check the figures")
    office.preview = page.inner_text("main")
    press(page, "Save these figures")
    sign_in(page, "accountant")  # A change to a final figure needs a second person.
    page.locator(f"main a[href='{Proposal.objects.get().get_absolute_url()}']").first.click()
    press(page, "Confirm the change")
    # With 5,400 it is 12,000.
    second_bill(office, "Recover ₹16,000.00", "revised", queries=["It overrides 5,600"])

"""A contract that is under way is brought in and corrected, in Chromium."""

from billing.engine import price
from billing.selectors.cases import build_case
from contracts.models import Amendment
from tests.browsing import check_page, follow, press, sign_in
from tests.case_files import stored
from tests.contracts.set_up_steps import mark_billed
from tests.records.clerk import GO_62, empty_case

OLD_BILL = "No\tDescription\tQuantity up to date\tUnit\tRate\tAmount\n1\tConcrete\t1000\tcum\t5000\t5000000"


def test_from_the_opening_position_to_an_amendment(page, cast, division):
    contract, through = stored(empty_case(GO_62), division)
    item, cement, base = contract.items.get().pk, contract.components.first().pk, contract.get_absolute_url()

    def fill(**values):
        for name, text in values.items():
            page.fill(f"[name='{name}']", text)

    sign_in(page, "clerk")
    page.goto(base + "opening/edit/")
    fill(**{"r2-value": "50,00,000", f"r2-{cement}": "300"}, paid_before="4,00,000", reference="V-1")
    fill(paid_through="31-03-2024")
    press(page, "Save the opening position")
    check_page(page, "record-opening-effect")
    press(page, "This is right")
    follow(page, "Import the last old RA bill")
    fill(pasted=OLD_BILL)
    press(page, "Read the sheet")
    check_page(page, "record-opening-import")
    press(page, "Save these items")
    check_page(page, "record-opening")
    follow(page, "Type the quantities")
    check_page(page, "record-opening-items")

    page.goto(base + "ra-bills/new/")
    fill(number="5", date="20-06-2024", measured_on="20-06-2024", **{f"quantity_{item}_0": "1200"})
    press(page, "Add another line")
    fill(**{f"quantity_{item}_1": "100", f"rate_{item}_1": "3000"})
    press(page, "Continue to check the bill")
    fill(**{f"material_{cement}": "391"})
    press(page, "Work it out again")
    check_page(page, "record-check")
    press(page, "Save the bill")
    follow(page, "Enter the next bill")
    page.get_by_label("Since the previous bill").check()
    fill(date="20-09-2024", measured_on="20-09-2024", **{f"quantity_{item}_0": "100"})
    page.select_option(f"[name=kind_{item}_0]", label="Balance")
    press(page, "Add another line")
    fill(**{f"quantity_{item}_1": "-50", f"rate_{item}_1": "5000"})
    page.select_option(f"[name=kind_{item}_1]", label="Corrects bill 5")
    check_page(page, "record-lines")
    press(page, "Continue to check the bill")
    press(page, "Save the bill")
    check_page(page, "record-correcting-bill")

    page.goto(f"{base}boq/{item}/edit/")
    fill(**{f"uses_{cement}": "0.32"})
    press(page, "Save the item")
    assert page.get_by_text("A figure typed on an RA bill is now out of date").is_visible()
    page.goto(base + "ra-bills/")
    follow(page, "RA bill 5")
    check_page(page, "record-stale-bill")
    follow(page, "Confirm or drop")
    page.select_option("[name=decision_0]", "drop")
    press(page, "Save the decisions")
    check_page(page, "record-stale-effect")
    press(page, "Save the decisions")
    assert price(build_case(contract, through)).total == 380_000 + 125_000

    mark_billed(contract)
    page.goto(base + "terms/")
    fill(cpoh_percent="25", reason="As in the sanctioned estimate")
    press(page, "Send the amendment")
    page.get_by_label("I have checked the points above").check()  # The opening's items and rows now differ.
    check_page(page, "record-amending")
    press(page, "Send the amendment")
    sign_in(page, "ee")
    page.goto(Amendment.objects.get().get_absolute_url())
    check_page(page, "record-amendment")
    press(page, "Approve the amendment")
    assert price(build_case(contract, through)).total == 380_000 + 120_000

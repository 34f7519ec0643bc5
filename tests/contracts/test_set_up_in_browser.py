import pytest

from contracts.models import Clearance, Contract
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.case_files import stored
from tests.contracts.set_up_steps import mark_billed, url_of

pytestmark = pytest.mark.browser


def test_a_clerk_sets_a_contract_up_and_the_ee_approves_an_amendment(page, cast):
    sign_in(page, "clerk")
    page.goto("/contracts/")
    follow(page, "Add a contract")
    page.get_by_label("Odisha GCC 54.1").check()
    check_page(page, "set-up-clause")
    press(page, "Continue")
    type_in(page, {"Name of work": "Ring road, km 0 to 4 (made up)", "Contractor": "Contractor (made up)"})
    type_in(page, {"Agreement number": "12 P1/2024", "Contract value": "4,25,00,000"})
    type_in(page, {"Last date for bids": "10-01-2024", "Tender accepted on": "20-02-2024"})
    type_in(page, {"Start": "01-03-2024", "Original completion": "31-12-2025"})
    page.get_by_label("Category of work").select_option("road")
    check_page(page, "set-up-terms")
    press(page, "Add the contract")
    check_page(page, "set-up-begun")

    follow(page, "Components and shares")
    page.get_by_label("Pipes", exact=True).uncheck()
    type_in(page, {"Other materials: Share": "55", "Cement: Its part": "10", "Steel: Its part": "10"})
    assert "Total: 85%. 15% is still to be shared out." in page.inner_text(".running-total")
    type_in(
        page, {"Bitumen: Its part": "15", "Cement: Price on the base date": "350", "Bitumen: Depot": "Haldia"}
    )
    page.get_by_label("Bitumen: Grade").select_option("VG-30")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert "not a usual price" in page.inner_text(".error-summary")
    check_page(page, "set-up-components")
    type_in(page, {"Cement: Price on the base date": "7000"})
    press(page, "Save the components")
    assert "Bill of quantities" in page.inner_text(".next-task")

    follow(page, "Opening position")
    follow(page, "Enter the opening position")
    page.get_by_label("Row 1, Value of work").evaluate(
        """(input, cells) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", cells);
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "40,00,000\t10-06-2024\t120\r\n35,00,000\t12-09-2024\t95\r\n",
    )
    check_page(page, "set-up-opening-form")
    press(page, "Save the opening position")
    press(page, "This is right: go on")
    assert "75,00,000.00" in page.inner_text("tfoot")
    check_page(page, "set-up-opening")

    contract = Contract.objects.get()
    mark_billed(contract)
    page.goto(url_of("readings", contract))
    page.get_by_label("Provisional figures").select_option("True")
    type_in(page, {"Why this contract": "Special condition 7", "Reason for the amendment": "Corrigendum 1"})
    check_page(page, "set-up-readings")
    press(page, "Send the amendment to the EE")
    sign_in(page, "ee")
    page.goto("/contracts/")
    check_page(page, "set-up-list")
    follow(page, "Ring road")
    follow(page, "Amendment 1")
    check_page(page, "set-up-amendment")
    press(page, "Approve the amendment")
    assert Contract.objects.get().settings == {"final_only": True}


def test_a_clerk_records_time_and_conditions(page, cast, division):
    contract, _ = stored("gcc-extended-past-18-months", division)
    Clearance.objects.all().delete()
    sign_in(page, "clerk")
    page.goto(url_of("detail", contract))
    check_page(page, "set-up-done")
    follow(page, "Time and conditions")
    follow(page, "Record a notice")
    type_in(
        page, {"Price or wage": "Minimum wage", "became aware": "01-04-2024", "Notice given": "20-04-2024"}
    )
    press(page, "Save the notice")
    follow(page, "Decide")
    page.get_by_label("Clear it for payment").check()
    type_in(page, {"Vouchers from": "Dealer (made up), 101 to 109", "Check of progress": "AEn, 02-07-2024"})
    type_in(page, {"Prior approval of": "CE's letter 44"})
    scan = {"name": "vouchers.pdf", "mimeType": "application/pdf", "buffer": b"made up"}
    page.get_by_label("Attach: Vouchers").set_input_files(scan)
    check_page(page, "time-clearance")
    press(page, "Save the decision")
    assert page.get_by_role("link", name="vouchers.pdf").is_visible()
    check_page(page, "time")
    follow(page, "Add an EOT")
    check_page(page, "time-extension")

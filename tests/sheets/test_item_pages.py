"""A BOQ and an RA bill, through the shared preview."""

from decimal import Decimal

import pytest
from django.urls import reverse

from common.sheets import SheetError
from contracts.models import BoqItem
from contracts.resources import BoqItemResource
from tests.browsing import check_page, press, sign_in
from tests.contracts.planning import contract_with_boq
from tests.sheets.making import SAMPLES, scan, send, upload, workbook

HEAD = "No|Description|Unit|Qty|Rate|Amount\n"
DIGGING = HEAD + "1|Digging|cum|100|200|20000\n"


@pytest.fixture
def contract(division):
    return contract_with_boq(division, items=[])


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


def boq_page(clerk, contract, given):
    return upload(clerk, reverse("contracts:boq_import", args=[contract.pk]), given)


def amounts(contract):
    return list(contract.items.values_list("amount", flat=True))


def test_nothing_is_saved_until_the_sheet_is_chosen_and_the_choice_is_kept(clerk, contract):
    sheets = {"Sheet1": DIGGING, "Sheet2": DIGGING.replace("|100|200|20000", "|10|200|2000")}
    page = send(clerk, boq_page(clerk, contract, sheets))
    assert ("1 item, ₹2,000.00" in page.text, amounts(contract)) == (True, [])
    send(clerk, send(clerk, page, choose="sheets", taken="none", sheet=1))
    assert amounts(contract) == [2000]
    assert boq_page(clerk, contract, sheets).context["reading"].total == 2000


def test_a_difference_comes_first_and_money_is_shown_to_the_paisa(clerk, contract):
    rows = "1|Digging|cum|12345.678912|1967.43|24289259.11183616\n2|Turf|sqm|5||\n|Total||||24289256.44564"
    text = boq_page(clerk, contract, {"Bill": HEAD + rows}).text
    assert (
        text.index("a difference of ₹2.66") < text.index("priced item") < text.index("has a quantity but no")
    )
    assert ("2,42,89,256.45" in text, ".44564" in text, ".11183" in text) == (True, False, False)


def test_a_row_that_cannot_be_read_is_left_out_only_by_choice(clerk, contract):
    page = send(clerk, boq_page(clerk, contract, DIGGING + "2|Turf|sqm|5O|10|500"))
    assert ("“5O” is not a number" in page.text, amounts(contract)) == (True, [])
    send(clerk, send(clerk, page, choose="answers", answer_0="leave-out"))
    assert amounts(contract) == [20000]


def test_a_boq_typed_from_a_scan_keeps_it(clerk, contract):
    page = boq_page(clerk, contract, content := scan("JPEG"))
    assert clerk.get(page.request["PATH_INFO"] + "columns/").url == page.request["PATH_INFO"]
    page = send(clerk, page, typing="done", cell=["1", "Digging", "100", "cum", "200", ""])
    assert "Typed from" in send(clerk, page).text
    assert (amounts(contract), clerk.get(contract.enclosures.get().get_absolute_url()).content) == (
        [20000],
        content,
    )


@pytest.mark.parametrize(
    "wrong", [{"rate": Decimal("NaN")}, {"amount": Decimal("1.005")}, {"unit": "x" * 51}]
)
def test_the_resource_saves_all_or_none(contract, wrong):
    good = {"contract": contract, "description": "Digging", "quantity": 1, "rate": 2, "amount": 2}
    with pytest.raises(SheetError, match=f"Row 1, {min(wrong)}"):
        BoqItemResource().save_all([BoqItem(**good), BoqItem(**good | wrong)], "Row {}".format)
    assert amounts(contract) == []


@pytest.mark.browser
def test_a_boq_and_a_bill_in_a_browser(page, cast, contract):
    def give(what, content):
        page.goto(reverse(f"contracts:{what}_import", args=[contract.pk]))
        page.set_input_files(
            "[name=file]", {"name": "made-up.xlsx", "mimeType": "text/plain", "buffer": content}
        )
        press(page, "Read the sheet")

    sign_in(page, cast.clerk.username)
    give("boq", (SAMPLES / "items_nic_two_schedules.xlsx").read_bytes())
    check_page(page, "sheets-boq-question")
    page.get_by_label("BoQ1: 2 items").check()
    page.get_by_label("BoQ2: 3 items").check()
    press(page, "Read the file this way")
    press(page, "Add 5 items")
    assert sum(amounts(contract)) == 146_000

    rows = "1|Digging trenches in ordinary soil to line and level\n|Left wing||20\n|Right wing||30\n"
    rows += "|Total|cum|50|200|10000\n|Sundries||||700\n|Total||||10700\n|Add GST 18%||||1926"
    give("ra_bill", workbook({"Bill": "First running bill (made up)\n" + HEAD + rows, "Lead": "Sand|12"}))
    check_page(page, "sheets-bill")
    page.get_by_text("a difference of ₹700.00").wait_for()
    page.get_by_label("Row 7", exact=True).select_option("item")
    press(page, "Read again with these marks")
    page.get_by_text("agree with its lines").wait_for()

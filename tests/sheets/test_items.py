"""BOQs and bills that are easily misread: a sample of each kind, and others worded and laid out differently."""
# ruff: noqa: E501  (one sheet a line)

from decimal import Decimal

import pytest
from django.core.management import CommandError

from common.sheets import Review, read_sheets
from common.sheets.account import account_for
from contracts.item_sheets import read_items
from tests.sheets.making import items, path_of

HEAD = "No|Description|Unit|Qty|Rate|Amount\n"
DIG, BED, BARS = (
    "1|Digging|cum|100|200|20000\n",
    "2|Concrete bed|cum|10|5000|50000\n",
    "3|Steel bars|kg|500|70|35000\n",
)
AGREED, DONE = HEAD + DIG + BED + BARS, HEAD + "1|Digging|cum|40|200|8000\n2|Concrete bed|cum|2|5000|10000\n"
WIRING = HEAD + "1|Wiring|point|10|300|3000\n"
TOTAL = AGREED + "|Total||||105000\n"
MEASURED = "No|Particulars|Nos|Length|Breadth|Depth|Quantity|Unit|Rate|Amount\n"

# What is given, the options, and each item as "quantity×rate unit".
READ = {
    "the bill beside its work order": ("items_wrong_sheet.xlsx", ["--as", "bill"], "130×200 cum, 4×5000 cum"),
    "the work order beside its bill": ("items_wrong_sheet.xlsx", ["--as", "boq"], "100×200 cum, 10×5000 cum, 500×70 kg"),
    "a bill before its bill of quantities": ({"3rd RA Bill": DONE, "Bill of Quantities": AGREED}, [], "40×200 cum, 2×5000 cum"),
    "titles that tell them apart": ({"A": "AGREEMENT\n" + AGREED, "B": "Work executed\n" + DONE}, [], "40×200 cum, 2×5000 cum"),
    "an analysis of rates with more rows": ({"Rate analysis": AGREED, "Sheet2": WIRING}, [], "10×300 point"),
    "a copy": ({"Sheet1": DONE, "Sheet2": DONE}, [], "40×200 cum, 2×5000 cum"),
    "parts with the same items": ("items_second_part_dropped.xlsx", [], "50×200 cum, 20×4000 cum, 100×150 sqm, 18×4200 cum, 90×150 sqm"),
    "parts that cost the same": ({"One": "Section 1: East\n" + WIRING, "Two": "Section 2: West\n" + WIRING}, [], "10×300 point, 10×300 point"),
    "a summary of the parts": ({"Abstract": HEAD + "1|Civil|LS|1|18000|18000\n2|Electrical|LS|1|3000|3000", "Civil": DONE, "Light": WIRING}, [], "40×200 cum, 2×5000 cum, 10×300 point"),
    "a sheet that works out one item": ({"Main": DONE + "3|Lighting|LS|1|3000|3000", "Light": WIRING}, [], "40×200 cum, 2×5000 cum, 1×3000 LS"),
    "two rates that are added": ("items_two_rates.csv", [], "2×54000 each, 100×340 m"),
    "labour and material": ("Item|Qty|Unit|Labour rate|Material rate|Amount\nWall|10|cum|900|3100|40000\nPaint|50|sqm||80|4000", [], "10×4000 cum, 50×80 sqm"),
    "a total rate": ("Item|Unit|Rate|||Qty|Amount||\n||Supply|Fixing|Total||Supply|Fixing|Total\nPump|no|500|40|540|2|1000|80|1080\nCable|m|30|4|34|10|300|40|340", [], "2×540 no, 10×34 m"),
    "the rate that multiplies out": ("Item|Unit|Qty|SOR rate|Quoted rate|Amount\nWall|cum|10|4000|3800|38000\nPaint|sqm|50|80|70|3500", [], "10×3800 cum, 50×70 sqm"),
    "a rate with tax": ("Item|Unit|Qty|Rate incl. GST|Rate\nWall|cum|10|4720|4000\nPaint|sqm|50|118|100", [], "10×4000 cum, 50×100 sqm"),
    "units below": ("items_unit_below.csv", [], "27×150 cum, 2.5×78000 MT"),
    "units below, in brackets": ("Rate|Quantity|Item|Amount\n6000|2500|Bricks|15000\n(per 1000 Nos)|(Nos)||\n90|4|Sand|360\n|Brass||", [], "2500×6000 (Nos), 4×90 Brass"),
    "units above": ("No|Item|Qty|Rate|Amount\n1|Digging|cum||\n||27|150|4050\n2|Bars|MT||\n||2|100|200", [], "27×150 cum, 2×100 MT"),
    "a row of working": ("items_working_rows_refuse.xlsx", [], "60×200 cum, 6×5000 cum"),
    "working that lands under the rate": (HEAD + DIG + "|Mean width|=|3|1.5|m\n" + BED, [], "100×200 cum, 10×5000 cum"),
    "working with brackets and units": (HEAD + "|Road length|0.4|km|to km|1.2\n" + DIG + "|Mean depth|(1.2+0.8|)/2|=|m\n" + BED, [], "100×200 cum, 10×5000 cum"),
    "items that mention a tax": (HEAD + "1|Cess pit|no|2|900|1800\n2|Office, including GST|LS|1|500|500\n3|Add extra for lift @ 5%|cum|2|10|20", [], "2×900 no, 1×500 LS, 2×10 cum"),
}  # fmt: skip


def lines(found):
    return ", ".join(f"{item['quantity']}×{item['rate']} {item['unit']}" for item in found["items"])


@pytest.mark.parametrize(("given", "options", "expected"), READ.values(), ids=READ)
def test_read_without_a_question(given, options, expected, tmp_path):
    assert lines(items(path_of(given, tmp_path), *options)) == expected


# What is given, the choices, an answer, and the total that it gives.
ASKED = {
    "two schedules": ("items_nic_two_schedules.xlsx", ["BoQ1", "BoQ2"], ["--sheet", "BoQ1", "--sheet", "boq2"], 146_000),
    "unnamed versions": ({"Sheet1": AGREED, "Sheet2": DONE}, ["Sheet1", "Sheet2"], ["--sheet", "Sheet2"], 18_000),
    "two bills": ({"RA 1": DONE, "RA 2": WIRING}, ["RA 1", "RA 2"], ["--sheet", "RA 2"], 3_000),
    "a bill called measurements": ({"Order": AGREED, "Measured": DONE}, ["Order", "Measured"], ["--sheet", "Measured"], 18_000),
    "a bill, its order and extra items": ({"Work Order": AGREED, "Bill": DONE, "Extra": WIRING}, ["Work Order", "Bill", "Extra"], ["--sheet", "Bill", "--sheet", "Extra"], 21_000),
    "floors with the same items": ({"GF": AGREED, "FF": DONE}, ["GF", "FF"], ["--sheet", "GF", "--sheet", "FF"], 123_000),
    "two rates and no amount": ("Item|Unit|Qty|Supply rate|Laying rate\nPipe|m|10|500|40\nBend|no|2|90|10", ["Supply rate", "Laying rate", "Supply rate + Laying rate"], ["--answer", "Supply rate + Laying rate"], 5_600),
    "two rates, each with its amount": ("Item|Unit|Qty|Rate|Amount|Rate|Amount\nPipe|m|10|500|5000|450|4500\nBend|no|2|90|180|80|160", ["Rate (D)", "Rate (F)", "Rate (D) + Rate (F)"], ["--answer", "Rate (F)"], 4_660),
    "two quantities": ("Item|Unit|Rate|Qty claimed|Qty passed\nPipe|m|500|10|9\nBend|no|90|2|2", ["Qty claimed", "Qty passed"], ["--answer", "Qty passed"], 4_680),
    "a mistyped row": (AGREED.replace("|500|", "|5OO|"), ["leave-out"], ["--answer", "leave-out"], 70_000),
}  # fmt: skip


@pytest.mark.parametrize(("given", "choices", "answer", "total"), ASKED.values(), ids=ASKED)
def test_where_readings_differ_it_asks_and_an_option_answers(given, choices, answer, total, tmp_path):
    path = path_of(given, tmp_path)
    assert items(path)["choices"] == choices
    assert Decimal(items(path, *answer)["total"]) == total


@pytest.mark.parametrize(
    ("given", "total", "percent"),
    [
        ("items_nic_quoted_row.xlsx", "105000", "-7.5"),
        (TOTAL + "Quoted Rate in Figures||Excess (+)||4.25|109462.5", "105000", "4.25"),
        (TOTAL + "|Bid price|Less (-)||12%|92400", "105000", "-12"),
        (TOTAL + "|Offer of the bidder|below|0.1||94500", "105000", "-10"),
        (TOTAL + "|Tendered amount at par||||105000", "105000", None),
        ("items_tax_row_as_item.xlsx", "100000", None),
        (AGREED + "4|GST 18%|Nos|1|18900|18900\n|Total||||123900", "105000", None),
        (AGREED + "4|Labour cess|LS|0.01|105000|1050\n5|Provision for GST|Job|1|18900|18900\n|Total||||124950", "105000", None),
        (AGREED + "4|Add contingencies|%|3|105000|3150\n|Total||||108150", "105000", None),
        (AGREED + "|Total of part A||||105000\nPart B: extra items\n|Total of part B||||0\n|Add premium 5%||||0\n|Grand total||||105000", "105000", None),
        (HEAD + "Part A\n|Sub-total||||0\nPart B\n" + DIG + "|Sub-total||||20000\nPart C\n2|Nil|cum|0|50|0\n|Sub-total||||0\n|Total||||20000", "20000", None),
    ],
)  # fmt: skip
def test_taxes_tenders_and_nil_parts_are_no_items_and_raise_no_doubt(given, total, percent, tmp_path):
    found = items(path_of(given, tmp_path))
    assert (found["total"], found["tender_percent"], found["warnings"]) == (total, percent, [])


@pytest.mark.parametrize(
    "given",
    [
        "items_measurement_rows.xlsx",
        MEASURED + "1|Digging\n|Left|2|5|2|1|20\n|Right|1|10|2|2|40\n|Deduct pit|1|5|2|1|10\n|Net quantity|||||50|cum|200|10000\n2|Laying\n|Bed|1|10|2|0.5|10\n||||||10|cum|5000|50000",
        MEASURED + "1|Digging\n|East side\n(a)|Left|||||20|cum\n|West side\n(b)|Right|||||30|cum\n|Total|||||50|cum\n|@|||||||200|10000\n2|Laying|1|10|1|0.4|4\n|Apron|1|10|1|0.6|6\n|Say|||||10|cum|5000|50000",
        MEASURED + "1|Digging|||||50|cum|200|10000\n|Left|2|5|2|1|20\n|Right|1|10|2|1.5|30\n2|Laying|||||10|cum|5000|50000\n|Bed|1|10|2|0.5|",
    ],
)  # fmt: skip
def test_measurements_stay_out_of_the_items(given, tmp_path):
    found = items(path_of(given, tmp_path))
    assert [(i["number"], i["quantity"], i["unit"].lower(), ":" in i["description"]) for i in found["items"]] == [("1", "50", "cum", False), ("2", "10", "cum", False)]  # fmt: skip
    assert (found["total"], found["warnings"]) == ("60000", [])


def test_an_unpriced_sub_item_is_not_taken_for_a_measurement(tmp_path):
    found = items(path_of(HEAD + "1|Carpet\n(a)|Type A|sqm|90||\n(b)|Type B|sqm|90|5|450", tmp_path))
    assert "“Type A” has a quantity but no rate" in found["warnings"][0]


@pytest.mark.parametrize(
    ("given", "lines_total", "gap"),
    [
        ("items_wrong_gap.csv", "1,20,000", "25,000"),
        (HEAD + DIG + "|Total A||||20000\n" + BED + "|Total B||||50000\n|Total||||48000", "70,000", "22,000"),
        (HEAD + DIG + "|Total A||||20000\n" + BED + "|Grand total||||50000", "70,000", "20,000"),
        (HEAD + DIG + "|Sub total||||20000\n" + BED + "|Sub total||||69000", "50,000", "19,000"),
        (HEAD + "1|Digging|cum|1.23456789|1000.5|1235.185173945\n|Total||||2000.44564", "1,235.19", "765.26"),
    ],
)
def test_a_total_is_compared_with_the_lines_that_it_is_the_total_of(given, lines_total, gap, tmp_path):
    (warning,) = items(path_of(given, tmp_path))["warnings"]
    assert warning.replace(".00", "").endswith(f"come to ₹{lines_total}, a difference of ₹{gap}.")


@pytest.mark.parametrize(
    ("given", "second"),
    [
        ("items_second_text_column.csv", "Site cleaning"),
        ("Qty|Unit|Specification|Item|Rate\n10|cum|Digging in soil to line and level|Trench|200\n5|sqm||Turfing|50", "Turfing"),
        ("items_code_as_number.csv", "Laying drain pipes in trenches, with joints"),
        ("SOR ref|Particulars|Qty|Unit|Rate\n4.1.2|Digging|10|cum|200\nMarket rate|Laying pipes|4|m|500", "Laying pipes"),
        ("Item no|Particulars|Qty|Unit|Rate\n7|Digging|10|cum|200\nAs approved by the engineer|Laying pipes|4|m|500", "Laying pipes"),
    ],
)  # fmt: skip
def test_an_item_has_its_own_description_and_no_other_items_number(given, second, tmp_path):
    item = items(path_of(given, tmp_path))["items"][1]
    assert (item["number"], item["description"]) == ("", second)


def test_any_mark_can_be_given_as_an_option(tmp_path):
    path = path_of(
        "No|Description|Unit|Qty|Rate|Amount|Passed\n"
        + DIG[:-1]
        + "|90\n"
        + BED[:-1]
        + "|8\n|Sundries||||700",
        tmp_path,
    )
    assert items(path, "--row", "4=item", "--row", "2=left-out")["total"] == "50700"
    assert lines(items(path, "--column", "G=quantity", "--column", "f=left-out")) == "90×200 cum, 8×5000 cum"
    for options in (["--row", "9=item"], ["--column", "A=price"], ["--sheet", "Bill"]):
        with pytest.raises(CommandError, match=r"give a|no sheet"):
            items(path, *options)


def test_every_figure_is_used_or_left_out_for_a_reason(tmp_path):
    sheets = {
        "Bill": "Phone|2450012\n"
        + MEASURED
        + "1|Digging\n|Left|2|5|2|1|20\n|Total|||||20|cum|200|4000\n|GST 18%||||||||720",
        "Lead": "Sand|12",
    }
    review = Review(read_sheets(path_of(sheets, tmp_path).read_bytes()))
    read_items(review.sheets, review=review)
    account = account_for(review)
    assert account.used == 4
    assert [(one.reason[:12], one.count, one.rows) for one in account.left_out] == [
        ("In a heading", 1, [0]),
        ("Working, suc", 5, [3]),
        ("A tax, a per", 1, [5]),
        ("The sheet is", 1, [0]),
    ]

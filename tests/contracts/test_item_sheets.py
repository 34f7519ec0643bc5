"""Sheets as different offices lay them out. All are made up, but for the two real files."""
# ruff: noqa: E501  (one sheet a line)

import io
import json
from decimal import Decimal
from itertools import permutations

import pytest
from django.core.management import CommandError, call_command

from common.exports import Workbook
from common.sheets import TableNotFound, read_sheets
from contracts.item_sheets import read_items
from tests.support import real_file

HEAD = "S.No|Description|Qty|Unit|Rate|Amount\n"
ROWS = "1|Earthwork in excavation|120.5|cum|80|9640\n2|Cement concrete|12.125|cum|4000|48500\n3|Steel bars|900|kg|62.5|56250\n"
FIGURES = [("120.5", "80", "9640"), ("12.125", "4000", "48500"), ("900", "62.5", "56250")]


def workbook(**sheets):
    book = Workbook()
    for name, text in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(text.splitlines()):
            cells = [Decimal(c) if c.lstrip("-").replace(".", "", 1).isdigit() else c for c in row.split("|")]
            book.write_row(sheet, index, cells)
    return book.content()


def read(text, **options):
    return read_items(read_sheets(text.replace("|", "\t").encode()), **options)


def figures(reading):
    return [(item.quantity, item.rate, item.amount) for item in reading.items]


def numbers(rows):
    return [tuple(map(Decimal, row)) for row in rows]


def relaid(pattern):
    """ROWS in another order: {0} is the number, and so on to {5}, the amount."""
    return "".join(pattern.format(*row.split("|")) + "\n" for row in ROWS.splitlines())


def printed(path):
    out = io.StringIO()
    call_command("read_items", str(path), "--json", stdout=out)
    return json.loads(out.getvalue())


def test_the_real_boq():
    found = printed(real_file("bills/road-boq.xlsx"))
    assert (len(found["items"]), found["warnings"]) == (19, [])
    assert sum(Decimal(item["amount"]) for item in found["items"]) == 5_529_056
    assert [item["number"] for item in found["items"][-6:]] == ["1(A)", "1(B)", "2", "3(a)", "3(b)", "4"]
    assert found["items"][4]["description"].endswith("Material obtained from private land")


def test_the_real_running_bill():
    reading = read_items(read_sheets(real_file("bills/running-bill.xlsx").read_bytes()))
    assert (len(reading.items), reading.total, reading.stated_total) == (17, 5_157_358, 5_226_039)
    assert (reading.percents, reading.paid_before) == ([Decimal("-0.01"), Decimal("-0.1")], 3_067_961)
    assert [item.number for item in reading.items if item.part_rate] == ["9", "14(a)", "15"]
    assert (reading.basis, len(reading.warnings)) == ("up_to_date", 2)


CLEAN = {
    "letterhead": "OFFICE OF THE EXECUTIVE ENGINEER\nPhone|2450012|Pin|302001\nName of work|Road|Amount|114390\n\n" + HEAD + ROWS,
    "column numbers": HEAD + "1|2|3|4|5|6\n" + ROWS + "|Total||||114390\n|Say||||114400\n|Assistant Engineer|||Executive Engineer",
    "rate first": "Item|Particulars|Rate (Rs.)|Per|Quantity|Value\n" + relaid("{0}|{1}|{4}|{3}|{2}|{5}"),
    "hindi": "क्र.सं.|कार्य का विवरण|मात्रा|इकाई|दर (रु.)|राशि (रु.)\n" + ROWS + "|कुल योग||||114390",
    "two rows": "Sl.|Description|Estimated||Rate||Amount\nNo.|of work|Quantity|Unit|In figures|In words|Rs.\n" + relaid("{0}|{1}|{2}|{3}|{4}|Rupees only|{5}"),
    "unlabelled": "S.No|Particulars|Quantity||||Amount\n" + relaid("{0}|{1}|{2}|{3}|{4}|P {3}|{5}"),
    "no amount": "No|Description|Qty|Unit|Rate\n" + relaid("{0}|{1}|{2}|{3}|{4}"),
    "units in the cells": "No|Description|Qty|Rate|Amount\n" + relaid("{0}|{1}|{2} {3}|Rs. {4}/- per {3}|₹{5}"),
    "code and remarks": "|Sr. No.|BSR Ref.|Item of work|Unit|Qty.|Unit Rate|Total|Remarks\n" + relaid("|{0}|4.1.{0}|{1}|{3}|{2}|{4}|{5}|see note"),
    "dimensions": "No|Description|Nos|L|B|Qty|Unit|Rate|Amount\n" + relaid("{0}|{1}|1|{2}|1|{2}|{3}|{4}|{5}"),
    "tax columns": "No|Description|Qty|Unit|Rate|Amount|GST|Total amount with GST\n" + relaid("{0}|{1}|{2}|{3}|{4}|{5}|18|99999"),
    "pages": HEAD + ROWS.replace("3|St", "|Carried over||||58140\nPage 2\n" + HEAD + "|B/F||||58140\n3|St") + "|||||114390",
    "parts": HEAD + "A|Civil work\n" + ROWS.replace("3|St", "|Sub-total A||||58140\nB|Steel work\n1|St") + "|Sub-total B||||56250\n|Grand total||||114390",
    "abstract": HEAD + ROWS.replace("3|St", "|Total A||||58140\n3|St") + "|Total B||||56250\nSUMMARY\n|Civil||||58140\n|Steel||||56250\n|Total||||114390",
    "numbered abstract": HEAD + ROWS.replace("3|St", "|Total A||||58140\n3|St") + "|Total B||||56250\nSUMMARY\n1|Civil||||58140\n2|Steel||||56250\n|Total||||114390",
    "percentages": HEAD + ROWS + "|Total||||114390\n4|Add contingencies @ 3%||||3432\n|Total||||117822\n|GST|||18%|21208\n|Grand total||||139030",
    "rupees and paise": "No|Description|Qty|Unit|Rate||Amount|\n||||Rs.|P.|Rs.|P.\n1|Earthwork|120.5|cum|80|00|9640|00\n2|Concrete|12.125|cum|4000|00|48500|00\n3|Steel|900|kg|62|50|56250|00",
    "rate below": HEAD + relaid("{0}|{1}|{2}|{3}\n|@|||{4}|{5}"),
    "two tables": HEAD + ROWS.replace("3|Steel bars|900|kg|62.5", "No|Description|Rate|Unit|Qty|Amount\n3|Steel bars|62.5|kg|900"),
    "form 26": "Unit|Quantity executed up to date as per measurement book|Items of work|Rate|Amount||Remarks\n||||Up to date|Since previous bill\n" + relaid("{3}|{2}|{0}. {1}|{4}|{5}|100"),
}  # fmt: skip


@pytest.mark.parametrize("name", CLEAN)
def test_a_sound_sheet_is_read_without_a_warning(name):
    reading = read(CLEAN[name])
    assert (figures(reading), reading.warnings) == (numbers(FIGURES), [])
    assert [item.unit for item in reading.items] == ["cum", "cum", "kg"]
    assert (reading.items[0].number, reading.items[0].description[:9]) == ("1", "Earthwork")


def test_headed_columns_may_come_in_any_order():
    for order in list(permutations(range(6)))[::7]:
        pattern = "|".join(f"{{{n}}}" for n in order)
        assert figures(read(pattern.format(*HEAD.strip().split("|")) + "\n" + relaid(pattern))) == numbers(
            FIGURES
        )


@pytest.mark.parametrize(
    "top", ["", "Estimate for a road\n\n", "A|B|C|D|E|F\n", "క్రమ|వివరణ|పరిమాణం|యూనిట్|రేటు|మొత్తం\n"]
)
@pytest.mark.parametrize(
    "pattern", ["{0}|{1}|{2}|{3}|{4}|{5}", "{0}|{1}|{4}|{2}|{3}|{5}", "{0}|{2}|{3}|{1}|{4}|{5}"]
)
def test_columns_without_headings_are_found_by_arithmetic(top, pattern):
    reading = read(top + relaid(pattern))
    assert figures(reading) == numbers(FIGURES)
    assert reading.items[0].description == "Earthwork in excavation"
    assert "multiply out" in reading.warnings[0]


@pytest.mark.parametrize(
    "head",
    [
        "No|Item|Unit|Rate|Quantity||||Amount||\n||||As per BOQ|Previous|This bill|Up to date|Previous|This bill|Up to date\n",
        "No|Item|Unit|Rate|BOQ qty|Qty up to previous bill|Qty since previous|Cumulative qty|Previous amount|Amount this bill|Amount to date\n",
    ],
)
def test_a_bill_with_several_quantities_is_read_up_to_date(head):
    text = head + "1|Concrete|cum|100|50|10|5|15|1000|500|1500\n2|Steel|kg|60|900|0|200|200|0|12000|12000"
    reading = read(text)
    assert (figures(reading), reading.basis) == ([(15, 100, 1500), (200, 60, 12000)], "up_to_date")
    assert reading.items[0].agreed_quantity == 50
    assert figures(read(text, as_boq=True)) == [(50, 100, 5000), (900, 60, 54000)]


def test_numbers_and_descriptions_come_from_the_rows_above():
    text = HEAD + (
        "PART A: ROAD\n1|Pipes, laid\n|and jointed\n(a)|Class K7\n(i)|100 mm|1|m|5|5\n(ii)|150 mm|1|m|6|6\n"
        "|(b) Class K9|1|m|7|7\n2|Valves\n|80 mm|1|no|8|8\n|100 mm|1|no|9|9\n"
        "3|DRAINS\n3.1|Kerb|1|m|2|2\n|with its bedding\n3.2|Total station survey|1|km|3|3"
    )
    assert [(item.part, item.number, item.description) for item in read(text).items] == [
        ("PART A: ROAD", "1(a)(i)", "Pipes, laid and jointed: Class K7: 100 mm"),
        ("PART A: ROAD", "1(a)(ii)", "Pipes, laid and jointed: Class K7: 150 mm"),
        ("PART A: ROAD", "1(b)", "Pipes, laid and jointed: Class K9"),
        ("PART A: ROAD", "2", "Valves: 80 mm"),
        ("PART A: ROAD", "2", "Valves: 100 mm"),
        ("3 DRAINS", "3.1", "Kerb with its bedding"),
        ("3 DRAINS", "3.2", "Total station survey"),
    ]


@pytest.mark.parametrize(
    ("row", "item", "warning"),
    [
        ("4|Diversion||L.S.||5000", (1, 5000, 5000), ""),
        ("4|Diversion|LS|||5000", (1, 5000, 5000), ""),
        ("4|Diversion||||5000", (1, 5000, 5000), "no quantity is given"),
        ("4|Deduct for openings|-2|cum|100|(200)", (-2, 100, -200), ""),
        ("4|Add extra for lift @ 5%|2|cum|100|200", (2, 100, 200), ""),
        ("4|Bricks|2500|1000 Nos|6000|15000", (2500, 6000, 15000), "for 1000 units"),
        ("4|Paint|10|sqm|50|600", (10, 50, 600), "is ₹500.00"),
        ("4|Paint|10|sqm|50|#REF!", (10, 50, 500), "not a number"),
        ("4|Paint|10|sqm||500", (10, 50, 500), "no rate is given"),
        ("4|Paint|1O|sqm|50|500", None, "Row 5, column C: “1O” is not a number"),
        ("4|Paint|NaN|sqm|50|", None, "not a number"),
        ("4|Paint|10|sqm||", None, "no rate"),
        ("4|Paint|Rate only|sqm|50|", None, "no quantity"),
        ("|Sundries||||777", None, "only an amount"),
        ("|Total|1234||9876|114390", None, ""),
        ("||1234||9876|114390", None, ""),
        ("|Total||||114000", None, "a difference of ₹390.00"),
        ("|Less rebate 2%||||1144", None, "says 2%, but ₹1,144.00 is 1%"),
    ],
)
def test_an_odd_row_is_never_passed_over_in_silence(row, item, warning):
    reading = read(HEAD + ROWS + row)
    assert figures(reading)[3:] == ([item] if item else [])
    assert [warning in text for text in reading.warnings] == [True] * bool(warning)


def test_sheets_that_continue_the_list_are_read_and_copies_are_named():
    other = HEAD + "1|Wiring|10|point|300|3000"
    content = workbook(Cover="Tender for a road", Civil=HEAD + ROWS, Electrical=other, Copy=HEAD + ROWS)
    reading = read_items(read_sheets(content))
    assert [item.part for item in reading.items] == ["Civil"] * 3 + ["Electrical"]
    assert "“Copy” also has priced rows" in reading.left_out[0]


def test_a_person_can_say_which_column_is_which():
    text = "Concrete|100|5\nSteel|60|7"
    with pytest.raises(TableNotFound):
        read(text)
    layout = {"sheet": 0, "first_row": 0, "positions": {"description": 0, "rate": 1, "quantity": 2}}
    assert figures(read(text, layout=layout)) == [(5, 100, 500), (7, 60, 420)]


def test_the_command_prints_strings_and_names_a_file_that_it_cannot_read(tmp_path):
    (path := tmp_path / "boq.xlsx").write_bytes(workbook(BOQ=HEAD + ROWS))
    assert printed(path)["items"][2] == {
        "number": "3", "description": "Steel bars", "quantity": "900", "unit": "kg", "rate": "62.5", "amount": "56250",
    }  # fmt: skip
    path.write_text("Dear Sir,\nPlease find the bill.")
    for bad, message in ((path, "No priced items"), (tmp_path / "absent.csv", "No such file")):
        with pytest.raises(CommandError, match=message):
            printed(bad)

import io
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from common.sheets import (
    Column,
    Problems,
    SheetError,
    TableNotFound,
    find_table,
    read_paste,
    read_sheets,
    to_day,
    to_month,
    to_number,
)

COLUMNS = [Column("day", "Date", ["w.e.f."]), Column("rate", "Rate", ["price*"])]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


def read(content):
    table = find_table(read_sheets(content), COLUMNS)
    return [(row.day("day"), row.number("rate")) for row in table.rows() if not row.is_note]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_text_is_read_however_it_was_saved(encoding, delimiter, newline):
    lines = [
        "Rates – made up",
        "",
        " W.E.F @PRICE ( Rs )",
        '04.05.2024@"Rs. 1,23,456.78/-"',
        "",
        "Source: a test",
    ]
    content = newline.join(lines).replace("@", delimiter).encode(encoding)
    assert read(content) == [(date(2024, 5, 4), Decimal("123456.78"))]


def test_the_table_may_be_on_a_later_sheet_with_date_cells():
    content = workbook(
        Cover=[["Made up"]], Rates=[[], [None, "Date", "Rate"], [None, date(2024, 5, 4), 0.1 + 0.2]]
    )
    assert read(content) == [(date(2024, 5, 4), Decimal("0.3"))]


def test_an_error_cell_is_not_taken_for_an_empty_one():
    with pytest.raises(SheetError, match="Sheet “B”, row 2, column B: “#REF!” is not a number"):
        read(workbook(A=[["Cover"]], B=[["Date", "Rate"], ["1-1-24", "#REF!"]]))


def test_an_opendocument_sheet_is_read():
    space = "urn:oasis:names:tc:opendocument:xmlns"
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content xmlns:office="{space}:office:1.0" xmlns:table="{space}:table:1.0" '
            f'xmlns:text="{space}:text:1.0"><table:table table:name="A">'
            f"<table:table-row>{text.format('Date')}{text.format('Rate')}</table:table-row><table:table-row>"
            '<table:table-cell office:value-type="date" office:date-value="2024-05-04"/>'
            '<table:table-cell office:value-type="float" office:value="1.5"/>'
            "</table:table-row></table:table></office:document-content>",
        )
    assert read(out.getvalue()) == [(date(2024, 5, 4), Decimal("1.5"))]


def test_a_stray_byte_spoils_nothing_else():
    assert read_sheets("₹ 5,caf".encode() + b"\xe9")[0].rows == [["₹ 5", "café"]]


def test_a_web_page_saved_as_a_workbook_is_read():
    page = b"<html><table><tr><th colspan=2>Title<tr><th>Date<th>Rate<tr><td>4-May-24<td>&#8377; 5</table>"
    assert read(page) == [(date(2024, 5, 4), 5)]


def test_dates_are_day_first_unless_the_file_proves_otherwise():
    assert read(b"date,rate\n04/05/2024,1")[0][0] == date(2024, 5, 4)
    assert read(b"date,rate\n04/05/2024,1\n04/25/2024,1")[0][0] == date(2024, 4, 5)
    with pytest.raises(SheetError, match="Row 3, column A"):
        read(b"date,rate\n25/04/2024,1\n04/25/2024,1")


@pytest.mark.parametrize("run", [["04/01/2023", "05/01/2023"], [date(2023, 1, 4), date(2023, 1, 5)]])
def test_a_run_of_months_proves_its_own_order(run):
    assert read_paste("x").months(["Name", *run]) == [None, date(2023, 4, 1), date(2023, 5, 1)]


def test_decimal_commas_need_proof():
    assert [rate for _, rate in read(b"date;rate\n1-1-24;104,7\n2-1-24;1.104,75")] == [
        Decimal("104.7"),
        Decimal("1104.75"),
    ]
    with pytest.raises(SheetError, match="not a number"):
        read(b"date;rate\n1-1-24;104,7\n2-1-24;104.7")


@pytest.mark.parametrize(
    "text", ["Apr-26", "April, 2026", "apr'26", "2026-04", "04/2026", "30.04.2026", "2026-M04", "202604"]
)
def test_months(text):
    assert to_month(text) == date(2026, 4, 1)


@pytest.mark.parametrize("text", ["4-5-24", "2024-05-04 00:00:00", "4th May 2024", "May 4, 2024", "45416"])
def test_days(text):
    assert to_day(text) == date(2024, 5, 4)


@pytest.mark.parametrize("text", ["31-02-2024", "Apr-26", "4.5", "1-1-202", "1-1-1900", "9" * 30 + "-1-24"])
def test_what_is_not_a_day(text):
    with pytest.raises(ValueError, match="not a date"):
        to_day(text)


def test_thousands_parted_by_spaces():
    assert to_number("1 23 456.5") == Decimal("123456.5")


def test_a_number_that_excel_wrote_with_an_exponent():
    assert [to_number(text) for text in ("1.608E+02", "-5e-02")] == [Decimal("160.8"), Decimal("-0.05")]


@pytest.mark.parametrize("text", ["NaN", "1.23E+07", "1e5", "12,34", "1.2.3", "5%", "#REF!", "1 2"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="not a number"):
        to_number(text)


@pytest.mark.parametrize("text", [None, "NA", "n.a.", "-", "—"])
def test_absent_figures(text):
    assert to_number(text) is None


def test_every_fault_is_named_by_sheet_row_and_column():
    table = find_table(read_sheets(workbook(May=[["Date", "Rate"], ["x", 1], ["1-1-24", "y"]])), COLUMNS)
    problems = Problems()
    for row in table.rows():
        with problems:
            row.day("day"), row.number("rate")
    with pytest.raises(SheetError) as refusal:
        problems.raise_any()
    assert [message.split(":")[0] for message in refusal.value.messages] == [
        "Sheet “May”, row 2, column A",
        "Sheet “May”, row 3, column B",
    ]


@pytest.mark.parametrize("content", [b"when,cost\n1,2", b"date,rate,rate\n1-1-24,1,2"])
def test_unknown_or_twin_headings_need_a_person(content):
    with pytest.raises(TableNotFound):
        read(content)


def test_a_pasted_column_keeps_its_commas():
    assert read_paste("1,23,456\n2,34,567\n").rows == [["1,23,456"], ["2,34,567"]]


def far_cell():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(out := io.BytesIO())
    return out.getvalue()


def swelling_archive():
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(151 * 2**20))
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (far_cell, "past the limit"),
        (swelling_archive, "unpacks to more"),
        (lambda: b"a,b\n" * 200_001, "past the limit"),
        (lambda: b"a," * 3000, "past the limit"),
        (lambda: workbook(A=[[1]])[:900], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (lambda: b"%PDF-1.7 text", "not a spreadsheet"),
        (lambda: b" \n,,\n", "nothing in it"),
        (lambda: b'a,b\n"1,2\n3,4\n', "Row 2 opens a quotation mark"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(SheetError, match=message):
        read_sheets(make())

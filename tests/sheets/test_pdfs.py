"""PDFs with text are read like any sheet, and scans are told apart."""

import io
import shutil
import subprocess
from decimal import Decimal

import openpyxl
import pytest
from openpyxl.styles import Alignment, Border, Side
from PIL import Image
from pypdf import PdfReader, PdfWriter

from common.sheets import SheetError, limits, read_sheets
from common.sheets.errors import ScanError
from tests.sheets.making import items, path_of, printed, rates, scan
from tests.support import real_file

WORDS = "Providing and laying concrete of grade M 20 in layers of 150 mm, with curing for 14 days"
BILL = [
    *([str(n), f"{WORDS}, reach {n}", "cum", "12.500", "4,000.00", "50,000.00"] for n in range(1, 15)),
    ["", "Total", "", "", "", "7,00,000.00"],
]
STYLES = {
    "ruled": "td, th { border: 1px solid }",
    "columns ruled": "td, th { border: solid; border-width: 0 1px } table, thead { border: 1px solid }",
    "rows ruled": "td, th { border-bottom: 1px solid }",
    "no rules, set at the top": "td { vertical-align: top }",
    "no rules, centred": "* { text-align: center !important } tr:nth-child(odd) { background: #eee }",
}


@pytest.mark.parametrize(
    "style", [pytest.param(s, marks=[pytest.mark.slow] * (s != "ruled")) for s in STYLES]
)
def test_a_table_runs_on_across_pages(style, tmp_path):
    content = printed(
        "Third RA bill", ["No", "Description", "Unit", "Quantity", "Rate", "Amount"], BILL, STYLES[style]
    )
    found = items(path_of(content, tmp_path))
    assert len(PdfReader(io.BytesIO(content)).pages) > 1
    assert (found["total"], found["warnings"]) == ("700000", [])
    assert [(item["number"], item["description"]) for item in found["items"]] == [
        tuple(row[:2]) for row in BILL[:-1]
    ]


@pytest.mark.slow
@pytest.mark.django_db
@pytest.mark.parametrize("style", STYLES)
def test_a_price_list_keeps_its_empty_cells_and_takes_its_date_from_its_title(style, tmp_path):
    rows = [["Sampleport", "43,200", "44,000"], ["Other Port", "", "44,300"], ["Third", "41,000", ""]]
    content = printed(
        "Bitumen prices (Rs/MT) w.e.f. 16.03.2025", ["Depot", "VG-10", "VG-30"], rows, STYLES[style]
    )
    assert rates(path_of(content, tmp_path))["read"] == {
        "Bitumen VG-10, Sampleport": "2025-03-16=43200",
        "Bitumen VG-30, Sampleport": "2025-03-16=44000",
        "Bitumen VG-30, Other Port": "2025-03-16=44300",
        "Bitumen VG-10, Third": "2025-03-16=41000",
    }


@pytest.mark.slow
@pytest.mark.parametrize("laid_out", [False, True])
@pytest.mark.parametrize("name", ["road-boq", "running-bill"])
def test_the_real_bills_printed_to_pdf(name, laid_out, tmp_path):
    """As they stand, their text is cut off and spills over many pages. Ruled, their amounts spill over."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    book = openpyxl.load_workbook(original := real_file(f"bills/{name}.xlsx"), data_only=True)
    if laid_out:
        book.active.column_dimensions["B"].width = 34
        book.active.page_margins.left = book.active.page_margins.right = 0.2
        for number, row in enumerate(book.active.iter_rows(values_only=True), 1):
            lines = (len(str(text or "")) // (18 if n == 1 else 6) + 1 for n, text in enumerate(row))
            book.active.row_dimensions[number].height = min(15 * max(lines), 405)
        for cell in (cell for row in book.active.iter_rows(max_col=7) for cell in row):
            cell.alignment, cell.border = Alignment(wrap_text=True), Border(*[Side("thin")] * 4)
    book.save(tmp_path / "bill.xlsx")
    command = [
        "soffice",
        f"-env:UserInstallation={tmp_path.as_uri()}/office",
        "--convert-to",
        "pdf",
        "bill.xlsx",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    sheet, pdf = items(original), items(tmp_path / "bill.pdf")
    keys = ["number", "unit", "rate", "amount", *["description"] * laid_out]
    for ours, theirs in zip(pdf["items"], sheet["items"], strict=True):
        assert [ours[key].replace(" ", "") for key in keys] == [theirs[key].replace(" ", "") for key in keys]
        assert abs(Decimal(ours["quantity"]) - Decimal(theirs["quantity"])) < Decimal("0.001")
    assert pdf["tender_percent"] == sheet["tender_percent"]
    # The running bill's last figure spills onto a page of its own, with no table round it.
    warnings = [
        [text.partition(": ")[2] for text in one["warnings"] if "2152852" not in text] for one in (pdf, sheet)
    ]
    assert warnings[0] == warnings[1]


@pytest.mark.slow
def test_the_table_of_classes_in_the_railway_clause():
    (sheet,) = read_sheets(real_file("../orders/railways-gcc-2022-46a.pdf").read_bytes())
    top = next(n for n, row in enumerate(sheet.rows) if "4A" in row)
    headings, *shares, total = (row[3:14] for row in sheet.rows[top : top + 10])
    assert (headings[0], headings[-1]) == ("1A, 2 & 3A", "3E, 4E, 5E, 6E, 8E & 9E")
    assert sheet.rows[top + 5][1:6] == ["Plant Machinery & Spares", "PMc", "30", "15", "5"]
    assert (
        [sum(map(int, column)) for column in zip(*shares, strict=True)] == list(map(int, total)) == [100] * 11
    )


def joined(*contents, password=None):
    writer = PdfWriter()
    for content in contents:
        writer.append(io.BytesIO(content))
    if password:
        writer.encrypt(password)
    writer.write(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize("kind", ["PDF", "PNG", "JPEG"])
def test_a_scan_is_told_apart(kind):
    with pytest.raises(ScanError, match="must be typed"):
        read_sheets(scan(kind))


@pytest.mark.slow
def test_a_scanned_page_among_pages_of_text_is_named(tmp_path):
    content = joined(
        printed("Bill", ["No", "Item", "Unit", "Qty", "Rate", "Amount"], BILL[:2], ""), scan("PDF")
    )
    assert items(path_of(content, tmp_path))["warnings"] == [
        "These pages are scans, and nothing on them was read: 2."
    ]


@pytest.mark.slow
def test_a_locked_or_long_pdf_is_refused():
    Image.new("1", (9, 9)).save(out := io.BytesIO(), "PDF")
    for content, message in (
        (joined(out.getvalue(), password="made up"), "has a password"),
        (joined(*[out.getvalue()] * (limits.MAX_PDF_PAGES + 1)), "past the limit of 100 pages"),
    ):
        with pytest.raises(SheetError, match=message):
            read_sheets(content)

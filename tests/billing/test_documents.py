import io
import json
import subprocess
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from pypdf import PdfReader

from billing.documents.particulars import Change, EarlierBill, Particulars, Signer
from billing.documents.pdf import bill_html, bill_pdf
from billing.documents.workbook import bill_workbook
from billing.engine import case_from, price, read_case
from common.money import grouped
from common.periods import month_of
from contracts.clauses.starters import starters
from tests.case_files import CASES, case_data


def bill(data, **changes):
    case = case_from(case_data(data) if isinstance(data, str) else data)
    statement = price(case)
    particulars = Particulars(
        number="TD/2026-27/7",
        dated=date(2026, 12, 1),
        office="Test Division (made up)",
        work="A made-up road",
        contractor="Made-up contractor",
        agreement_number="12/2022",
        up_to_date=statement.up_to_date,
        earlier=[EarlierBill(number="TD/2026-27/1", through=date(2023, 3, 31), net=Decimal(1000))],
        signers=[Signer(field=role, title=role) for role in ("aen", "dsc", "accountant", "ee")],
        verify_url="http://127.0.0.1/verify/x/",
    )
    return particulars.model_copy(update=changes), case, statement


def priceable():
    cases = {path.stem: json.loads(path.read_text()) for path in CASES}
    return {name: data for name, data in cases.items() if data["expected"]["status"] == "ok"}


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def test_pdf_has_the_abstract_the_case_and_a_place_for_each_signature():
    change = Change(component="Cement", period=month_of(date(2026, 5, 1)), cause="Index made final", amount=5)
    particulars, case, statement = bill("om-across-2026-rebase", gst_percent=Decimal(18), changes=[change])
    made = bill_pdf(particulars, case, statement)
    reader, text = PdfReader(io.BytesIO(made.content)), text_of(made.content)
    # 13,88,481 less 1,000 is 13,87,481, and GST on that is 2,49,747.
    assert "Now payable to the contractor: ₹16,37,228.00" in text
    assert "Rupees sixteen lakh thirty-seven thousand two hundred and twenty-eight only" in text
    assert "109.9 × 1.53 = 168.15" in text
    assert "Index made" in text
    assert f"Page 1 of {len(reader.pages)}" in text
    assert "DRAFT" not in text
    assert price(read_case(reader.attachments["case.json"][0])) == statement
    assert Particulars.model_validate_json(reader.attachments["bill.json"][0]) == particulars
    assert {page for page, _ in made.boxes.values()} == {0}
    assert len(set(made.boxes.values())) == 4


@pytest.mark.slow
@pytest.mark.parametrize(("warnings", "signed_on"), [(0, 0), (9, 1)])
def test_the_acceptance_is_on_page_2_even_if_the_signatures_run_on_to_it(warnings, signed_on):
    said = [f"A long made-up warning, number {n}. " * 12 for n in range(warnings)]
    made = bill_pdf(*bill("om-measured-after-deadline", warnings=said))
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(made.content)).pages]
    assert {page for page, _ in made.boxes.values()} == {signed_on}
    assert "Signed for: Pay ₹1,37,009.00" in " ".join(pages[signed_on].split())
    assert [n for n, text in enumerate(pages) if "acceptance" in text] == [1]


def test_a_draft_recovery_says_both():
    html = bill_html(*bill("ap-water-supply", number=""))
    assert "DRAFT" in html
    assert "Now recoverable from the contractor: ₹94,42,465.00" in html


def test_rusdip_has_all_six_sheets_and_tables_2_and_4():
    data = case_data("rusdip-catching-up")
    data["components"] = data["components"][:1]
    html = bill_html(*bill(data))
    for heading in ("Sheet 1: Labour", "Sheet 3: Iron and steel", "Sheet 6: Petroleum", "Table 2", "Table 4"):
        assert heading in html


@pytest.mark.parametrize("name", priceable())
def test_every_line_is_printed_with_its_working(name):
    particulars, case, statement = bill(name, work="<script>x</script>")
    html = bill_html(particulars, case, statement)
    assert "<script>" not in html
    assert all(line.working in html and grouped(line.amount, 2) in html for line in statement.lines)


def recalculated(workbooks, folder):
    """openpyxl drops the cached values, so LibreOffice has to compute every formula."""
    for name, book in workbooks.items():
        book.save(folder / f"{name}.xlsx")
    command = [
        "soffice",
        f"-env:UserInstallation={(folder / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    files = [folder / f"{name}.xlsx" for name in workbooks]
    subprocess.run(
        [*command, "--outdir", folder / "out", *files], check=True, capture_output=True, timeout=600
    )
    return {
        name: openpyxl.load_workbook(folder / "out" / f"{name}.xlsx", data_only=True) for name in workbooks
    }


def beside(book, label):
    return next(row[1].value for row in book.worksheets[0].iter_rows() if row[0].value == label)


def with_every_limit():
    """A clause of an office's own, with a cap, a band that pays the whole, and a ceiling that bites."""
    data = case_data("om-road")
    clause = case_from(data).rules.model_dump(mode="json", exclude_unset=True)
    kinds = [kind | {"cap": "6", "band": "2", "band_pays": "whole"} for kind in clause["kinds"]]
    return data | {"clause_definition": clause | {"kinds": kinds, "ceiling": "0.01"}}


def with_newer_words():
    cases = {key: json.loads(starters()[key].case_file()) for key in ("fidic-13-8", "maharashtra-pwd")}
    cases["fidic-13-8"]["clause_definition"]["multiplier_places"] = 2
    cases |= {
        name: case_data(f"classes/{name}")
        for name in ("drawn-0-railways-46a", "drawn-0-morth-epc", "real-railway-252-1")
    }
    return cases | {"own": with_every_limit()}


@pytest.mark.slow
def test_libreoffice_recalculates_every_case_to_the_statement(tmp_path):
    bills = {name: bill(data) for name, data in (priceable() | with_newer_words()).items()}
    assert bills["own"][2].lines[-1].outcome == "ceiling"
    files = {name: bill_workbook(*parts) for name, parts in bills.items()}
    books = {name: openpyxl.load_workbook(io.BytesIO(file)) for name, file in files.items()}
    assert all(beside(book, "Net amount").startswith("=") for book in books.values())
    books["edited"] = edited = openpyxl.load_workbook(io.BytesIO(files["ap-order-examples"]))
    next(row[2] for row in edited["Figures"].iter_rows() if row[2].value == 108).value = 205

    results = recalculated(books, tmp_path)
    assert beside(results["edited"], "Net amount") == (205 - 105) - 3 - 1000
    for name, (particulars, _, statement) in bills.items():
        assert beside(results[name], "Net amount") == particulars.net, name
        assert Decimal(str(beside(results[name], "Total of the lines"))) == statement.total, name
        for page in openpyxl.load_workbook(io.BytesIO(files[name]), data_only=True):
            for cell in (
                cell for row in page.iter_rows() for cell in row if isinstance(cell.value, int | float)
            ):
                live = results[name][page.title][cell.coordinate].value
                assert round(live - cell.value, 6) == 0, (name, page.title, cell.coordinate)


def test_names_stay_text_in_the_workbook():
    data = case_data("om-road")
    data["components"][0]["name"] = "==1+1 'a'/b"
    book = openpyxl.load_workbook(io.BytesIO(bill_workbook(*bill(data, office="@SUM(A1)"))))
    cells = {cell.value: cell.data_type for row in book.worksheets[0].iter_rows() for cell in row}
    assert cells["==1+1 'a'/b"] == cells["@SUM(A1)"] == "s"

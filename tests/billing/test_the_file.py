"""What Accounts receives: the bill's particulars, abstract and certificates, and the whole file."""

import csv
import html
import os
import re
import subprocess
from datetime import date
from decimal import Decimal
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.html import strip_tags
from PIL import Image
from pypdf import PdfReader

from billing.chain import Chain
from billing.checks.file import check_file
from billing.checks.ledger import ledger_faults
from billing.documents.abstract import abstract_of
from billing.documents.particulars import EarlierBill
from billing.documents.pdf import bill_html
from billing.documents.sheets import sheets_of
from billing.documents.symbols import SYMBOLS
from billing.documents.whole_file import whole_file
from billing.documents.workbook import bill_workbook
from billing.models import SanctionOrder, State
from billing.selectors.bills import sealed_pdf
from billing.selectors.certificates import certificates_for
from billing.selectors.drafts import price_draft
from billing.services.certificates import word_certificates
from billing.services.drafts import annex_tables
from billing.services.settlement import sanction_bill
from billing.services.stopping import void_bill
from billing.signing.inspection import signatures_in
from common.exports import MONEY_FORMAT, Formula, Styled, Workbook
from common.money import grouped
from contracts.clauses import built_in_clauses
from contracts.models import Contract, Extension, Measurement
from contracts.services.events import Papers, Scan, record_extension
from contracts.services.set_up import change_terms
from contracts.tabulations.layout import signatories_of
from contracts.tabulations.pdf import subject_pdf
from contracts.tabulations.subjects import subject_or_404
from contracts.tabulations.work import table_3
from contracts.tax_numbers import tax_number_faults
from tests.billing.test_documents import bill as paper_bill
from tests.billing.test_documents import text_of
from tests.bills import PASSPHRASE, advance, bill_at, give_key, ledger_is_sound, sign_as
from tests.contracts.planning import ITEMS, agreed, contract_with_boq, ra_bill
from tests.oversight.desks import simple
from tests.support import drop_triggers

JAN, FEB = date(2024, 1, 31), date(2024, 2, 29)
PAN, GSTIN = "AAPFU0939F", "27AAPFU0939F1ZV"  # The specimen that is commonly given for the format.


def printed(bill):
    priced = price_draft(bill)
    page = bill_html(priced.particulars, priced.case, priced.statement)
    return " ".join(html.unescape(strip_tags(re.sub("</t[dh]>", " ", page))).split())


def keep(name, content):
    if folder := os.environ.get("SCREENSHOTS"):
        (Path(folder) / name).write_bytes(content)


def extend(contract, cast, *scans, until=date(2031, 1, 1)):
    spell = Extension(contract=contract, until=until, contractor_at_fault=False, order="Order 41 (made up)")
    record_extension(extension=spell, by=cast.clerk, papers=Papers([Scan("EOT order", *s) for s in scans]))


@pytest.mark.parametrize(
    ("pan", "gstin", "faults"),
    [
        (PAN, GSTIN, []),
        ("", "", []),
        ("AAPFU0939", "", ["pan"]),
        ("AAPXU0939F", GSTIN, ["pan"]),
        ("", "27AAPFU0993F1ZV", ["gstin"]),  # Two digits swapped.
        ("", "00" + GSTIN[2:], ["gstin"]),
        ("AAPFU0938F", GSTIN, ["gstin"]),  # Someone else's.
    ],
)
def test_a_pan_and_a_gstin_are_checked(pan, gstin, faults):
    assert list(tax_number_faults(pan, gstin)) == faults


def test_the_terms_page_tidies_tax_numbers_and_keeps_those_that_are_not_sent(cast, division, client_of):
    contract, client = simple(division, [110]), client_of(cast.clerk)
    url = f"/contracts/{contract.pk}/terms/"
    form = client.get(url).context["form"]
    typed = {field.name: "" if field.value() is None else field.value() for field in form}
    assert "does not agree with the rest" in client.post(url, typed | {"gstin": GSTIN[:-1] + "A"}).text
    assert client.post(url, typed | {"pan": " aapfu 0939 f"}).status_code == 302
    typed["seen"] = client.get(url).context["form"]["seen"].value()
    del typed["pan"]
    assert client.post(url, typed | {"gstin": GSTIN.lower()}).status_code == 302
    assert Contract.objects.values_list("pan", "gstin").get() == (PAN, GSTIN)


def test_a_second_bill_has_what_accounts_asks_for(cast, division):
    contract = simple(division, [110, 101])
    with pytest.raises(ValidationError, match="five letters"):
        change_terms(contract=contract, by=cast.clerk, terms={"pan": "12345"})
    particulars = {"pan": PAN, "gstin": GSTIN, "head_of_account": "5054-04", "contractor_address": "Plot 1"}
    Contract.objects.filter(pk=contract.pk).update(**particulars)
    Measurement.objects.update(mb_number="7", mb_page="12")
    extend(contract, cast)
    bill_at("paid", contract, JAN)
    name = contract.components.get().name
    contract.components.update(name="Renamed")
    text = printed(bill_at("draft", contract, FEB))
    for said in (
        *("2nd price-adjustment bill", *particulars.values(), "Order 41 (made up)", "MB 7, page 12"),
        "Paid ₹85,000.00 by voucher V 1 (made up)",
        "Renamed 93,500.00 85,000.00 8,500.00",
    ):
        assert said in text
    assert f"{name} (no longer" not in text


@pytest.mark.parametrize(
    ("earlier", "changes", "title"),
    [(0, {}, "1st"), (2, {"final": True}, "3rd and final"), (10, {}, "11th"), (21, {}, "22nd")],
)
def test_bills_are_counted(earlier, changes, title):
    before = [EarlierBill(number="1", through=JAN, net=1)] * earlier
    assert (
        paper_bill("ap-order-examples", earlier=before, **changes)[0].title
        == f"{title} price-adjustment bill"
    )


@pytest.mark.parametrize(
    "changes",
    [
        {},  # Sealed without each component's previous amount.
        {"earlier": [], "previous_parts": {}, "paid_before": Decimal("-250.50")},
        {"previous_parts": {"Cement": Decimal("700.25"), "Dropped": Decimal("299.40")}},
        {"previous_parts": {"Cement": Decimal(1000)}, "paid_before": Decimal(40)},
    ],
)
def test_each_column_of_the_abstract_adds_up(changes):
    particulars, case, statement = paper_bill("om-road", **changes)
    abstract = abstract_of(particulars, sheets_of(case, statement))
    for column, net in (
        ("up_to_date", particulars.up_to_date),
        ("previous", particulars.previous),
        ("this_bill", particulars.net),
    ):
        assert sum(getattr(row, column) for row in abstract.components) == getattr(abstract.total, column)
        assert sum(getattr(row, column) for row in (abstract.total, *abstract.steps)) == net


def test_sheets_use_the_orders_own_symbols():
    for key, symbols in SYMBOLS.items():
        assert set(symbols) == {kind.key for kind in built_in_clauses()[key].kinds}
    formulae = {
        sheet.formula
        for name in ("rusdip-catching-up", "ap-water-supply")
        for sheet in sheets_of(*paper_bill(name)[1:])
    }
    assert "V_L = 0.75 × P_L/100 × R × (I_L1 − I_L0) / I_L0" in formulae
    assert any("P_2 = P_1 + (CPI_2 − 1.05 or 0.95 × CPI_1) / 1000 × M × 0.96" in one for one in formulae)


def test_signers_see_and_give_the_offices_own_certificates(cast, division, client_of):
    word_certificates(office=division, wordings={"quantities": ("I checked <the> MB.", "aen")}, by=cast.ee)
    contract = simple(division, [110])
    bill = bill_at("submitted", contract, JAN)
    word_certificates(office=division, wordings={"quantities": ("", "ee")}, by=cast.ee)
    assert [one.fields for one in bill.seal.particulars.certificates] == [
        ["aen"],
        ["dsc"],
        ["accountant"],
        ["ee"],
    ]
    sign_as(cast.aen, bill)
    assert bill.seal.particulars.certificates[0].text == "I checked <the> MB."
    give_key(cast.dsc_engineer)
    for path in ("", "sign/"):
        page = client_of(cast.dsc_engineer).get(f"/bills/{bill.pk}/{path}").text
        assert "have been verified with the publications" in page
        assert "I checked" not in page


def test_the_ee_certifies_for_a_missing_post_and_late_work_is_excepted(division):
    _paper, _case, statement = paper_bill("rusdip-sewerage")
    assert any(line.standing == "late" for line in statement.lines)
    certificates, _acceptance = certificates_for(division.pk, Chain.parse("aen ee"), statement)
    assert [one.fields for one in certificates] == [["aen"], ["ee"], ["ee"], ["ee"]]
    assert "The exception is the work marked “delayed”" in certificates[-1].text


def test_only_circular_40s_tables_name_its_posts_and_table_3_names_each_part(division):
    assert signatories_of(simple(division, [110]))[1:] == ["Assistant Engineer", "Executive Engineer"]
    contract = contract_with_boq(division)
    assert "EE and Head of IPIU" in signatories_of(contract)
    bill = ra_bill(
        contract, "1", date(2024, 7, 5), [(i, date(2024, 6, 30), "9") for i in contract.items.all()]
    )
    numbers = [row.cells[1] for row in table_3(contract, bill).rows]
    assert numbers == ["Sewers, 1.1", "Sewers, 1.10", "Pumping station, 1.1"]


@pytest.mark.slow
def test_twelve_months_of_table_2_fit_one_sheet(division, cast):
    items = [("Sewers of the northern and eastern zones", "1", "Pipes", "m", "1000", "999999.99"), *ITEMS]
    contract = contract_with_boq(division, items=items, completion=date(2025, 3, 31))
    content = subject_pdf(subject_or_404(contract, "table-2", agreed(contract, cast).pk))
    keep("table-2.pdf", content)
    (page,) = PdfReader(BytesIO(content)).pages
    boxes = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=content, capture_output=True, check=True)
    assert max(map(float, re.findall(rb'xMax="([\d.]+)"', boxes.stdout))) < page.mediabox.width - 25
    assert all(said in page.extract_text() for said in ("Apr 2024", "Mar 2025", "Quarterly distribution"))


@pytest.mark.slow
def test_tables_1_and_3_are_annexed_under_the_seal(sewer, cast):
    bill = bill_at("draft", sewer, sewer.through)
    annex_tables(bill=bill, annex=True, by=cast.clerk)
    advance(bill, "submitted", real_pdf=True)
    sign_as(cast.aen, bill)
    keep("annexed.pdf", sealed_pdf(bill))
    text = text_of(sealed_pdf(bill))
    assert all(said in text for said in ("Table 1, activity 1", "Table 3, RA bill 1", "Table 4"))
    assert "Sign of ACM" not in text
    assert check_file(sealed_pdf(bill)).faults == []
    with pytest.raises(ValidationError, match="cannot change"):
        annex_tables(bill=bill, annex=False, by=cast.clerk)


@pytest.mark.slow
def test_the_file_has_the_signed_papers_and_the_scans_that_were_sealed(cast, division, client_of):
    contract, photo = simple(division, [110]), BytesIO()
    Image.new("RGB", (300, 400), "grey").save(photo, "JPEG")
    extend(contract, cast, ("../order.jpg", photo.getvalue()), ("damaged.pdf", b"%PDF-1.7 and no more"))
    bill = bill_at("submitted", contract, JAN, real_pdf=True)
    sign_as(cast.aen, bill, remarks="Checked at site (made up).")
    extend(contract, cast, ("later.txt", b"Not part of the bill"), until=date(2032, 1, 1))
    order = {
        "bill": advance(bill, "approved"),
        "reference": "SO 7",
        "dated": timezone.localdate(),
        "by": cast.ee,
    }
    with pytest.raises(ValidationError, match="not your signing passphrase"):
        sanction_bill(**order, passphrase="")
    assert bill.state == State.APPROVED
    sanction_bill(**order, passphrase=PASSPHRASE)

    archive = ZipFile(BytesIO(client_of(cast.auditor).get(f"/bills/{bill.pk}/file/").content))
    files = {name.removeprefix(bill.file_name): archive.read(name) for name in archive.namelist()}
    scans = [
        "scans/01-..-order.jpg",
        "scans/02-damaged.pdf",
        "scans/03-case.json",
    ]  # The last gave the rates.
    assert [name for name in files if "scans" in name] == scans
    for line in files["SHA256SUMS"].decode().splitlines():
        assert sha256(archive.read(line[66:])).hexdigest() == line[:64]
    assert files[".pdf"] == sealed_pdf(bill)
    assert [one.field for one in signatures_in(files["-sanction-order.pdf"])] == ["seal", "ee"]
    assert "payment of ₹85,000.00" in text_of(files["-sanction-order.pdf"])
    assert "Checked at site" in files["-remarks.txt"].decode()
    assert "(damaged.pdf). In the ZIP only" in text_of(files["-office-note.pdf"])
    pages = {
        name: len(PdfReader(BytesIO(files[name])).pages)
        for name in files
        if name[0] in "-." and ".pdf" in name
    }
    assert pages.pop("-copy-for-printing.pdf") == sum(pages.values()) + 1
    assert not PdfReader(BytesIO(files["-copy-for-printing.pdf"])).get_fields()
    assert ledger_is_sound()

    void_bill(bill=bill, reason="Wrong index (made up)", passphrase=PASSPHRASE, by=cast.ee)
    archive = ZipFile(BytesIO(whole_file(bill)))
    assert not [name for name in archive.namelist() if "sanction" in name]
    copy = archive.read(f"{bill.file_name}-copy-for-printing.pdf")
    keep("void.pdf", copy)
    assert all("VOID" in page.extract_text() for page in PdfReader(BytesIO(copy)).pages)

    drop_triggers()
    SanctionOrder.objects.update(content=files[".pdf"])
    assert "its sanction order at step 6 was changed" in " ".join(ledger_faults())


@pytest.mark.slow
def test_libreoffice_shows_every_minus_sign_with_indian_commas(tmp_path):
    sizes = ["0.5", "999.99", "99999.99", "100000", "9999999.99", "10000000", "999999999.99"]
    sums = [Decimal(0), *(sign * Decimal(size) for size in sizes for sign in (1, -1))]
    money, book = {"num_format": MONEY_FORMAT}, Workbook()
    rows = [[Styled(one, money), Styled(Formula(f"=-A{n}", -one), money)] for n, one in enumerate(sums, 2)]
    book.add_table("Sums", ["Typed", "Negated"], rows)
    (tmp_path / "sums.xlsx").write_bytes(book.content())
    (tmp_path / "bill.xlsx").write_bytes(bill_workbook(*paper_bill("ap-water-supply", previous_parts={})))
    as_shown = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true"
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", as_shown, "sums.xlsx", "bill.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=600)
    shown, bill = (
        list(csv.reader((tmp_path / f"{n}.csv").read_text().splitlines())) for n in ("sums", "bill")
    )
    assert shown[1:] == [[grouped(each, 2).replace("−", "-") for each in (one, -one)] for one in sums]
    assert ["Net amount", "-94,42,465.00", "To recover", ""] in bill

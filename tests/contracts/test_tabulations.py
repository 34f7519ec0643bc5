import io
import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pypdf import PdfReader

from billing.engine import price
from billing.engine.pricing import progress_of as engine_progress
from billing.selectors.cases import build_case
from common.periods import DAY
from common.sheets import read_sheets
from contracts.models import BoqItem, Contract, SignedScan
from contracts.selectors.plans import agreed_values, summed
from contracts.selectors.progress import progress_of
from contracts.selectors.quarters import Quarters
from contracts.tabulations import pdf, subjects
from contracts.tabulations.subjects import subject_or_404
from contracts.tabulations.work import table_3, table_4
from tests.case_files import a_case_under_each_clause, stored
from tests.contracts.planning import add_items, agreed, contract_with_boq, ra_bill

BLOCKS = ["Signature of Contractor", "ACM / DCM", "AEn, contract in-charge", "EE and Head of IPIU"]


def nonzero(values):
    return {key: value for key, value in values.items() if value}


def pages_of(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


@pytest.fixture
def billed(division):
    contract = contract_with_boq(division, percent="-7.77")
    earthwork, pipe, _ = contract.items.all()
    (extra,) = add_items(contract, [("", "E1", "=1+1 <b>", "hour", "5", "100")], kind=BoqItem.Kind.EXTRA)
    work = [
        (earthwork, date(2024, 6, 30), "1000.05"),
        (pipe, date(2024, 6, 30), "2000"),
        (earthwork, date(2024, 7, 1), "-100"),
        (extra, date(2024, 7, 1), "500"),
    ]
    return contract, ra_bill(contract, "1", date(2024, 7, 5), work)


@a_case_under_each_clause
def test_table_4_calls_r_only_what_the_pa_bill_starts_from(path, division):
    contract, through = stored(json.loads(path.read_text()), division)
    contract.tender_percent = Decimal("-3.33")
    contract.save()
    case = build_case(contract, through)
    statement, table, quarters = price(case), table_4(contract), Quarters(contract)
    for bill, row in zip(contract.running_bills.all(), table.rows, strict=True):
        *steps, carried = table_3(contract, bill).totals
        assert nonzero(carried.values) == nonzero(row.values)
        assert not steps or nonzero(summed(step.values for step in steps)) == nonzero(row.values)
    if statement.values:
        assert "(R)" in table.totals[-1].cells[0]
        r = summed({quarters.of(row.period.first): row.value} for row in statement.values)
        ended = [
            {q: v for q, v in found.items() if v and q.last <= through}
            for found in (r, table.totals[-1].values)
        ]
        assert ended[0] == ended[1]
    if history := engine_progress(case):
        assert [row.outcome for row in progress_of(contract, through + DAY) if row.outcome] == history


def test_table_3_bridges_from_the_items_to_table_4(billed):
    table = table_3(*billed)
    assert [period.label for period in table.periods] == [
        "I quarter (Apr–Jun 2024)",
        "II quarter (Jul–Sep 2024)",
    ]
    assert [(row.cells[0], str(row.total)) for row in table.totals] == [
        ("Total at the BOQ's rates", "3400.05"),
        ("Less extra items, which are not adjusted", "-500.00"),
        ("Tender discount, 7.77%", "-225.33"),
        ("Total, carried to Table 4", "2674.72"),
    ]
    assert "Extra items of ₹500.00 are left out, since they are not adjusted." in table_4(billed[0]).notes


def test_table_2_totals_are_the_agreed_values_on_the_contracts_own_quarters(division, cast):
    contract = contract_with_boq(division)
    contract.settings = {"quarter_starts": 2}
    table_2, *tables_1 = subject_or_404(contract, "plan", agreed(contract, cast).pk).tables
    values = agreed_values([contract])[contract.pk]
    assert {span.first: value for span, value in table_2.totals[-1].values.items()} == values
    assert [(quarter.label, months) for quarter, months, _ in table_2.quarters()] == [
        ("Feb–Apr 2024", 1),
        ("May–Jul 2024", 3),
        ("Aug–Oct 2024", 3),
        ("Nov 2024–Jan 2025", 2),
    ]
    assert sum(total for _, _, total in table_2.quarters()) == sum(values.values())
    for row, table_1 in zip(table_2.rows, tables_1, strict=True):
        at_boq_rates, premium, with_premium = table_1.totals
        assert summed([at_boq_rates.values, premium.values]) == with_premium.values == row.values
    assert "₹5,50,166.37 at the BOQ's rates, with the tender premium of 10%" in table_2.notes[0]


def test_a_five_year_table_is_printed_year_by_year(division, cast):
    contract = contract_with_boq(division, completion=date(2029, 3, 31))
    subject = subject_or_404(contract, "table-2", agreed(contract, cast).pk)
    summary, *years = subject.tables[0].sheets()
    assert [len(year.periods) for year in years] == [12] * 5
    assert list(summary.totals[0].values.values()) == [sum(q[2] for q in year.quarters()) for year in years]
    pages = pages_of(pdf.subject_pdf(subject))
    assert len(pages) == 6
    assert "2028-29" in pages[-1]
    assert all(block in page for page in pages for block in BLOCKS)


def test_a_long_pdf_is_a_job_and_its_parts_lose_no_row(billed, cast, client_of, monkeypatch):
    contract, bill = billed
    monkeypatch.setattr(subjects, "CELLS_IN_A_REQUEST", 10)
    monkeypatch.setattr(pdf, "CELLS_A_PART", 12)
    client, url = (
        client_of(cast.auditor),
        reverse("contracts:table_pdf", args=[contract.pk, "table-3", bill.pk]),
    )
    assert "made in the background" in client.get(url).text
    job = client.post(url, follow=True).context["job"]
    first, second = pages_of(client.get(reverse("common:job_file", args=[job.pk])).content)
    assert all(text in first for text in ("Earthwork", "RCC pipe", "Part 1 of 2"))
    assert all(text in second for text in ("=1+1 <b>", "2,674.72", *BLOCKS))


def test_excel_keeps_numbers_as_numbers_and_text_as_text(billed, cast, client_of):
    contract, bill = billed
    url = reverse("contracts:table_excel", args=[contract.pk, "table-3", bill.pk])
    (sheet,) = read_sheets(client_of(cast.aen).get(url).content)
    assert [Decimal(3), "E1", "Extra item: =1+1 <b>", Decimal(500), None, Decimal(500)] in sheet.rows
    assert [
        "Total, carried to Table 4",
        None,
        None,
        *map(Decimal, ("2674.72", "2766.95", "-92.23")),
    ] in sheet.rows


def test_a_scan_is_only_downloaded_and_says_when_the_figures_have_moved(billed, cast, client_of):
    contract, bill = billed
    clerk, url = (
        client_of(cast.clerk),
        reverse("contracts:scan_attach", args=[contract.pk, "table-3", bill.pk]),
    )
    assert client_of(cast.auditor).post(url).status_code == 403
    assert "not allowed" in clerk.post(url, {"file": SimpleUploadedFile("a.html", b"<p>")}).text
    page = clerk.post(url, {"file": SimpleUploadedFile("signed.pdf", b"%PDF-made-up")}, follow=True)
    assert "signed.pdf" in page.text
    assert "have changed since" not in page.text
    Contract.objects.update(tender_percent=1)
    assert "have changed since" in clerk.get(reverse("contracts:table_3", args=[contract.pk, bill.pk])).text
    url = reverse("contracts:scan", args=[contract.pk, SignedScan.objects.get().pk])
    response = client_of(cast.auditor).get(url)
    assert (response.content, response["Content-Disposition"][:10]) == (b"%PDF-made-up", "attachment")
    assert client_of(cast.outsider).get(url).status_code == 404


def test_a_plan_from_a_case_file_has_its_pages(division, cast, client_of):
    contract, _ = stored("rusdip-catching-up", division)
    client, plan = client_of(cast.clerk), contract.plans.get()
    assert "Caught up" in client.get(reverse("contracts:progress", args=[contract.pk])).text
    assert (
        client.get(reverse("contracts:table_1", args=[contract.pk, plan.activities.get().pk])).status_code
        == 200
    )
    assert (
        client.get(reverse("contracts:table_excel", args=[contract.pk, "plan", plan.pk])).status_code == 200
    )
    revised = client.post(
        reverse("contracts:plan_revise", args=[contract.pk]), {"reason": "Test"}, follow=True
    )
    assert "no BOQ yet" in revised.text

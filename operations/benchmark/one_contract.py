"""Pricing and printing one contract."""

from functools import partial
from typing import Any
from unittest.mock import patch

from django.conf import settings
from django.test import Client, override_settings
from django.urls import reverse

from accounts.models import Office, Role, User
from billing.documents.files import pdf_of
from billing.documents.pdf import bill_html, bill_pdf
from billing.engine import Statement, price
from billing.models import State
from billing.selectors.cases import build_case
from billing.selectors.drafts import price_draft
from billing.services.approval import sign_bill
from billing.services.drafts import prepare_bill
from billing.services.keys import create_key
from billing.services.submission import submit_bill
from common.pdf import BASE_URL
from common.periods import month_end
from contracts.models import Contract
from contracts.tabulations.pdf import table_3_pdf
from operations.benchmark import spreadsheet
from operations.benchmark.measures import (
    Target,
    allocated_mb,
    at_least,
    at_most,
    best_seconds,
    not_measured,
    process_peak_mb,
    seconds,
)
from operations.scratch.made_up import LAST_MONTH, Size, add_contracts, made_up_series, post

SIZES = {"usual": Size(200, 24, 2_000), "tenth": Size(2_000, 60, 5_000), "large": Size(2_000, 60, 50_000)}
THROUGH, PASSPHRASE = month_end(LAST_MONTH), "a made-up passphrase"
AGAINST_CALC = "A large contract, database to statement: times faster than LibreOffice Calc"


def make_contracts() -> None:
    office, series = Office.objects.create(name="Division (made up)", code="B"), made_up_series()
    for role in Role:
        post(role.value, office, role)
    for name, size in SIZES.items():
        Contract.objects.filter(pk=add_contracts([office], size, series)[0].pk).update(package_number=name)


def pricing() -> list[Target]:
    tenth, large = (partial(_statement, _contract(name)) for name in ("tenth", "large"))
    few, many = best_seconds(tenth, large, rounds=5)
    less, more = allocated_mb(tenth), allocated_mb(large)
    return [
        _against_calc(_contract("large")),
        at_most("Ten times the measurements: times the time", many / few, 12, f"{few:.2f} s, {many:.2f} s"),
        at_most(
            "Ten times the measurements: times the memory", more / less, 12, f"{less:.1f} MB, {more:.1f} MB"
        ),
    ]


def _against_calc(contract: Contract) -> Target:
    if not spreadsheet.has_libreoffice():
        return not_measured(AGAINST_CALC, 20, "LibreOffice is not installed")
    statement, folder = _statement(contract), settings.DATA_DIR
    spreadsheet.write_workbook(folder, contract, statement)
    if (total := spreadsheet.recalculate(folder)) != statement.total:
        return not_measured(
            AGAINST_CALC, 20, f"The workbook gives {total}, and the statement {statement.total}"
        )
    ours, calc = best_seconds(partial(_statement, contract), partial(spreadsheet.recalculate, folder))
    return at_least(AGAINST_CALC, calc / ours, 20, f"{ours:.2f} s against {calc:.1f} s, to the same total")


@override_settings(PASSPHRASE_COST=1)
def printing() -> list[Target]:
    import weasyprint

    from common.pdf_fetcher import StaticFetcher

    clerk = User.objects.get(username=Role.CLERK)
    bill = prepare_bill(contract=_contract("usual"), through=THROUGH, by=clerk)
    priced = price_draft(bill)
    with patch.object(weasyprint, "HTML", wraps=weasyprint.HTML) as rendering:
        submit_bill(bill=bill, checked=priced.fingerprint, by=clerk)
        while bill.state == State.SUBMITTED:
            officer = User.objects.get(username=bill.waiting_roles[0])
            create_key(passphrase=PASSPHRASE, by=officer)
            sign_bill(bill=bill, passphrase=PASSPHRASE, by=officer)
            pdf_of(bill)
    parts = priced.paper, priced.case, priced.statement
    html = bill_html(*parts)

    def bare() -> Any:
        return weasyprint.HTML(string=html, base_url=BASE_URL, url_fetcher=StaticFetcher()).write_pdf()

    ours, theirs = best_seconds(partial(bill_pdf, *parts), bare)
    return [
        at_most(
            "A usual bill's PDF: times bare WeasyPrint", ours / theirs, 1.25, f"{ours:.1f} s, {theirs:.1f} s"
        ),
        at_most(
            "A usual bill's PDF: renderings, from submission to the last download", rendering.call_count, 1
        ),
    ]


@override_settings(ALLOWED_HOSTS=["*"])
def table_3() -> list[Target]:
    import weasyprint

    contract, client = _contract("large"), Client()
    bill = contract.running_bills.latest("date")
    client.force_login(User.objects.get(username=Role.CLERK))
    page = reverse("contracts:table_3", args=[contract.pk, bill.pk])
    pdf = reverse("contracts:table_pdf", args=[contract.pk, "table-3", bill.pk])
    with patch.object(weasyprint, "HTML", wraps=weasyprint.HTML) as rendering:
        answers = [client.get(page).status_code, client.post(pdf).status_code]
    if answers != [200, 302]:
        raise RuntimeError(f"Table 3's page and its PDF answered {answers}")
    slowest = max(best_seconds(partial(client.get, page), partial(client.post, pdf)))
    took = seconds(partial(table_3_pdf, contract, bill))
    return [
        at_most(
            "Table 3 of a large bill: renderings while a page waits",
            rendering.call_count,
            0,
            f"its slowest page takes {slowest:.2f} s",
        ),
        at_most(
            "Table 3 of a large bill: peak memory (MB)", process_peak_mb(), 500, f"{took:.0f} s in the worker"
        ),
    ]


def _contract(name: str) -> Contract:
    return Contract.objects.get(package_number=name)


def _statement(contract: Contract) -> Statement:
    return price(build_case(contract, THROUGH))

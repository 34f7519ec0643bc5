"""A usual contract's bills as PDFs: its first, and its 24th."""

from decimal import Decimal
from functools import partial
from io import BytesIO
from typing import Any
from unittest.mock import patch

from django.test import override_settings
from pypdf import PdfReader

from accounts.models import Role, User
from billing.documents.files import pdf_of
from billing.documents.pdf import bill_html, bill_pdf
from billing.models import Bill, State
from billing.selectors.drafts import price_draft
from billing.services.answers import answer_queries
from billing.services.approval import sign_bill
from billing.services.drafts import prepare_bill
from billing.services.keys import create_key
from billing.services.submission import submit_bill
from common.pdf import BASE_URL
from common.periods import add_months, month_end
from indices.models import Series
from indices.services.figures import Entry, record_figures
from operations.benchmark.measures import (
    Target,
    at_most,
    best_seconds,
)
from operations.benchmark.one_contract import BY_CLASS, SIZES, THROUGH, contract_named
from operations.scratch.made_up import LAST_MONTH

PASSPHRASE = "a made-up passphrase"


@override_settings(PASSPHRASE_COST=1)
def printing() -> list[Target]:
    import weasyprint

    for officer in User.objects.exclude(username__in=[Role.CLERK, Role.ADMIN, Role.AUDITOR]):
        create_key(passphrase=PASSPHRASE, by=officer)
    targets = [target for kind in ("", BY_CLASS) for target in _last_against_first(kind)]
    bill = Bill.objects.get(contract=contract_named("usual"), state=State.DRAFT)
    targets.append(_against_weasyprint(bill))
    with patch.object(weasyprint, "HTML", wraps=weasyprint.HTML) as rendering:
        _approve(bill)
        pdf_of(bill)
    once = "A usual bill's PDF: renderings, from submission to the last download"
    return [*targets, at_most(once, rendering.call_count, 1)]


def _last_against_first(kind: str) -> list[Target]:
    """Each as the clerk waits for it: from the database to the draft's PDF."""
    clerk, contract = User.objects.get(username=Role.CLERK), contract_named("usual" + kind)
    for n in range(SIZES["usual"].bills - 1):
        _approve(prepare_bill(contract=contract, through=month_end(add_months(contract.start, n)), by=clerk))
    _revise_two_months(Bill.objects.filter(contract=contract).latest("pk"))
    first, last = (
        prepare_bill(contract=contract_named(name + kind), through=THROUGH, by=clerk)
        for name in ("first", "usual")
    )
    short, long = best_seconds(partial(pdf_of, first), partial(pdf_of, last), rounds=5)
    few, many = (len(PdfReader(BytesIO(pdf_of(bill))).pages) for bill in (first, last))
    name = f"A usual contract's 24th bill{kind}: times its first bill's"
    return [
        at_most(f"{name} time", long / short, 2, f"{long:.1f} s, {short:.1f} s"),
        at_most(f"{name} pages", many / few, 2, f"{many} pages, {few} pages"),
    ]


def _revise_two_months(bill: Bill) -> None:
    """As the WPI's two provisional months are made final."""
    wpi = Series.objects.filter(source="wpi").in_bulk()
    used = [quote for quote in bill.seal.statement.quotes() if int(quote.series) in wpi]
    months = sorted({quote.at for quote in used})[-2:]
    entries = [Entry(wpi[int(q.series)], q.at, q.value + Decimal("0.3")) for q in used if q.at in months]
    record_figures(by=None, entries=entries, reference="Made up, revised", dated=add_months(LAST_MONTH, 3))


def _approve(bill: Bill) -> None:
    clerk = User.objects.get(username=Role.CLERK)
    if queries := price_draft(bill).particulars.unanswered:
        answer_queries(bill=bill, answers={query.facts: "Made up." for query in queries}, by=clerk)
    submit_bill(bill=bill, checked=price_draft(bill).fingerprint, by=clerk)
    while bill.state == State.SUBMITTED:
        sign_bill(bill=bill, passphrase=PASSPHRASE, by=User.objects.get(username=bill.waiting_roles[0]))


def _against_weasyprint(bill: Bill) -> Target:
    import weasyprint

    from common.pdf_fetcher import StaticFetcher

    priced = price_draft(bill)
    parts = priced.particulars, priced.case, priced.statement
    html = bill_html(*parts)

    def bare() -> Any:
        return weasyprint.HTML(string=html, base_url=BASE_URL, url_fetcher=StaticFetcher()).write_pdf()

    ours, theirs = best_seconds(partial(bill_pdf, *parts), bare)
    detail = f"{ours:.1f} s, {theirs:.1f} s"
    return at_most("A usual bill's PDF: times bare WeasyPrint", ours / theirs, 1.25, detail)

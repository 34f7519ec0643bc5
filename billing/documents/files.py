"""A stored bill's files."""

from billing.documents.annexed_tables import with_annexed_tables
from billing.documents.notice import recovery_notice
from billing.documents.pdf import bill_pdf, full_statement_pdf
from billing.documents.workbook import bill_workbook
from billing.models import Bill, State
from billing.selectors.bills import sealed_pdf
from billing.selectors.drafts import Priced, as_priced, price_draft

__all__ = ["pdf_of", "recovery_notice", "workbook_of"]


def pdf_of(bill: Bill) -> bytes:
    """Only a draft is rendered. A sealed bill's file is the stored one, with every signature so far."""
    return draft_pdf(bill, price_draft(bill)) if bill.is_draft else sealed_pdf(bill)


def draft_pdf(bill: Bill, priced: Priced) -> bytes:
    unverifiable = priced.particulars.model_copy(update={"verify_url": ""})
    rendered = bill_pdf(unverifiable, priced.case, priced.statement, bytes(bill.office.emblem))
    return with_annexed_tables(rendered.content, unverifiable, bill.contract)


def workbook_of(bill: Bill) -> bytes:
    priced = as_priced(bill)
    return bill_workbook(priced.particulars, priced.case, priced.statement)


def full_statement_of(bill: Bill, priced: Priced) -> bytes:
    emblem = bytes(bill.office.emblem)
    return full_statement_pdf(priced.particulars, priced.case, priced.statement, emblem, watermark_of(bill))


def watermark_of(bill: Bill) -> str:
    """The sealed PDF cannot say that it no longer counts, so what is printed from it must."""
    return "" if bill.is_approved or bill.state == State.SUBMITTED else bill.state.upper()

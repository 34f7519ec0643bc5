"""A stored bill's files."""

from billing.documents.notice import recovery_notice
from billing.documents.pdf import bill_pdf
from billing.documents.workbook import bill_workbook
from billing.models import Bill
from billing.selectors.bills import sealed_pdf
from billing.selectors.drafts import as_sealed, price_draft

__all__ = ["pdf_of", "recovery_notice", "workbook_of"]


def pdf_of(bill: Bill) -> bytes:
    """Only a draft is rendered. A sealed bill's file is the stored one, with every signature so far."""
    if not bill.is_draft:
        return sealed_pdf(bill)
    priced = price_draft(bill)
    unverifiable = priced.paper.model_copy(update={"verify_url": ""})
    return bill_pdf(unverifiable, priced.case, priced.statement, bytes(bill.office.emblem)).content


def workbook_of(bill: Bill) -> bytes:
    priced = price_draft(bill) if bill.is_draft else as_sealed(bill)
    return bill_workbook(priced.paper, priced.case, priced.statement)

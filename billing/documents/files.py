"""A stored bill's files."""

from base64 import b64encode

from billing.documents.pdf import bill_pdf
from billing.documents.workbook import bill_workbook
from billing.models import Bill, Step
from billing.selectors.bills import sealed_pdf, standing_entries
from billing.selectors.drafts import as_sealed, price_draft
from common.pdf import render_pdf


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


def recovery_notice(bill: Bill) -> bytes:
    steps = list(bill.steps.all())
    entries = standing_entries(steps)
    context = {
        "bill": bill,
        "paper": bill.seal.paper,
        "clause": bill.seal.case.rules,
        "approval": [step for step in steps if step.kind == Step.Kind.SIGNED][-1],
        "sanction": entries[0] if entries else None,
        "vouchers": entries[1:],
        "emblem": b64encode(bill.office.emblem).decode(),
    }
    return render_pdf("billing/pdf/notice.html", context)

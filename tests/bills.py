"""Taking a contract's bill to any stage."""

from contextlib import nullcontext
from io import BytesIO
from unittest.mock import patch

from django.utils import timezone
from pypdf import PdfWriter
from pypdf.generic import ContentStream

from accounts.models import Posting, Role
from billing.checks.ledger import ledger_faults
from billing.documents.pdf import BillPdf
from billing.models import State
from billing.selectors.drafts import price_draft
from billing.selectors.keys import usable_key
from billing.services.answers import answer_queries
from billing.services.approval import return_bill, sign_bill
from billing.services.drafts import prepare_bill
from billing.services.keys import create_key
from billing.services.settlement import record_payment, sanction_bill
from billing.services.submission import submit_bill

PASSPHRASE = "made-up signing phrase"
STAGES = ["draft", "submitted", "approved", "sanctioned", "paid"]


def bill_at(stage, contract, through, *, real_pdf=False, **choices):
    """One of STAGES ("paid" also recovers), or "returned". The division needs its people: use `cast`."""
    bill = prepare_bill(contract=contract, through=through, by=holder(contract, Role.CLERK), **choices)
    return advance(bill, stage, real_pdf=real_pdf)


def advance(bill, stage, *, real_pdf=False):
    reached = STAGES[: STAGES.index("submitted" if stage == "returned" else stage) + 1]
    today = timezone.localdate()
    if "submitted" in reached and bill.is_draft:
        answer_all(bill)
        with nullcontext() if real_pdf else blank_pdfs():
            submit_bill(bill=bill, checked=price_draft(bill).fingerprint, by=holder(bill, Role.CLERK))
    if stage == "returned":
        return_bill(bill=bill, remarks="Check the last RA bill (made up).", by=holder(bill, Role.EE))
    while "approved" in reached and bill.state == State.SUBMITTED:
        with patch("billing.services.approval.require_sound"):  # A third of the time; see `ledger_is_sound`.
            sign_as(holder(bill, bill.waiting_roles[0]), bill)
    if "sanctioned" in reached and bill.state == State.APPROVED:
        sanction_bill(bill=bill, reference="SO 1 (made up)", dated=today, by=holder(bill, Role.EE))
    if "paid" in reached and bill.state == State.SANCTIONED:
        record_payment(bill=bill, reference="V 1 (made up)", dated=today, by=holder(bill, Role.ACCOUNTANT))
    return bill


def answer_all(bill):
    """Most of the cases in tests/cases were drawn at random, and raise queries."""
    if unanswered := price_draft(bill).particulars.unanswered:
        answers = {query.facts: "Checked with the MB (made up)." for query in unanswered}
        answer_queries(bill=bill, answers=answers, by=holder(bill, Role.CLERK))
    return bill


def holder(record, role):
    return Posting.objects.current().filter(office=record.office, role=role).earliest("pk").user


def give_key(user):
    return usable_key(user) or create_key(passphrase=PASSPHRASE, by=user)


def sign_as(user, bill, **options):
    give_key(user)
    return sign_bill(bill=bill, passphrase=PASSPHRASE, by=user, **options)


def blank_pdfs():
    """Rendering takes seconds. This stands in a blank page with the same attachments and boxes."""
    return patch("billing.services.submission.bill_pdf", _blank_pdf)


def _blank_pdf(particulars, case, statement, emblem=b""):
    writer, content = PdfWriter(), BytesIO()
    writer.add_blank_page(595, 842).replace_contents(ContentStream(None, writer))
    writer.add_attachment("case.json", case.as_json().encode())
    writer.add_attachment("bill.json", particulars.model_dump_json().encode())
    writer.write(content)
    boxes = {s.field: (0, (40, 700 - 70 * n, 200, 760 - 70 * n)) for n, s in enumerate(particulars.signers)}
    return BillPdf(content.getvalue(), boxes)


def ledger_is_sound():
    assert list(ledger_faults()) == []
    return True

"""Submitting a bill seals its case, its statement and its PDF."""

from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import DatabaseError, transaction
from django.utils.translation import gettext as _

from accounts.models import Posting, Role, User
from billing.chain import roles_of
from billing.documents.annexed_tables import with_annexed_tables
from billing.documents.pdf import bill_pdf
from billing.engine.trimming import trimmed
from billing.models import Bill, FigureUse, Seal, State, Step
from billing.queries import Check
from billing.selectors.drafts import NotReady, Priced, price_draft
from billing.services.drafts import CHOICES
from billing.services.keys import open_authority
from billing.services.numbers import give_back_number, take_number
from billing.services.steps import add_step, lock_bill, posting_of, require_sound, this_second
from billing.signing.certificates import SEAL_UNIT, Identity, issue
from contracts.models import ContractState
from contracts.selectors.readiness import obstacles

CHECKED = (*CHOICES, "annex_tables")


class ChangedSinceChecked(ValidationError):
    def __init__(self) -> None:
        super().__init__(
            _("This bill changed after you checked it, so it was not submitted. Check it again."),
            code="changed",
        )


class Unanswered(ValidationError):
    def __init__(self, queries: list[Check]) -> None:
        asked = _("Answer each query in writing before you submit the bill.")
        super().__init__([ValidationError(asked, code="unanswered"), *(query.text for query in queries)])


class TooLongToWait(Exception):
    """The bill is fit to submit, and a job should do it."""


def submit_bill(*, bill: Bill, checked: str, by: User, unless_long: bool = False) -> Bill:
    """`checked` is the fingerprint of the draft as the clerk saw it. Call this outside any transaction."""
    posting = posting_of(by, bill, Role.CLERK)
    with transaction.atomic():
        inputs = _lock_draft(bill).inputs
    choices = [getattr(bill, name) for name in CHECKED]
    if found := obstacles(bill.contract):
        raise NotReady(found)
    priced = price_draft(bill)
    if priced.fingerprint != checked:
        raise ChangedSinceChecked
    if priced.particulars.unanswered:
        raise Unanswered(priced.particulars.unanswered)
    if unless_long and priced.is_long:
        raise TooLongToWait
    authority = open_authority()
    with transaction.atomic():
        _lock_draft(bill)
        take_number(bill)
    number = priced.particulars.number = bill.number
    try:
        seal, pdf = _sealed(bill, priced, authority)
        with transaction.atomic():
            state = _lock_draft(bill)
            if (state.inputs, bill.number, [getattr(bill, n) for n in CHECKED]) != (inputs, number, choices):
                raise ChangedSinceChecked
            state.billed = True
            state.save()
            _record(bill, priced, seal, pdf, posting)
    except Exception:
        with suppress(ValidationError, DatabaseError), transaction.atomic():
            lock_bill(bill)
            give_back_number(bill)
        raise
    return bill


def _lock_draft(bill: Bill) -> ContractState:
    state = lock_bill(bill)
    if not bill.is_draft:
        raise ValidationError(_("This bill has been submitted already."), code="submitted")
    return state


def _sealed(bill: Bill, priced: Priced, authority: Identity) -> tuple[Seal, bytes]:
    from billing.signing.pades import certify

    particulars, statement, case = (
        priced.particulars,
        priced.statement,
        trimmed(priced.case, priced.statement),
    )
    rendered = bill_pdf(particulars, case, statement, bytes(bill.office.emblem))
    content = with_annexed_tables(rendered.content, particulars, bill.contract)
    at = this_second()
    # The seal's key is used once and never stored.
    office_seal = issue(authority, particulars.office, SEAL_UNIT, at)
    pdf = certify(content, rendered.boxes, office_seal, particulars.office, at)
    require_sound(pdf)
    seal = Seal(
        bill_id=bill.pk,
        paper_json=particulars.model_dump_json(),
        case_json=case.as_json(),
        statement_json=statement.as_json(),
    )
    return seal, pdf


def _record(bill: Bill, priced: Priced, seal: Seal, pdf: bytes, posting: Posting) -> None:
    particulars = priced.particulars
    bill.dated, bill.turns = particulars.dated, str(priced.chain)
    bill.up_to_date, bill.net, bill.gst = particulars.up_to_date, particulars.net, particulars.gst
    seal.save(force_insert=True)
    used = {(int(quote.series), quote.at) for quote in priced.statement.quotes()}
    FigureUse.objects.bulk_create(
        FigureUse(bill=bill, series_id=series, at=at) for series, at in sorted(used)
    )
    for returned in Bill.objects.filter(contract=bill.contract_id, state=State.RETURNED):
        add_step(returned, Step.Kind.REPLACED, posting, state=State.REPLACED, waiting=[])
    first = roles_of(priced.chain.due([]))
    add_step(bill, Step.Kind.SUBMITTED, posting, state=State.SUBMITTED, waiting=first, pdf=pdf)

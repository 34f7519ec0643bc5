"""What every step on a bill shares. Call these inside the step's transaction."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import F
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.mail import notify_by_email
from accounts.models import Posting, User
from accounts.selectors import require_role
from billing.hashing import FOLLOWS_STEP, bill_mark, first_hash, sha256, step_hash
from billing.models import Bill, PdfPart, Seal, SigningKey, Step, StepSignature
from billing.selectors.chains import holders
from billing.signing.certificates import Identity
from billing.signing.detached import sign_hash
from billing.signing.signature import BadSignature
from common.clock import require_right_clock
from common.money import ZERO
from common.templatetags.show import pay_or_recover
from contracts.models import ContractState
from contracts.services.editing import lock

LOGGED = ("designation", "reference", "dated", "amount", "remarks")


def this_second() -> datetime:
    return timezone.now().replace(microsecond=0)


def lock_bill(bill: Bill) -> ContractState:
    """Wait for anyone else who is at this contract, and bring `bill` up to date."""
    state = lock(bill.contract)
    try:
        bill.refresh_from_db()
    except Bill.DoesNotExist:
        raise ValidationError(_("This draft has been deleted.")) from None
    return state


def posting_of(user: User, bill: Bill, *roles: str) -> Posting:
    """The posting under which the user acts."""
    require_role(user, bill.office, *roles)
    for posting in holders(bill.office, list(roles)):
        if posting.user_id == user.pk:
            return posting
    raise PermissionDenied


def add_step(
    bill: Bill,
    kind: Step.Kind,
    posting: Posting,
    *,
    state: str,
    waiting: list[str],
    outstanding: Decimal = ZERO,
    pdf: bytes = b"",
    pdf_before: bytes = b"",
    signer: Identity | None = None,
    **details: Any,
) -> Step:
    """Record the step, with what it added to the PDF, and move the bill to where it leaves it.

    `signer` is the unlocked `key` of the details, for a step that is signed apart from the PDF.
    """
    require_right_clock()
    if (key := details.get("key")) and not _still_in_use(key):
        raise ValidationError(_("That key has just been retired."))
    if bill.is_draft:
        previous = first_hash(bill, Seal.objects.filter(bill=bill).first())
    elif constant_time_compare(bill.mark, bill_mark(bill)):
        previous = bill.head
    else:  # Going on would put our mark on it.
        raise ValidationError(_("The record of this bill is damaged. Ask the admin to run check_ledger."))
    step = Step(
        bill=bill,
        position=bill.steps.count() + 1,
        kind=kind,
        by=posting.user,
        name=str(posting.user),
        designation=posting.designation,
        pdf_sha256=sha256(pdf) if pdf else "",
        state=state,
        waiting=f" {' '.join(waiting)} " if waiting else "",
        outstanding=outstanding,
        **{"at": this_second(), **details},
    )
    step.hash = step_hash(previous, step)
    step.save()
    if pdf:
        PdfPart.objects.create(step=step, content=pdf[len(pdf_before) :])
    if signer:
        StepSignature.objects.create(step=step, value=sign_hash(step.hash, signer))
    if (state, outstanding) != (bill.state, bill.outstanding):  # Its account is one of a contract's inputs.
        ContractState.objects.filter(contract=bill.contract_id).update(inputs=F("inputs") + 1)
    told = bill.waiting_roles if bill.state == state else []
    for ours, theirs in FOLLOWS_STEP.items():
        setattr(bill, ours, getattr(step, theirs))
    bill.mark = bill_mark(bill)
    bill.save()
    changes = [(name, "", value) for name in LOGGED if (value := getattr(step, name))]
    log(bill, kind, by=step.by, office=bill.office, part_of=bill.contract, changes=changes)
    stopped = {Step.Kind.RETURNED: _("It was returned: %s"), Step.Kind.RECALLED: _("It was recalled: %s")}
    news = stopped[kind] % step.remarks if kind in stopped else _("It is waiting for you.")
    tell(bill, [role for role in waiting if role not in told], news, but=step.by)
    return step


def require_sound(pdf: bytes) -> None:
    """For a file that we have just signed: once it is committed, it can never be put right."""
    from billing.signing.inspection import signatures_in

    try:
        signatures_in(pdf)
    except BadSignature as fault:
        raise ValidationError(
            _("Nothing was saved, because the signed file does not verify. %s Have the bill prepared again.")
            % fault
        ) from None


def _still_in_use(key: SigningKey) -> bool:
    return SigningKey.objects.select_for_update().filter(pk=key.pk, retired_at=None).exists()


def tell(bill: Bill, roles: list[str], news: str, but: User | None = None) -> None:
    people = [posting.user for posting in holders(bill.office, roles) if posting.user != but]
    notify_by_email(
        people,
        subject=_("PA bill %(bill)s: %(sum)s") % {"bill": bill, "sum": pay_or_recover(bill.net_with_gst)},
        body=f"{bill.contract}\n\n{news}",
        path=reverse("billing:bill", args=[bill.pk]),
    )


def required(text: str, field: str, question: str) -> str:
    if not text.strip():
        raise ValidationError({field: question})
    return text.strip()

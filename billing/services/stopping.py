"""Stopping a wrong bill: the clerk before anyone has signed, and the EE before any money has moved."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Role, User
from billing.models import Bill, State, Step
from billing.selectors.stopping import why_not_recall, why_not_void
from billing.services.keys import unlock
from billing.services.steps import add_step, lock_bill, posting_of, required, tell


@transaction.atomic
def recall_bill(*, bill: Bill, reason: str, by: User) -> Step:
    """It is then as a returned bill: the clerk revises it under the same number, or cancels it."""
    posting = posting_of(by, bill, Role.CLERK)
    lock_bill(bill)
    if refusal := why_not_recall(bill):
        raise ValidationError(refusal)
    reason, asked = required(reason, "reason", _("Say why the bill is recalled.")), bill.waiting.split()
    step = add_step(
        bill, Step.Kind.RECALLED, posting, state=State.RETURNED, waiting=[Role.CLERK], remarks=reason
    )
    tell(bill, asked, _("It was recalled, and no longer waits for you: %s") % reason, but=by)
    return step


def void_bill(*, bill: Bill, reason: str, passphrase: str, by: User) -> Step:
    """It keeps its number, and the next bill takes in its work. Call this outside any transaction."""
    posting = posting_of(by, bill, Role.EE)
    reason = required(reason, "reason", _("Say why the bill is voided."))
    key, officer = unlock(by, passphrase)
    with transaction.atomic():
        state = lock_bill(bill)
        if refusal := why_not_void(bill):
            raise ValidationError(refusal)
        state.closed = False  # It is the last approved bill, so no other can hold the account closed.
        state.save()
        step = add_step(
            bill,
            Step.Kind.VOIDED,
            posting,
            state=State.VOID,
            waiting=[],
            remarks=reason,
            key=key,
            signer=officer,
        )
        news = _("It is void. Nothing is to be paid or recovered on it. The reason: %s") % reason
        tell(bill, [*bill.chain.roles, Role.ACCOUNTANT, Role.CLERK], news, but=by)
    return step

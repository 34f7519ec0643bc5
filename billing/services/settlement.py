"""After approval: the sanction, the vouchers, and putting right a mistaken entry."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Role, User
from billing.models import Bill, State, Step
from billing.selectors.bills import last_approved, standing_entries
from billing.services.steps import add_step, lock_bill, posting_of, required
from common.money import round_half_up, rupees
from common.periods import show_day


@transaction.atomic
def sanction_bill(*, bill: Bill, reference: str, dated: date, by: User) -> Step:
    posting = posting_of(by, bill, Role.EE)
    lock_bill(bill)
    _require_state(bill, State.APPROVED, _("Only an approved bill can be sanctioned, and only once."))
    approved = bill.steps.filter(kind=Step.Kind.SIGNED).latest("position")
    _check_day(dated, timezone.localdate(approved.at), _("The bill was approved only on %s."))
    return add_step(
        bill,
        Step.Kind.SANCTIONED,
        posting,
        state=State.SANCTIONED if bill.outstanding else State.NIL,
        waiting=[Role.ACCOUNTANT] if bill.outstanding else [],
        outstanding=bill.outstanding,
        reference=required(reference, "reference", _("Enter the sanction order's number.")),
        dated=dated,
    )


@transaction.atomic
def record_payment(
    *, bill: Bill, reference: str, dated: date, by: User, amount: Decimal | None = None
) -> Step:
    """A payment is of the whole, with any GST. A recovery may come in parts; no amount means the rest."""
    posting = posting_of(by, bill, Role.ACCOUNTANT)
    lock_bill(bill)
    _require_state(
        bill, State.SANCTIONED, _("A voucher needs a bill that is sanctioned and not yet settled.")
    )
    reference = required(reference, "reference", _("Enter the voucher's number."))
    sanction, *vouchers = standing_entries(bill.steps.all())
    _check_day(dated, sanction.dated or dated, _("The bill was sanctioned only on %s."))
    if any((v.reference.casefold(), v.dated) == (reference.casefold(), dated) for v in vouchers):
        raise ValidationError({"reference": _("This voucher is already recorded against this bill.")})
    amount = bill.outstanding if amount is None else amount
    if not bill.is_recovery and amount != bill.outstanding:
        raise ValidationError({"amount": _("A payment is of the whole bill, %s.") % rupees(bill.outstanding)})
    if not 0 < amount <= bill.outstanding or amount != round_half_up(amount):
        raise ValidationError(
            {"amount": _("Enter rupees and paise, above nil and up to %s.") % rupees(bill.outstanding)}
        )
    left = bill.outstanding - amount
    kind = Step.Kind.RECOVERED if bill.is_recovery else Step.Kind.PAID
    return add_step(
        bill,
        kind,
        posting,
        state=State.SANCTIONED if left else State(kind.value),
        waiting=[Role.ACCOUNTANT] if left else [],
        outstanding=left,
        reference=reference,
        dated=dated,
        amount=amount,
    )


def role_to_reverse(entry: Step) -> str:
    return Role.EE if entry.kind == Step.Kind.SANCTIONED else Role.ACCOUNTANT


@transaction.atomic
def reverse_entry(*, entry: Step, reason: str, by: User) -> Step:
    """Undo a mistaken sanction or voucher with a further entry: both stay on the record."""
    bill, role = entry.bill, role_to_reverse(entry)
    posting = posting_of(by, bill, role)
    lock_bill(bill)
    standing, sanction = standing_entries(bill.steps.all()), entry.kind == Step.Kind.SANCTIONED
    if entry not in standing:
        raise ValidationError(_("Only a sanction or a voucher can be reversed, and only once."))
    if sanction and len(standing) > 1:
        raise ValidationError(_("A voucher rests on this sanction. The Accountant must reverse it first."))
    return add_step(
        bill,
        Step.Kind.REVERSED,
        posting,
        state=State.APPROVED if sanction else State.SANCTIONED,
        waiting=[role],
        outstanding=bill.outstanding + entry.amount,
        reference=entry.reference,
        dated=entry.dated,
        amount=-entry.amount,
        reverses=entry.position,
        remarks=required(reason, "reason", _("Say what was wrong with the entry.")),
    )


@transaction.atomic
def reopen_account(*, bill: Bill, reason: str, by: User) -> Step:
    """After the final bill, so that a revised index or a late clearance can be billed."""
    posting = posting_of(by, bill, Role.EE)
    state = lock_bill(bill)
    if not state.closed or bill != last_approved(bill.contract):
        raise ValidationError(_("This bill does not hold the account closed."))
    reason = required(reason, "reason", _("Say why the account is reopened."))
    state.closed = False
    state.inputs += 1
    state.save()
    return add_step(
        bill,
        Step.Kind.REOPENED,
        posting,
        state=bill.state,
        waiting=bill.waiting.split(),
        outstanding=bill.outstanding,
        remarks=reason,
    )


def _require_state(bill: Bill, state: State, rule: str) -> None:
    if bill.state != state:
        raise ValidationError(f"{rule} " + _("This bill's state is: %s.") % bill.get_state_display())


def _check_day(day: date, earliest: date, too_early: str) -> None:
    if day > timezone.localdate():
        raise ValidationError({"dated": _("The date cannot be in the future.")})
    if day < earliest:
        raise ValidationError({"dated": too_early % show_day(earliest)})

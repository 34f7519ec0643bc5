"""After approval: the sanction, the vouchers, set-offs, and putting right a mistaken entry."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Posting, Role, User
from billing.models import Bill, State, Step
from billing.selectors.bills import last_approved, opposite_bills, set_offs_against, standing_entries
from billing.services.steps import add_step, lock_bill, posting_of, required
from common.money import round_half_up, rupees
from common.periods import show_day


@transaction.atomic
def sanction_bill(*, bill: Bill, reference: str, dated: date, by: User, remarks: str = "") -> Step:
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
        remarks=remarks,
    )


@transaction.atomic
def record_payment(
    *, bill: Bill, reference: str, dated: date, by: User, amount: Decimal | None = None, remarks: str = ""
) -> Step:
    """A payment is of the whole balance. A recovery may come in parts; no amount means the rest."""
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
    kind = Step.Kind.RECOVERED if bill.is_recovery else Step.Kind.PAID
    return _settle(bill, kind, posting, amount, reference=reference, dated=dated, remarks=remarks)


@transaction.atomic
def set_off(*, bill: Bill, against: Bill, reference: str, dated: date, by: User, remarks: str = "") -> Step:
    """A recovery and an unpaid bill of one contract, in either order. The smaller balance comes off both."""
    posting = posting_of(by, bill, Role.ACCOUNTANT)
    lock_bill(bill)
    _require_state(
        bill, State.SANCTIONED, _("A set-off needs a bill that is sanctioned and not yet settled.")
    )
    other = opposite_bills(bill).filter(pk=against.pk, state=State.SANCTIONED).first()
    if other is None:
        raise ValidationError(
            _("A set-off is between a recovery and an unpaid bill of one contract, both sanctioned.")
        )
    reference = required(reference, "reference", _("Enter the adjustment voucher's number."))
    sanctioned = max(standing_entries(one.steps.all())[0].dated or dated for one in (bill, other))
    _check_day(dated, sanctioned, _("One of the bills was sanctioned only on %s."))
    amount = min(bill.outstanding, other.outstanding)
    said = {"dated": dated, "remarks": f"{_('By voucher %s.') % reference} {remarks}".strip()}
    _settle(other, Step.Kind.SET_OFF, posting, amount, reference=bill.number, **said)
    return _settle(bill, Step.Kind.SET_OFF, posting, amount, reference=other.number, **said)


def _settle(bill: Bill, kind: Step.Kind, posting: Posting, amount: Decimal, **details: Any) -> Step:
    left = bill.outstanding - amount
    settled = State.RECOVERED if bill.is_recovery else State.PAID
    return add_step(
        bill,
        kind,
        posting,
        state=State.SANCTIONED if left else settled,
        waiting=[Role.ACCOUNTANT] if left else [],
        outstanding=left,
        amount=amount,
        **details,
    )


def role_to_reverse(entry: Step) -> str:
    return Role.EE if entry.kind == Step.Kind.SANCTIONED else Role.ACCOUNTANT


@transaction.atomic
def reverse_entry(*, entry: Step, reason: str, by: User) -> Step:
    """Undo a mistaken sanction, voucher or set-off with a further entry: both stay on the record."""
    bill = entry.bill
    posting = posting_of(by, bill, role_to_reverse(entry))
    lock_bill(bill)
    standing, sanction = standing_entries(bill.steps.all()), entry.kind == Step.Kind.SANCTIONED
    if entry not in standing:
        raise ValidationError(_("Only a sanction or a voucher can be reversed, and only once."))
    if sanction and len(standing) > 1:
        raise ValidationError(_("A voucher rests on this sanction. The Accountant must reverse it first."))
    reason = required(reason, "reason", _("Say what was wrong with the entry."))
    if entry.kind == Step.Kind.SET_OFF:
        other = Bill.objects.approved().get(contract=bill.contract_id, number=entry.reference)
        place = set_offs_against(bill, other.number).index(entry)
        _reverse(other, set_offs_against(other, bill.number)[place], posting, reason)
    return _reverse(bill, entry, posting, reason)


def _reverse(bill: Bill, entry: Step, posting: Posting, reason: str) -> Step:
    return add_step(
        bill,
        Step.Kind.REVERSED,
        posting,
        state=State.APPROVED if entry.kind == Step.Kind.SANCTIONED else State.SANCTIONED,
        waiting=[role_to_reverse(entry)],
        outstanding=bill.outstanding + entry.amount,
        reference=entry.reference,
        dated=entry.dated,
        amount=-entry.amount,
        reverses=entry.position,
        remarks=reason,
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

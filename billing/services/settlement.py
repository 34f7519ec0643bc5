"""After approval: the sanction, the vouchers, set-offs, and putting right a mistaken entry."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Posting, Role, User
from billing.documents.sanction_order import FIELD, order_to_sign
from billing.hashing import sha256
from billing.models import Bill, SanctionOrder, State, Step
from billing.selectors.bills import entries_in_force, last_approved, opposite_bills, set_offs_against
from billing.services.deductions import memorandum_paid
from billing.services.keys import open_authority, unlock
from billing.services.steps import add_step, lock_bill, posting_of, require_sound, required, this_second
from billing.signing.certificates import SEAL_UNIT, Identity, issue
from common.money import round_half_up, rupees
from common.periods import show_day


def sanction_bill(
    *, bill: Bill, reference: str, dated: date, by: User, remarks: str = "", passphrase: str | None = None
) -> Step:
    """With a passphrase, the EE signs the sanction order. Then call this outside any transaction."""
    posting = posting_of(by, bill, Role.EE)
    bill.refresh_from_db()
    _check_sanction(bill, dated)
    reference = required(reference, "reference", _("Enter the sanction order's number."))
    order, signed = b"", _signed_by(by, passphrase)
    if signed:  # Slow, so before the lock.
        at = this_second()
        order = _signed_order(bill, reference, dated, remarks, posting, signed["signer"], at)
        signed |= {"at": at, "order_sha256": sha256(order)}
    with transaction.atomic():
        lock_bill(bill)
        _check_sanction(bill, dated)
        step = add_step(
            bill,
            Step.Kind.SANCTIONED,
            posting,
            state=State.SANCTIONED if bill.outstanding else State.NIL,
            waiting=[Role.ACCOUNTANT] if bill.outstanding else [],
            outstanding=bill.outstanding,
            reference=reference,
            dated=dated,
            remarks=remarks,
            **signed,
        )
        if order:
            SanctionOrder.objects.create(step=step, content=order)
    return step


def _check_sanction(bill: Bill, dated: date) -> None:
    _require_state(bill, State.APPROVED, _("Only an approved bill can be sanctioned, and only once."))
    approved = bill.steps.filter(kind=Step.Kind.SIGNED).latest("position")
    _check_day(dated, timezone.localdate(approved.at), _("The bill was approved only on %s."))


def _signed_order(
    bill: Bill, reference: str, dated: date, remarks: str, posting: Posting, officer: Identity, at: datetime
) -> bytes:
    from billing.signing.pades import certify, sign

    content, boxes = order_to_sign(bill, reference, dated, posting.designation, remarks)
    office = bill.seal.particulars.office
    sealed = certify(content, boxes, issue(open_authority(), office, SEAL_UNIT, at), office, at)
    order = sign(sealed, FIELD, officer, str(posting.user), posting.designation, at)
    require_sound(order)
    return order


def record_payment(
    *,
    bill: Bill,
    reference: str,
    dated: date,
    by: User,
    amount: Decimal | None = None,
    remarks: str = "",
    deductions: Mapping[str, Decimal] | None = None,
    reason: str = "",
    net: Decimal | None = None,
    passphrase: str | None = None,
) -> Step:
    """A payment is of the whole balance. A recovery may come in parts; no amount means the rest.

    `amount` is before deductions. Each of those follows its rate, unless `deductions` has its name;
    one that then differs from its rate needs a `reason`. `net`, if given, must agree with them.
    With a passphrase, the step is signed. Then call this outside any transaction.
    """
    posting = posting_of(by, bill, Role.ACCOUNTANT)
    signed = _signed_by(by, passphrase)
    with transaction.atomic():
        lock_bill(bill)
        _require_state(
            bill, State.SANCTIONED, _("A voucher needs a bill that is sanctioned and not yet settled.")
        )
        require_not_sanctioned_by(by, bill)
        reference = required(reference, "reference", _("Enter the voucher's number."))
        sanction, *vouchers = entries_in_force(bill.steps.all())
        _check_day(dated, sanction.dated or dated, _("The bill was sanctioned only on %s."))
        if any((v.reference.casefold(), v.dated) == (reference.casefold(), dated) for v in vouchers):
            raise ValidationError({"reference": _("This voucher is already recorded against this bill.")})
        amount = bill.outstanding if amount is None else amount
        if not bill.is_recovery and amount != bill.outstanding:
            raise ValidationError(
                {"amount": _("A payment is of the whole bill, %s.") % rupees(bill.outstanding)}
            )
        if not 0 < amount <= bill.outstanding or amount != round_half_up(amount):
            raise ValidationError(
                {"amount": _("Enter rupees and paise, above nil and up to %s.") % rupees(bill.outstanding)}
            )
        said = {"reference": reference, "dated": dated, "remarks": remarks, **signed}
        if not bill.is_recovery:
            memorandum = memorandum_paid(bill, dated, deductions or {}, reason, net).model_dump_json()
            return _settle(bill, Step.Kind.PAID, posting, amount, memorandum_json=memorandum, **said)
        if any((deductions or {}).values()) or net not in (None, amount):
            raise ValidationError(_("Nothing is deducted from a recovery."))
        return _settle(bill, Step.Kind.RECOVERED, posting, amount, **said)


def set_off(
    *,
    bill: Bill,
    against: Bill,
    reference: str,
    dated: date,
    by: User,
    remarks: str = "",
    passphrase: str | None = None,
) -> Step:
    """A recovery and an unpaid bill of one contract, in either order. The smaller balance comes off both."""
    posting = posting_of(by, bill, Role.ACCOUNTANT)
    signed = _signed_by(by, passphrase)
    with transaction.atomic():
        lock_bill(bill)
        _require_state(
            bill, State.SANCTIONED, _("A set-off needs a bill that is sanctioned and not yet settled.")
        )
        other = opposite_bills(bill).filter(pk=against.pk, state=State.SANCTIONED).first()
        if other is None:
            raise ValidationError(
                _("A set-off is between a recovery and an unpaid bill of one contract, both sanctioned.")
            )
        require_not_sanctioned_by(by, bill, other)
        reference = required(reference, "reference", _("Enter the adjustment voucher's number."))
        sanctioned = max(entries_in_force(one.steps.all())[0].dated or dated for one in (bill, other))
        _check_day(dated, sanctioned, _("One of the bills was sanctioned only on %s."))
        amount = min(bill.outstanding, other.outstanding)
        said = {"dated": dated, "remarks": f"{_('By voucher %s.') % reference} {remarks}".strip(), **signed}
        _settle(other, Step.Kind.SET_OFF, posting, amount, reference=bill.number, **said)
        return _settle(bill, Step.Kind.SET_OFF, posting, amount, reference=other.number, **said)


def require_not_sanctioned_by(user: User, *bills: Bill) -> None:
    for bill in bills:
        if entries_in_force(bill.steps.all())[0].by_id == user.pk:
            raise ValidationError(
                _("You sanctioned bill %s, so someone else must record its voucher.") % bill
            )


def _signed_by(user: User, passphrase: str | None) -> dict[str, Any]:
    """The pages always give a passphrase. A program on the server need not."""
    if passphrase is None:
        return {}
    key, officer = unlock(user, passphrase)
    return {"key": key, "signer": officer}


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
    in_force, sanction = entries_in_force(bill.steps.all()), entry.kind == Step.Kind.SANCTIONED
    if entry not in in_force:
        raise ValidationError(_("Only a sanction or a voucher can be reversed, and only once."))
    if sanction and len(in_force) > 1:
        raise ValidationError(
            _("A voucher has been recorded under this sanction. The Accountant must reverse it first.")
        )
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
def reopen_contract_account(*, bill: Bill, reason: str, by: User) -> Step:
    """After the final bill, so that a revised index or a late clearance can be billed."""
    posting = posting_of(by, bill, Role.EE)
    state = lock_bill(bill)
    if not state.closed or bill != last_approved(bill.contract):
        raise ValidationError(_("This bill has not closed the account."))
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
    if day < earliest <= timezone.localdate():  # A day that has not come was written by a wrong clock.
        raise ValidationError({"dated": too_early % show_day(earliest)})


# As release 0.1.0 named it.
reopen_account = reopen_contract_account

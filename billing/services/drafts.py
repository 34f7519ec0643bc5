"""What a clerk does before submitting a bill, or after it is returned."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import Role, User
from accounts.selectors import require_role
from billing.models import Bill, State, Step
from billing.selectors.bills import unfinished_bill
from billing.selectors.drafts import price_draft
from billing.services.numbers import give_back_number
from billing.services.steps import add_step, lock_bill, posting_of, required
from contracts.models import Contract, ContractState
from contracts.services.editing import lock

CHOICES = ("through", "final", "gst_percent", "claimed", "remarks")


def prepare_bill(
    *,
    contract: Contract,
    through: date,
    by: User,
    final: bool = False,
    gst_percent: Decimal | None = None,
    claimed: Decimal | None = None,
    remarks: str = "",
    roles: Sequence[str] = (Role.CLERK,),
) -> Bill:
    """Make the contract's draft, or change it. After a return, the draft is that bill's next revision."""
    require_role(by, contract.office, *roles)
    if gst_percent is not None and not 0 <= gst_percent <= 100:
        raise ValidationError({"gst_percent": _("Enter a rate between 0 and 100.")})
    chosen = dict(zip(CHOICES, (through, final, gst_percent or None, claimed, remarks.strip()), strict=True))
    approved = _last_approved_id(contract)
    require_billable(contract)
    particulars = price_draft(Bill(contract=contract, **chosen)).particulars  # Slow, so before the lock.
    with transaction.atomic():
        lock(contract)
        bill = _draft_of(contract, require_billable(contract))
        if approved != _last_approved_id(contract):
            raise ValidationError(_("Another bill was approved just now. Prepare this one again."))
        values = chosen | {
            "up_to_date": particulars.up_to_date,
            "net": particulars.net,
            "gst": particulars.gst,
        }
        changes = [
            (Bill._meta.get_field(name).verbose_name, getattr(bill, name) if bill.pk else "", value)  # type: ignore[union-attr]
            for name, value in values.items()
            if getattr(bill, name) != value
        ]
        for name, value in values.items():
            setattr(bill, name, value)
        bill.since = timezone.now()
        bill.save()
        bill.refresh_from_db()
        log(bill, "prepared", by=by, office=bill.office, part_of=contract, changes=changes)
    return bill


def require_billable(contract: Contract) -> Bill | None:
    """Returns the draft or returned bill that a new one would follow from."""
    if ContractState.objects.get(contract=contract).closed:
        raise ValidationError(
            _("The final bill has closed this account. The Executive Engineer can reopen it."), code="closed"
        )
    bill = unfinished_bill(contract)
    if bill and bill.state == State.SUBMITTED:
        raise ValidationError(
            _("Bill %s is in approval. The next can be prepared once it is approved or returned.") % bill,
            code="in_approval",
        )
    return bill


@transaction.atomic
def annex_tables(*, bill: Bill, annex: bool, by: User) -> None:
    """Whether a draft carries circular 40's Tables 1 and 3. The contract's later drafts begin the same."""
    require_role(by, bill.office, Role.CLERK)
    lock_bill(bill)
    if not bill.is_draft:
        raise ValidationError(_("This bill has been submitted, so its annexures cannot change."))
    if annex and not bill.contract.rules.work_plan_forms:
        raise ValidationError(_("This contract's clause has no Tables 1 and 3."))
    change = ("Tables 1 and 3 are annexed", bill.annex_tables, annex)
    bill.annex_tables = annex
    bill.save(update_fields=["annex_tables"])
    log(bill, "prepared", by=by, office=bill.office, part_of=bill.contract, changes=[change])


@transaction.atomic
def delete_draft(*, bill: Bill, by: User) -> None:
    """A draft that is left holding a number stays on the register, as cancelled."""
    posting = posting_of(by, bill, Role.CLERK)
    lock_bill(bill)
    if not bill.is_draft:
        raise ValidationError(_("This bill has been submitted, so it cannot be deleted."))
    give_back_number(bill)
    if bill.number and bill.revision == 1:
        why = _("The draft was deleted after a submission that did not finish.")
        add_step(bill, Step.Kind.CANCELLED, posting, state=State.CANCELLED, waiting=[], remarks=why)
    else:
        was = [("cut-off", bill.through, ""), ("net (₹)", bill.net, "")]
        log(bill, "draft deleted", by=by, office=bill.office, part_of=bill.contract, changes=was)
        bill.delete()


@transaction.atomic
def cancel_bill(*, bill: Bill, reason: str, by: User) -> None:
    """Give up a returned bill. It keeps its number, and the next bill takes in its work."""
    posting = posting_of(by, bill, Role.CLERK)
    lock_bill(bill)
    if bill.state != State.RETURNED:
        raise ValidationError(_("Only a returned bill can be cancelled."))
    reason = required(reason, "reason", _("Say why the bill is cancelled."))
    if revision := bill.contract.bills.filter(state=State.DRAFT).first():
        delete_draft(bill=revision, by=by)
    add_step(bill, Step.Kind.CANCELLED, posting, state=State.CANCELLED, waiting=[], remarks=reason)


def _draft_of(contract: Contract, unfinished: Bill | None) -> Bill:
    if unfinished and unfinished.is_draft:
        return unfinished
    last = contract.bills.first()
    bill = Bill(contract=contract, office=contract.office, annex_tables=bool(last and last.annex_tables))
    if unfinished:
        bill.number, bill.year, bill.serial = unfinished.number, unfinished.year, unfinished.serial
        bill.revision = unfinished.revision + 1
    return bill


def _last_approved_id(contract: Contract) -> int | None:
    last: int | None = Bill.objects.filter(contract=contract).approved().aggregate(last=Max("pk"))["last"]
    return last

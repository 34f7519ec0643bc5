"""Drafting a contract's bill on the desk's word that one is due."""

from typing import TypedDict

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import Role, User
from billing.selectors.bills import last_approved, unfinished_bill
from billing.services.drafts import prepare_bill
from contracts.models import Contract
from contracts.selectors.readiness import obstacles
from contracts.services.editing import lock
from oversight.models import Accrual

DRAFTING_ROLES = (Role.CLERK, Role.EE)


class Drafted(TypedDict):
    contract: int
    bill: int | None
    why: str  # It was skipped.


def draft_if_due(*, contract: Contract, by: User) -> Drafted:
    """Call in a transaction. A clerk's own draft is never replaced."""
    lock(contract)
    why = _why_not(contract)
    if why or not contract.accrual.through:
        return Drafted(contract=contract.pk, bill=None, why=why)
    previous = last_approved(contract)
    try:
        bill = prepare_bill(
            contract=contract,
            through=contract.accrual.through,
            gst_percent=previous.gst_percent if previous else None,
            by=by,
            roles=DRAFTING_ROLES,
        )
    except ValidationError as refusal:
        return Drafted(contract=contract.pk, bill=None, why=" ".join(refusal.messages))
    return Drafted(contract=contract.pk, bill=bill.pk, why="")


def _why_not(contract: Contract) -> str:
    accrual = contract.accrual
    if bill := unfinished_bill(contract):
        if bill.is_draft:
            return _("It has a draft already.")
        return _("Bill %(bill)s is not finished (%(state)s).") % {
            "bill": bill,
            "state": bill.get_state_display().lower(),
        }
    if accrual.status != Accrual.Status.PRICED:
        return f"{accrual.get_status_display()}. {accrual.reason}".strip()
    if not (accrual.amount and accrual.through):
        if accrual.waiting_periods:
            return _("Its new periods wait for rates.")
        return _("All that is due is held.") if accrual.held else _("Nothing is due.")
    return " ".join(obstacles(contract))

"""From an RA bill's measurements to R, step by step, as its clause has it."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.money import ZERO, grouped, round_half_up
from contracts.models import MaterialUse, RunningBill
from contracts.selectors.work import DayOfWork
from contracts.works.proposals import uses_of


class Step(NamedTuple):
    label: str
    amount: Decimal


def bridge(bill: RunningBill, days: Sequence[DayOfWork], materials: Iterable[MaterialUse]) -> list[Step]:
    """The last step is R: the sum of the others."""
    contract, rules = bill.contract, bill.contract.rules
    measured = sum((day.amount for day in days), ZERO)
    extra = ZERO if rules.r.extra_items else sum((day.amount for day in days if day.extra), ZERO)
    if uses_of(rules).deductions:
        steps = [
            Step(_("Gross amount of the bill"), measured if bill.gross is None else bill.gross),
            Step(_("Less contractor's profit and overheads"), -bill.cpoh),
            Step(
                _("Add back tender discount") if bill.premium < 0 else _("Less tender premium"), -bill.premium
            ),
            Step(_("Less reimbursables (GST, seigniorage)"), -bill.reimbursables),
        ]
        share = round_half_up(sum(step.amount for step in steps) * extra / measured) if measured else ZERO
        steps.append(Step(_("Less the extra items' share"), -share))
    else:
        percent = contract.tender_percent
        label = _("Less tender discount at %s%%") if percent < 0 else _("Add tender premium at %s%%")
        steps = [
            Step(_("Measured in this bill"), measured),
            Step(_("Less extra items, which are not adjusted"), -extra),
            Step(label % grouped(abs(percent)), sum((day.premium for day in days), ZERO)),
        ]
    if rules.r.secured_advance:
        steps.append(Step(_("Add secured advance granted"), bill.advance_granted))
        steps.append(Step(_("Less secured advance recovered"), -bill.advance_recovered))
    if taken_out := {kind.key for kind in rules.kinds if kind.taken_out_of_r}:
        used = (use for use in materials if use.component.kind in taken_out)
        value = sum((use.quantity * (use.component.base_price or 0) for use in used), ZERO)
        steps.append(Step(_("Less materials at their base prices"), -round_half_up(value)))
    steps = [steps[0], *(step for step in steps[1:] if step.amount)]
    return [*steps, Step(_("Value of work (R)"), sum((step.amount for step in steps), ZERO))]

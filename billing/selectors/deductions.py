"""The rates of deduction in force, and the memoranda that follow from them."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Q
from django.utils import timezone

from billing.documents.memorandum import USUAL_DEDUCTIONS, Deduction, Memorandum
from billing.models import Bill, DeductionRate, Step
from billing.selectors.bills import entries_in_force


def rates_on(day: date, office_id: int, contract_id: int | None = None) -> list[Deduction]:
    """The usual deductions, with no percentage where none is set, and then any other that is above nil."""
    rows = DeductionRate.objects.filter(
        Q(contract=None) | Q(contract=contract_id), office=office_id, first_day__lte=day
    )
    found = {name: Deduction(name=name) for name in USUAL_DEDUCTIONS}
    for row in sorted(rows, key=lambda row: row.contract_id is not None):
        found[row.name] = Deduction(
            name=row.name,
            percent=row.percent,
            with_gst=row.with_gst,
            authority=row.authority,
            for_contract=row.contract_id is not None,
        )
    return [one for one in found.values() if one.percent or one.name in USUAL_DEDUCTIONS]


def memorandum_due(bill: Bill, day: date) -> Memorandum:
    """For an approved bill: of what is left to pay on it, if that is paid on the day."""
    memorandum = Memorandum(as_on=day, adjustment=bill.net, gst_percent=bill.gst_percent, gst=bill.gst)
    if not bill.is_recovery:
        memorandum.settled = bill.net_with_gst - bill.outstanding
    return memorandum.at_rates(rates_on(day, bill.office_id, bill.contract_id))


def payments_in(steps: Iterable[Step]) -> list[Step]:
    return [step for step in entries_in_force(steps) if step.kind == Step.Kind.PAID]


def memoranda_of(bill: Bill, steps: Iterable[Step]) -> list[tuple[Step | None, Memorandum]]:
    """Of an approved bill: each voucher's, and then today's for whatever is left to pay."""
    found: list[tuple[Step | None, Memorandum]] = [
        (step, step.memorandum) for step in payments_in(steps) if step.memorandum
    ]
    if bill.outstanding and not bill.is_recovery:
        found.append((None, memorandum_due(bill, timezone.localdate())))
    return found

"""Which cut-offs are worth offering, and what each leaves out."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date

from django.utils import timezone

from billing.engine import Case, InvalidCase, price
from billing.engine.pricing import timeline_of
from billing.engine.work import Part, WorkDone
from billing.selectors.bills import last_approved
from billing.selectors.cases import build_case
from common.periods import Span
from contracts.models import Contract


def suggested_cut_off(contract: Contract) -> date | None:
    """The end of the last period that has work and is over, but not before the previous bill's cut-off."""
    try:
        case = build_case(contract, timezone.localdate())
    except InvalidCase:
        return None
    previous = last_approved(contract)
    floors = [previous.through if previous else None, case.from_record.paid_through]
    return max([*_period_ends(case), *filter(None, floors)], default=None)


def latest_with_figures(contract: Contract, case: Case) -> date | None:
    """The latest cut-off, short of the case's own, for which no figure is missing."""
    previous = last_approved(contract)
    days = [day for day in _period_ends(case) if not previous or day > previous.through]
    if (
        paid := case.from_record.paid_through
    ):  # Less work against all that was paid would be a false recovery.
        days = sorted({max(day, paid) for day in days})
    lacking = bisect_left(
        days, True, key=lambda day: price(case.model_copy(update={"through": day})).total is None
    )
    return days[lacking - 1] if lacking else None


def ra_bills_left_out(case: Case) -> list[str]:
    """Those with work or material that waits for a later cut-off."""
    numbers = {part.bill for part, period in _parts(case) if period is None}
    return sorted(numbers, key=lambda number: (len(number), number))


def _period_ends(case: Case) -> list[date]:
    # A payment after completion falls into the last period, and so can be later than its end.
    return sorted({max(period.last, part.day) for part, period in _parts(case) if period and part.day})


def _parts(case: Case) -> Iterator[tuple[Part, Span | None]]:
    work = WorkDone(case, timeline_of(case))
    for component in case.components:
        kind = case.rules.kind(component.kind)
        parts = work.quantities[component.name] if kind.by_quantity else work.values
        periods = {part: period for period, _, part in work.place(case.rules.grid_of(kind), parts)}
        yield from ((part, periods.get(part)) for part in parts if part.size)

"""The agreed plan against the work measured."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from common.money import ZERO
from common.periods import Span
from contracts.clauses.catching_up import Progress, catch_up
from contracts.clauses.timeline import TimeStatus
from contracts.models import Contract
from contracts.record.value import parts_of_r
from contracts.selectors.plans import agreed_values
from contracts.selectors.quarters import Quarters
from contracts.selectors.work import priced_bills, taken_out_of


@dataclass(frozen=True)
class PeriodProgress:
    period: Span
    planned: Decimal
    planned_so_far: Decimal
    in_time: Decimal
    afterwards: Decimal  # Done after the original completion date, which catches nothing up.
    done_so_far: Decimal
    begun: bool
    outcome: Progress | None  # None until the period has ended.


def progress_of(contract: Contract, today: date) -> list[PeriodProgress]:
    """By quarter, or by the period on which the clause catches up. Empty if no plan is agreed."""
    plan = agreed_values([contract]).get(contract.pk)
    if not plan:
        return []
    quarters, rules = Quarters(contract), contract.rules
    timeline, grid = quarters.timeline, quarters.grid
    if rules.catching_up and rules.period in ("fortnight", "month"):
        grid = rules.period
    planned: dict[Span, Decimal] = defaultdict(Decimal)
    in_time: dict[Span, Decimal] = defaultdict(Decimal)
    afterwards: dict[Span, Decimal] = defaultdict(Decimal)
    for month, value in plan.items():
        planned[timeline.period(grid, month)] += value
    taken_out = taken_out_of(contract)
    for bill in priced_bills(contract).values():
        for measured, done, value, _sort in parts_of_r(bill, rules, timeline, taken_out):
            timely = timeline.standing(done) == TimeStatus.IN_TIME
            (in_time if timely else afterwards)[timeline.period(grid, measured)] += value
    outcomes = {row.period: row for row in catch_up(planned, in_time) if row.period.last < today}
    rows, planned_so_far, done_so_far = [], ZERO, ZERO
    for period in sorted({*planned, *in_time, *afterwards}):
        planned_so_far += planned[period]
        done_so_far += in_time[period] + afterwards[period]
        rows.append(
            PeriodProgress(
                period=period,
                planned=planned[period],
                planned_so_far=planned_so_far,
                in_time=in_time[period],
                afterwards=afterwards[period],
                done_so_far=done_so_far,
                begun=period.first <= today,
                outcome=outcomes.get(period),
            )
        )
    return rows

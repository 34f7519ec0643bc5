"""The work still to do, as RA bills that have not happened."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from billing.engine import Case
from billing.engine.case import Material, RaBill, Work
from common.money import ZERO, equal_parts, round_half_up, rounded_product
from common.periods import DAY, Span, add_months, month_end, month_key

MONTHS_WHEN_OVERDUE = 6


@dataclass(frozen=True)
class Remaining:
    value: Decimal = ZERO  # At the agreement's rates.
    r: Decimal = ZERO  # The same work, as the clause values it.
    quantities: dict[str, Decimal] = field(default_factory=dict)  # By component.
    classes: dict[str, Decimal] = field(default_factory=dict)  # R is shared among them in these proportions.


def expected_finish(case: Case) -> date:
    """The last day allowed or planned. `case` runs to today."""
    planned = [month_end(month) for month, value in (case.plan or {}).items() if value]
    last = max([case.contract.completion, *(eot.until for eot in case.contract.extensions), *planned])
    return last if last > case.through else month_end(add_months(case.through, MONTHS_WHEN_OVERDUE))


def schedule(case: Case, value: Decimal, finish: date) -> dict[date, Decimal]:
    """By day of measurement. The agreed plan's remaining months, with any backlog spread evenly."""
    first = max(case.through + DAY, case.contract.start)
    last = max(finish, first)
    days = [min(max(month.replace(day=15), first), last) for month in Span(first, last).months()]
    planned = [(case.plan or {}).get(day.replace(day=1), ZERO) for day in days]
    total = sum(planned, ZERO)
    if total > value:
        planned = [rounded_product(amount, value, over=total) for amount in planned]
    backlog = equal_parts(value - sum(planned, ZERO), len(days))
    return {day: plan + more for day, plan, more in zip(days, planned, backlog, strict=True)}


def bills_to_come(case: Case, remaining: Remaining, finish: date) -> list[RaBill]:
    if remaining.value <= 0:
        return []
    advance = max(sum((bill.advance_granted - bill.advance_recovered for bill in case.ra_bills), ZERO), ZERO)
    weights: dict[str | None, Decimal] = dict(remaining.classes.items()) or {None: Decimal(1)}
    each, bills = remaining.r / sum(weights.values(), ZERO), []
    for day, value in schedule(case, remaining.value, finish).items():
        share = value / remaining.value
        materials = [
            Material.model_construct(date=day, component=name, quantity=round_half_up(quantity * share, 3))
            for name, quantity in remaining.quantities.items()
        ]
        bills.append(
            RaBill.model_construct(
                number=f"forecast {month_key(day)}",
                date=day,
                paid=day,
                work=[
                    Work.model_construct(
                        date=day, amount=round_half_up(each * weight * share), work_class=name
                    )
                    for name, weight in weights.items()
                ],
                materials=materials,
                advance_recovered=round_half_up(advance * share),
            )
        )
    return bills

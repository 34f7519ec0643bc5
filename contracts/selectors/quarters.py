"""A contract's own quarters, and its work in each."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Self

from common.periods import Span, month_number
from contracts.clauses.timeline import Timeline
from contracts.clauses.vocabulary import QUARTERS_AFTER, Clause, Grid
from contracts.models import Contract, RunningBill
from contracts.selectors.positions import place_of
from contracts.selectors.terms import timeline_of
from contracts.selectors.work import work_by_bill


class Quarters:
    def __init__(self, contract: Contract) -> None:
        self._lay(contract.rules, timeline_of(contract))

    @classmethod
    def under(cls, clause: Clause, timeline: Timeline) -> Self:
        """Of a case, such as a sealed one."""
        quarters = cls.__new__(cls)
        quarters._lay(clause, timeline)
        return quarters

    def _lay(self, clause: Clause, timeline: Timeline) -> None:
        self.timeline = timeline
        self.grid: Grid = "quarter"
        opening = timeline.terms.start
        if clause.period in QUARTERS_AFTER:
            with suppress(ValueError):  # Calendar quarters, until the date is entered.
                opening, self.grid = timeline.period(clause.period, date.min).first, clause.period
        self._first = self.of(opening)

    def of(self, day: date) -> Span:
        return self.timeline.period(self.grid, day)

    def number(self, quarter: Span) -> int:
        return (month_number(quarter.first) - month_number(self._first.first)) // 3 + 1

    def covering(self, quarters: Iterable[Span]) -> list[Span]:
        """From the earliest to the latest, with those between."""
        firsts = [quarter.first for quarter in quarters]
        return sorted({self.of(m) for m in Span(min(firsts), max(firsts)).months()}) if firsts else []


@dataclass
class BillByQuarter:
    """An RA bill's work by the quarter of its measurement."""

    bill: RunningBill
    value: dict[Span, Decimal]  # With the premium, and without what is `left_out`.
    premium: dict[Span, Decimal]
    left_out: dict[Span, Decimal]  # Extra items and variations, where the clause does not adjust them.


def bills_by_quarter(contract: Contract, quarters: Quarters) -> list[BillByQuarter]:
    work, rule = work_by_bill([contract]), contract.rules.r
    found = []
    for bill in sorted(contract.running_bills.all(), key=place_of):
        one = BillByQuarter(bill, defaultdict(Decimal), defaultdict(Decimal), defaultdict(Decimal))
        for day in work[bill.pk]:
            quarter = quarters.of(day.measured_on)
            if day.is_left_out(rule):
                one.left_out[quarter] += day.amount
            else:
                one.value[quarter] += day.value
                one.premium[quarter] += day.premium
        found.append(one)
    return found

"""From RA bills to dated parts of R and of quantities."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.engine.case import Case, RaBill, Work
from billing.engine.statement import LeftOut
from common.money import ZERO, grouped, rupees
from common.periods import DAY, Span, add_months
from contracts.clauses.timeline import Timeline, TimeStatus
from contracts.clauses.vocabulary import Grid, Occasion
from contracts.record.priced import USUAL, Sort
from contracts.record.value import parts_of_r


class Part(NamedTuple):
    """Some value of work, or some quantity of a material."""

    bill: str
    bill_span: Span
    day: date | None  # Decides the period. None while a bill that must be paid first is not.
    measured: date
    done: date  # Decides the standing.
    size: Decimal
    issued_by_department: bool = False
    sort: Sort = USUAL


def _summed(parts: list[Part]) -> Part:
    """As the first of them, which falls due with the last."""
    last = max(part.day for part in parts if part.day)
    return parts[0]._replace(day=last, size=sum([part.size for part in parts], ZERO))


def _turning_days(case: Case) -> list[date]:
    """Work done on one of these days may be treated otherwise than work done the day before."""
    terms = case.contract
    ends = [terms.completion, *(eot.until for eot in terms.extensions)]
    opens = [add_months(terms.start, kind.threshold.months) for kind in case.rules.kinds if kind.threshold]
    return sorted([end + DAY for end in ends] + opens)


class WorkDone:
    def __init__(self, case: Case, timeline: Timeline) -> None:
        self._case, self._clause, self._timeline = case, case.rules, timeline
        self.occasions: set[Occasion] = set()
        self.values: list[Part] = []
        self.quantities: dict[str, list[Part]] = defaultdict(list)
        self._left_out: list[tuple[str, Work]] = []
        self._taken_out = case.taken_out
        self.still_to_fall_due: set[date] = set()  # The cut-offs that would take in what `place` left.
        self._placed: dict[tuple[Grid, bool], list[tuple[Span, TimeStatus, Part]]] = {}
        self._turns, self._spans = _turning_days(case), case.spans
        for bill in sorted(case.ra_bills, key=lambda bill: (bill.date, len(bill.number), bill.number)):
            self._add(bill)

    def place(self, grid: Grid, parts: list[Part]) -> list[tuple[Span, TimeStatus, Part]]:
        """The parts that the cut-off takes in, each with its period and standing."""
        return [
            (period, self._timeline.standing(part.done), part)
            for part in parts
            if (period := self._period(grid, part))
        ]

    def placed_values(self, grid: Grid, by_day: bool = False) -> list[tuple[Span, TimeStatus, Part]]:
        """R's parts, summed where no rule tells them apart. `by_day` keeps each date of measurement."""
        if (grid, by_day) not in self._placed:
            alike: dict[tuple[object, ...], list[Part]] = defaultdict(list)
            for part in self.values:
                turn, day = bisect_right(self._turns, part.done), by_day and part.measured
                alike[self._period(grid, part), part.bill, turn, day, part.sort].append(part)
            summed = [_summed(parts) for (period, *_), parts in alike.items() if period]
            self._placed[grid, by_day] = self.place(grid, summed)
        return self._placed[grid, by_day]

    def left_out(self, grid: Grid) -> list[LeftOut]:
        """Work measured by the cut-off that is in no period's R."""
        cited = f" ({self._clause.r.paragraph})." if self._clause.r.paragraph else "."
        found: dict[tuple[str, str, bool], Decimal] = defaultdict(Decimal)
        through = self._case.through
        for bill, work in self._left_out:
            if work.date <= through:
                what = "Items added by variation" if work.variation else "Extra items"
                if self._clause.r.own_base_months and not work.variation:
                    what += " with no base month of their own"
                found[bill, f"{what} are not adjusted{cited}", False] += work.amount
                self.occasions.add("extra")
        for name, stated_price in self._taken_out.items():
            used: dict[str, Decimal] = defaultdict(Decimal)
            for part in self.quantities[name]:
                used[part.bill] += part.size if part.measured <= through else ZERO
            for bill, quantity in used.items():
                reason = f"{name}, {grouped(quantity)} × {rupees(stated_price)}, is taken out of R{cited}"
                found[bill, reason, False] = quantity * stated_price
        for part in self.values:
            if part.measured <= through and not self._period(grid, part):
                unpaid = self._clause.r.dated_by == "payment" and (not part.day or part.day > through)
                reason = "The RA bill was not paid" if unpaid else "Its period had not ended"
                found[part.bill, f"{reason} by the cut-off, so it waits for a later bill.", True] += part.size
        return [
            LeftOut(ra_bill=bill, value=value, reason=reason, waits=waits)
            for (bill, reason, waits), value in found.items()
            if value
        ]

    def _period(self, grid: Grid, part: Part) -> Span | None:
        through = self._case.through
        if not part.day:
            return None
        period = part.bill_span if grid == "ra_bill" else self._timeline.period(grid, part.day)
        if period.last > through or part.day > through:
            self.still_to_fall_due.add(max(period.last, part.day))
            return None
        if part.day > period.last and grid == "contract_quarter":
            self.occasions.add("after_completion")
        return period

    def _add(self, bill: RaBill) -> None:
        span, rule = self._spans[bill.number], self._clause.r
        self.values += [
            Part(bill.number, span, bill.day_of(measured, rule), measured, done, size, False, sort)
            for measured, done, size, sort in parts_of_r(bill, self._clause, self._timeline, self._taken_out)
        ]
        self._left_out += [(bill.number, work) for work in bill.work if work.is_left_out(rule)]
        advance = bill.advance_granted - bill.advance_recovered
        if advance and rule.secured_advance and bill.date <= self._case.through:
            self.occasions.add("advance")
        for use in bill.materials:
            done = use.executed or use.date
            self.quantities[use.component].append(
                Part(bill.number, span, use.date, use.date, done, use.quantity, use.issued_by_department)
            )

"""From RA bills to dated parts of R and of quantities."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from billing.engine.case import Case, RaBill
from billing.engine.statement import LeftOut
from common.money import ZERO, grouped, rounded_product, rupees
from common.periods import DAY, Span, add_months
from contracts.clauses.timeline import Standing, Timeline
from contracts.clauses.vocabulary import Grid, Occasion


class Part(NamedTuple):
    """Some value of work, or some quantity of a material."""

    bill: str
    bill_span: Span
    day: date | None  # Decides the period. None while a bill that must be paid first is not.
    measured: date
    done: date  # Decides the standing.
    size: Decimal
    issued_by_department: bool = False


def _summed(parts: list[Part]) -> Part:
    """As the first of them, which falls due with the last."""
    last = max(part.day for part in parts if part.day)
    return parts[0]._replace(day=last, size=sum([part.size for part in parts], ZERO))


def _turning_days(case: Case) -> list[date]:
    """Work done on one of these days may be treated otherwise than work done the day before."""
    terms = case.contract
    ends = [terms.completion, *(spell.until for spell in terms.extensions)]
    opens = [add_months(terms.start, kind.threshold.months) for kind in case.rules.kinds if kind.threshold]
    return sorted([end + DAY for end in ends] + opens)


class WorkDone:
    def __init__(self, case: Case, timeline: Timeline) -> None:
        self._case, self._clause, self._timeline = case, case.rules, timeline
        self.occasions: set[Occasion] = set()
        self.values: list[Part] = []
        self.quantities: dict[str, list[Part]] = defaultdict(list)
        self._extras: list[Part] = []
        self._taken_out = {
            component.name: component.base_price or ZERO
            for component in case.components
            if self._clause.kind(component.kind).taken_out_of_r
        }
        self.still_to_fall_due: set[date] = set()  # The cut-offs that would take in what `place` left.
        self._placed: dict[tuple[Grid, bool], list[tuple[Span, Standing, Part]]] = {}
        self._turns = _turning_days(case)
        for bill in sorted(case.ra_bills, key=lambda bill: (bill.date, len(bill.number), bill.number)):
            self._add(bill)

    def place(self, grid: Grid, parts: list[Part]) -> list[tuple[Span, Standing, Part]]:
        """The parts that the cut-off takes in, each with its period and standing."""
        return [
            (period, self._timeline.standing(part.done), part)
            for part in parts
            if (period := self._period(grid, part))
        ]

    def placed_values(self, grid: Grid, by_day: bool = False) -> list[tuple[Span, Standing, Part]]:
        """R's parts, summed where no rule tells them apart. `by_day` keeps each date of measurement."""
        if (grid, by_day) not in self._placed:
            alike: dict[tuple[object, ...], list[Part]] = defaultdict(list)
            for part in self.values:
                turn, day = bisect_right(self._turns, part.done), by_day and part.measured
                alike[self._period(grid, part), part.bill, turn, day].append(part)
            summed = [_summed(parts) for (period, *_), parts in alike.items() if period]
            self._placed[grid, by_day] = self.place(grid, summed)
        return self._placed[grid, by_day]

    def left_out(self, grid: Grid) -> list[LeftOut]:
        """Work measured by the cut-off that is in no period's R."""
        cited = f" ({self._clause.r.paragraph})." if self._clause.r.paragraph else "."
        found: dict[tuple[str, str, bool], Decimal] = defaultdict(Decimal)
        through = self._case.through
        for part in self._extras:
            if part.measured <= through:
                found[part.bill, f"Extra items are not adjusted{cited}", False] += part.size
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
        span = bill.span
        by_payment = self._clause.r.dated_by == "payment"

        def part(measured: date, done: date, size: Decimal) -> Part:
            return Part(bill.number, span, bill.paid if by_payment else measured, measured, done, size)

        self.values += [part(*value) for value in self._values(bill)]
        if not self._clause.r.extra_items:
            self._extras += [part(work.date, work.date, work.amount) for work in bill.work if work.extra]
        advance = bill.advance_granted - bill.advance_recovered
        if advance and self._clause.r.secured_advance:
            last = max(((w.date, w.executed or w.date) for w in bill.work), default=(bill.date, bill.date))
            self.values.append(part(bill.date, last[1], advance))
            if bill.date <= self._case.through:
                self.occasions.add("advance")
        for use in bill.materials:
            done = use.executed or use.date
            self.quantities[use.component].append(
                Part(bill.number, span, use.date, use.date, done, use.quantity, use.issued_by_department)
            )
            if use.component in self._taken_out:
                self.values.append(part(use.date, done, -use.quantity * self._taken_out[use.component]))

    def _values(self, bill: RaBill) -> Iterator[tuple[date, date, Decimal]]:
        """(measured, done, value), summed where nothing tells the entries apart."""
        rule, timeline = self._clause.r, self._timeline
        shared = rule.basis == "gross_less_deductions"
        sums: dict[tuple[date, date, bool], Decimal] = defaultdict(Decimal)
        firsts: dict[tuple[date, Standing, date], date] = {}
        for work in sorted(bill.work, key=lambda work: work.executed or work.date) if shared else bill.work:
            done = work.executed or work.date
            if shared:  # One part for each date and standing, so that each is rounded once.
                apart = timeline.last_day_allowed(done) if self._clause.late.at_most else date.min
                done = firsts.setdefault((work.date, timeline.standing(done), apart), done)
            sums[work.date, done, work.extra and not rule.extra_items] += work.amount
        keys = sorted(key for key, value in sums.items() if value)
        if shared and bill.measured:
            whole = bill.gross_less_deductions
            ratio = Fraction(whole) / Fraction(bill.measured)
            for key in keys[:-1]:
                sums[key] = rounded_product(sums[key], ratio)
            sums[keys[-1]] = whole - sum((sums[key] for key in keys[:-1]), ZERO)
        return ((measured, done, sums[measured, done, extra]) for measured, done, extra in keys if not extra)

"""A bill prints in full what is new or changed. What an earlier bill printed is brought forward by period."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from billing.documents.annexures import bills_to_date
from billing.documents.particulars import EarlierWorking, Particulars
from billing.engine import Case, Line, Statement
from billing.engine.pricing import timeline_of
from common.money import ZERO
from common.periods import Span
from contracts.record.value import steps_to_r

Cell = tuple[Span, str]  # A period and a component.
Document = tuple[Particulars, Case, Statement]


def mark_brought_forward(now: Document, previous: Document) -> None:
    """Notes in the first one's particulars what it shares with the previous bill, to the last word."""
    (particulars, case, statement), (earlier, _case, stated) = now, previous
    if case.rules.work_plan_forms:  # Circular 40, para 16(e): its sheets go whole with every bill.
        return
    was, printed_in = _lines_by_cell(stated), _printed_in(earlier)
    same: dict[tuple[Span, str], list[str]] = defaultdict(list)
    for (period, component), lines in _lines_by_cell(statement).items():
        if lines == was.get((period, component)):
            same[period, printed_in.get((period, component), earlier.number)].append(component)
    particulars.brought_forward = [
        EarlierWorking(period=period, bill=bill, components=names)
        for (period, bill), names in sorted(same.items())
    ]
    before = _ra_bills_as_printed(*previous)
    particulars.ra_bills_brought_forward = [
        number for number, printed in _ra_bills_as_printed(*now).items() if printed == before.get(number)
    ]


def in_full(particulars: Particulars) -> Particulars:
    return particulars.model_copy(update={"brought_forward": [], "ra_bills_brought_forward": []})


def printed_part(particulars: Particulars, statement: Statement) -> Statement:
    """Its total is still that of the whole."""
    carried, ra_bills = _printed_in(particulars), set(particulars.ra_bills_brought_forward)
    if not (carried or ra_bills):
        return statement
    lines = [line for line in statement.lines if (line.span, line.component) not in carried]
    periods = {value.period for value in statement.values if value.ra_bill not in ra_bills}
    used = {(q.series, q.at, q.until) for line in lines for figure in line.figures for q in figure.quotes}
    return statement.model_copy(
        update={
            "lines": lines,
            "values": [value for value in statement.values if value.period in periods],
            "left_out": [row for row in statement.left_out if row.waits or row.ra_bill not in ra_bills],
            "published": [q for q in statement.published if (q.series, q.at, q.until) in used],
        }
    )


class Row(NamedTuple):
    period: Span
    bills: list[str]  # That print its working.
    total: Decimal
    is_part: bool  # The period's other components are printed again.


class SheetOpening(NamedTuple):
    """A component's first line. The previous bill's abstract has its total then."""

    amount: Decimal
    previous: Decimal

    @property
    def replaced(self) -> Decimal:
        return self.previous - self.amount


@dataclass
class BroughtForward:
    """The periods and the components add up to the same total."""

    rows: list[Row]
    components: dict[str, SheetOpening]

    @property
    def total(self) -> Decimal:
        return sum((row.total for row in self.rows), ZERO)


def brought_forward(particulars: Particulars, statement: Statement) -> BroughtForward:
    lines, printed_in = _lines_by_cell(statement), _printed_in(particulars)
    by_period: dict[Span, Decimal] = defaultdict(Decimal)
    by_component: dict[str, Decimal] = defaultdict(Decimal)
    bills: dict[Span, set[str]] = defaultdict(set)
    for (period, name), bill in printed_in.items():
        amount = sum((line.amount for line in lines[period, name]), ZERO)
        by_period[period] += amount
        by_component[name] += amount
        bills[period].add(bill)
    again = {period for period, _name in lines.keys() - printed_in.keys()}
    before = particulars.previous_parts or {}
    return BroughtForward(
        [Row(period, sorted(bills[period]), total, period in again) for period, total in by_period.items()],
        {name: SheetOpening(amount, before[name]) for name, amount in by_component.items()},
    )


def _lines_by_cell(statement: Statement) -> dict[Cell, list[Line]]:
    found: dict[Cell, list[Line]] = defaultdict(list)
    for line in statement.lines:
        found[line.span, line.component].append(line)
    return found


def _printed_in(particulars: Particulars) -> dict[Cell, str]:
    return {(one.period, name): one.bill for one in particulars.brought_forward for name in one.components}


def _ra_bills_as_printed(particulars: Particulars, case: Case, statement: Statement) -> dict[str, object]:
    """With all the work of each one's periods, so that a period's R is printed again if any of it changes."""
    timeline, by_period, periods = timeline_of(case), defaultdict(list), defaultdict(list)
    for value in statement.values:
        by_period[value.period].append(value)
        periods[value.ra_bill].append(value.period)
    return {
        bill.number: (
            (bill.date, bill.paid, particulars.measurement_books.get(bill.number)),
            [(step.column, step.amount) for step in steps_to_r(bill, case.rules, timeline, case.taken_out)],
            bill.working.stated if bill.working else [],
            [by_period[period] for period in periods[bill.number]],
            [row for row in statement.left_out if row.ra_bill == bill.number],
        )
        for bill in bills_to_date(case)
    }

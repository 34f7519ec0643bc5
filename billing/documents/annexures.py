"""The tables behind a bill's component sheets: RA bills, R, the plan, and the figures used."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

from billing.documents.paper import Paper, PlannedActivity
from billing.documents.sheets import series_name
from billing.engine import Case, Statement
from billing.engine.case import RaBill
from billing.engine.figures import Figure, Quote
from billing.engine.pricing import timeline_of
from billing.engine.statement import ValueOfWork
from common.money import ZERO
from common.periods import Span, month_end
from contracts.record.priced import Comparison
from contracts.record.stated import place
from contracts.record.value import COLUMNS, steps_to_r
from contracts.selectors.quarters import Quarters
from contracts.tabulations.html import drawn
from contracts.tabulations.plan import PlanRow, plan_table
from contracts.tabulations.work import value_table

T = TypeVar("T")
FIGURES_ACROSS = 4


def chunks(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


class BillRow(NamedTuple):
    bill: RaBill
    cells: list[Decimal | None]


def ra_bill_table(case: Case) -> tuple[list[str], list[BillRow]]:
    """From each RA bill's own total to its R, with a column for each step that some bill has."""
    bills, timeline = bills_to_date(case), timeline_of(case)
    steps = [
        {step.column: step.amount for step in steps_to_r(b, case.rules, timeline, case.taken_out)}
        for b in bills
    ]
    columns = [column for column in COLUMNS if any(column in row for row in steps)]
    return columns, [BillRow(bill, [*map(row.get, columns)]) for bill, row in zip(bills, steps, strict=True)]


def stated_figures(case: Case) -> list[tuple[RaBill, Comparison]]:
    """Those typed over a derived one."""
    return [
        (bill, one)
        for bill in bills_to_date(case)
        for one in (bill.working.stated if bill.working else [])
        if one.derived not in (None, one.stated)
    ]


def bills_to_date(case: Case) -> list[RaBill]:
    bills = (b for b in case.ra_bills if min((w.date for w in b.work), default=b.date) <= case.through)
    return sorted(bills, key=lambda bill: place(bill.opening, bill.date, bill.number))


class PeriodValue(NamedTuple):
    parts: list[ValueOfWork]
    total: Decimal


def values_by_period(statement: Statement) -> list[PeriodValue]:
    runs = (list(run) for _, run in groupby(statement.values, key=lambda row: (row.period, row.standing)))
    return [PeriodValue(run, sum((row.value for row in run), ZERO)) for run in runs]


def plan_tables(paper: Paper, case: Case) -> dict[str, list[dict[str, Any]]]:
    """The sheets of Tables 2 and 4, as the contract's own pages build them."""
    quarters = Quarters.under(case.rules, timeline_of(case))
    activities = paper.plan or [PlannedActivity(number=1, name="The whole work", values=case.plan or {})]
    rows = [
        PlanRow(one.number, one.name, Span(min(one.values), month_end(max(one.values))), one.values)
        for one in activities
        if one.values
    ]
    tables = {
        "table_2": plan_table(rows, quarters),
        "table_4": value_table(case.rules, quarters, bills_to_date(case), case.taken_out, case.through),
    }
    return {
        name: [drawn(sheet, sheet.rows) for sheet in table.sheets()] if table.periods else []
        for name, table in tables.items()
    }


class Cited(NamedTuple):
    quote: Quote
    source: int | None  # Its place in the list of sources.


@dataclass
class FiguresUsed:
    series: list[tuple[str, list[Sequence[Cited | None]]]]  # A name, and rows of figures.
    sources: list[str]
    means: list[tuple[str, list[Figure]]]


def figures_used(case: Case, statement: Statement) -> FiguresUsed:
    used = FiguresUsed([], [], [])
    for key, quotes in groupby(statement.quotes(), key=lambda quote: quote.series):
        cited: list[Cited | None] = []
        before = None
        for quote in quotes:
            # A daily list repeats its price: print each change.
            if not quote.monthly and not quote.until and before == (quote.value, quote.source):
                continue
            before = (quote.value, quote.source)
            if quote.source and quote.source.name not in used.sources:
                used.sources.append(quote.source.name)
            cited.append(Cited(quote, used.sources.index(quote.source.name) + 1 if quote.source else None))
        cited += [None] * (-len(cited) % FIGURES_ACROSS)
        used.series.append((series_name(case, key), chunks(cited, FIGURES_ACROSS)))
    for component, lines in groupby(statement.lines, key=lambda line: line.component):
        means = {(f.label, f.places): f for line in lines for f in line.figures if f.mean}
        if means:
            used.means.append((component, sorted(means.values(), key=lambda figure: figure.quotes[0].at)))
    return used

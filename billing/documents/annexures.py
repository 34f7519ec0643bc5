"""The tables behind a bill's component sheets: RA bills, R, the plan, and the figures used."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, TypeVar

from billing.documents.paper import Paper
from billing.documents.sheets import series_name
from billing.engine import Case, Statement
from billing.engine.case import RaBill
from billing.engine.figures import Figure, Quote
from billing.engine.pricing import timeline_of
from billing.engine.statement import ValueOfWork
from common.money import ZERO
from common.periods import Span

T = TypeVar("T")
QUARTERS_ACROSS_TABLE_2 = 4
QUARTERS_ACROSS_TABLE_4 = 8
FIGURES_ACROSS = 4


def chunks(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


class Row(NamedTuple):
    label: str
    cells: list[Decimal | None]
    total: Decimal


class BillRow(NamedTuple):
    bill: RaBill
    cells: list[Decimal]


def ra_bill_table(case: Case) -> tuple[list[str], list[BillRow]]:
    """From each RA bill's face to what it brings to R, with only the columns that the clause uses."""
    rule = case.rules.r
    bills = [b for b in case.ra_bills if min((w.date for w in b.work), default=b.date) <= case.through]
    rows = []
    columns: dict[str, Decimal] = {}
    for bill in sorted(bills, key=lambda bill: bill.date):
        extra = sum((work.amount for work in bill.work if work.extra), ZERO)
        if rule.basis == "gross_less_deductions":
            columns = {
                "Gross": bill.gross_amount,
                "Less CPOH": bill.cpoh,
                "Less tender premium": bill.premium,
                "Less reimbursables": bill.reimbursables,
                "Net": bill.gross_less_deductions,
            }
        else:
            columns = {"Work measured": bill.measured}
            if not rule.extra_items:
                columns |= {"Less extra items": extra, "Net": bill.measured - extra}
        if rule.secured_advance:
            net = columns.pop("Net", bill.measured) + bill.advance_granted - bill.advance_recovered
            columns |= {
                "Advance granted": bill.advance_granted,
                "Advance recovered": bill.advance_recovered,
                "Net": net,
            }
        rows.append(BillRow(bill, list(columns.values())))
    return list(columns), rows


class PeriodValue(NamedTuple):
    parts: list[ValueOfWork]
    total: Decimal


def values_by_period(statement: Statement) -> list[PeriodValue]:
    runs = (list(run) for _, run in groupby(statement.values, key=lambda row: (row.period, row.standing)))
    return [PeriodValue(run, sum((row.value for row in run), ZERO)) for run in runs]


class Table4Part(NamedTuple):
    quarters: Sequence[Span]
    rows: list[Row]
    totals: list[Decimal]
    total: Decimal


def table_4(statement: Statement) -> list[Table4Part]:
    values: dict[str, dict[Span, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for row in statement.values:
        values[row.ra_bill][row.period] += row.value
    parts = []
    for quarters in chunks(sorted({row.period for row in statement.values}), QUARTERS_ACROSS_TABLE_4):
        rows = [
            _row(bill, [by.get(q) for q in quarters])
            for bill, by in values.items()
            if set(by) & set(quarters)
        ]
        totals = _column_totals(rows, len(quarters))
        parts.append(Table4Part(quarters, rows, totals, sum(totals, ZERO)))
    return parts


class Table2Part(NamedTuple):
    months: list[date]
    rows: list[Row]  # Each total is the activity's whole amount.
    monthly: list[Decimal]
    quarterly: list[tuple[Span, Decimal]]


def table_2(paper: Paper, case: Case) -> list[Table2Part]:
    activities = [(f"{a.number}. {a.name}", a.values) for a in paper.plan] or [
        ("The whole work", case.plan or {})
    ]
    planned = sorted({month for _, values in activities for month in values})
    if not planned:
        return []
    timeline = timeline_of(case)
    grid = sorted({timeline.period("quarter", month) for month in Span(planned[0], planned[-1]).months()})
    parts = []
    for quarters in chunks(grid, QUARTERS_ACROSS_TABLE_2):
        months = [month for quarter in quarters for month in quarter.months()]
        rows = [Row(name, [by.get(m) for m in months], sum(by.values(), ZERO)) for name, by in activities]
        monthly = _column_totals(rows, len(months))
        quarterly = [(q, sum(three, ZERO)) for q, three in zip(quarters, chunks(monthly, 3), strict=True)]
        parts.append(Table2Part(months, rows, monthly, quarterly))
    return parts


def _row(label: str, cells: list[Decimal | None]) -> Row:
    return Row(label, cells, sum((cell or ZERO for cell in cells), ZERO))


def _column_totals(rows: list[Row], width: int) -> list[Decimal]:
    return [sum((row.cells[column] or ZERO for row in rows), ZERO) for column in range(width)]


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

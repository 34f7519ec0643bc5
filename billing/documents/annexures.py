"""The tables behind a bill's component sheets: RA bills, R, the plan, and the figures used."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby, zip_longest
from typing import Any, NamedTuple, TypeVar

from billing.documents.means import Means, means_taken
from billing.documents.particulars import Particulars, PlannedActivity
from billing.documents.sheets import series_name
from billing.engine import Case, Statement
from billing.engine.case import RaBill
from billing.engine.figures import Quote, without_repeats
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
SERIES_ACROSS, PRICES_ACROSS = 6, 3


def chunks(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


class RaBillRow(NamedTuple):
    bill: RaBill
    cells: list[Decimal | None]
    books: str = ""  # Its MB numbers and pages.


def ra_bill_table(case: Case) -> tuple[list[str], list[RaBillRow]]:
    """From each RA bill's own total to its R, with a column for each step that some bill has."""
    bills, timeline = bills_to_date(case), timeline_of(case)
    steps = [
        {step.column: step.amount for step in steps_to_r(b, case.rules, timeline, case.taken_out)}
        for b in bills
    ]
    columns = [column for column in COLUMNS if any(column in row for row in steps)]
    return columns, [
        RaBillRow(bill, [*map(row.get, columns)]) for bill, row in zip(bills, steps, strict=True)
    ]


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
    runs = (
        list(run)
        for _, run in groupby(statement.values, key=lambda row: (row.period, row.work_class, row.standing))
    )
    return [PeriodValue(run, sum((row.value for row in run), ZERO)) for run in runs]


def plan_tables(particulars: Particulars, case: Case) -> dict[str, list[dict[str, Any]]]:
    """The sheets of Tables 2 and 4, as the contract's own pages build them."""
    quarters = Quarters.under(case.rules, timeline_of(case))
    activities = particulars.plan or [
        PlannedActivity(number=1, name="The whole work", values=case.plan or {})
    ]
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
    series: list[tuple[str, list[list[Cited]]]]  # A name, its months' figures, and its dated prices.
    sources: list[str]
    means: list[Means]

    @property
    def by_month(self) -> list[tuple[list[str], list[tuple[date, list[Cited | None]]]]]:
        """Tables of months by series."""
        columns = [
            (name, {one.quote.at: one for one in months}) for name, (months, _) in self.series if months
        ]
        return [
            (
                [name for name, _cells in some],
                [
                    (month, [cells.get(month) for _name, cells in some])
                    for month in sorted({month for _name, cells in some for month in cells})
                ],
            )
            for some in chunks(columns, SERIES_ACROSS)
        ]

    @property
    def by_day(self) -> list[tuple[str, list[tuple[Cited | None, ...]]]]:
        """A table for each series of prices, which reads down its columns."""
        return [
            (name, list(zip_longest(*chunks(prices, math.ceil(len(prices) / PRICES_ACROSS)))))
            for name, (_months, prices) in self.series
            if prices
        ]


def figures_used(case: Case, statement: Statement) -> FiguresUsed:
    used = FiguresUsed([], [], means_taken(case, statement))
    for key, quotes in groupby(statement.quotes(), key=lambda quote: quote.series):
        months: list[Cited] = []
        prices: list[Cited] = []
        for quote in without_repeats(quotes):
            if quote.source and quote.source.name not in used.sources:
                used.sources.append(quote.source.name)
            cited = months if quote.monthly and not quote.until else prices
            cited.append(Cited(quote, used.sources.index(quote.source.name) + 1 if quote.source else None))
        used.series.append((series_name(case, key), [months, prices]))
    return used

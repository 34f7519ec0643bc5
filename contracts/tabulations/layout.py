"""What the four tables have in common: some columns, a total, and a value for each month or quarter."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import groupby
from typing import Literal, NamedTuple, Self

from django.utils.translation import gettext as _

from common.money import ZERO, grouped, plain, rupees
from common.periods import Span, financial_year, show_day
from contracts.models import Contract

BRIEF_LETTERS = 120
LETTERS_BESIDE_A_YEAR = 36
MONTHS_A_SHEET = 12
MONTHS_IN_USUAL_TYPE = 6
YEARS_BESIDE_ITEMS = 6

Cell = str | int | Decimal | None
Kind = Literal["short", "text", "number", "money"]


class Heading(NamedTuple):
    label: str
    kind: Kind = "short"
    names_row: bool = True  # Repeated on each year's sheet.


class Period(NamedTuple):
    span: Span
    label: str
    quarter: Span


@dataclass(frozen=True)
class Row:
    """Among a table's `totals`, a row has one cell: its label."""

    cells: Sequence[Cell]
    values: Mapping[Span, Decimal]
    amount: Decimal | None = None  # Where it is not the sum of the values.
    url: str = ""

    @property
    def total(self) -> Decimal:
        return sum(self.values.values(), ZERO) if self.amount is None else self.amount


@dataclass(frozen=True)
class Tabulation:
    name: str
    title: str
    particulars: Sequence[tuple[str, str]]
    headings: Sequence[Heading]
    total_heading: str
    periods_heading: str
    periods: Sequence[Period]
    rows: Sequence[Row]
    totals: Sequence[Row]
    notes: Sequence[str] = field(default_factory=list)
    quarterly: bool = False  # The last of the totals is also summed by quarter.
    total_last: bool = False
    periods_that_fit: int = MONTHS_IN_USUAL_TYPE  # On an A4 page, beside the other columns.

    @property
    def size(self) -> int:
        return (len(self.rows) + len(self.totals)) * (len(self.headings) + 1 + len(self.periods))

    @property
    def print_size(self) -> str:
        """Its class on paper: many months need smaller type."""
        if not self.total_heading:
            return "year"
        return "whole-year" if self.quarterly and len(self.periods) > MONTHS_IN_USUAL_TYPE else ""

    @property
    def fingerprint(self) -> str:
        """Changes with any figure."""
        figures = [
            (plain(row.total), [(str(span.first), plain(v)) for span, v in sorted(row.values.items()) if v])
            for row in (*self.rows, *self.totals)
        ]
        return hashlib.sha256(repr(figures).encode()).hexdigest()

    def quarters(self) -> list[tuple[Span, int, Decimal]]:
        """Each quarter, the number of its columns, and its total."""
        values = self.totals[-1].values
        runs = [(quarter, list(run)) for quarter, run in groupby(self.periods, lambda p: p.quarter)]
        return [(q, len(run), sum((values.get(p.span, ZERO) for p in run), ZERO)) for q, run in runs]

    def sheets(self) -> Iterator[Self]:
        """For paper. A wide table becomes a summary by financial year, and then a sheet for each year."""
        if len(self.periods) <= self.periods_that_fit:
            yield self
            return
        by_year = groupby(self.periods, lambda period: financial_year(period.quarter.first))
        years = {year: list(periods) for year, periods in by_year}
        yield self._by_year(years if len(years) <= YEARS_BESIDE_ITEMS else {})
        if len(self.periods) <= MONTHS_A_SHEET:
            years = {_("in detail"): list(self.periods)}
        for year, periods in years.items():
            yield self._only(year, periods)

    def _by_year(self, years: dict[str, list[Period]]) -> Self:
        spans = {year: Span(run[0].span.first, run[-1].span.last) for year, run in years.items()}

        def summed(row: Row, label: str = "") -> Row:
            values = {
                spans[year]: sum((row.values.get(period.span, ZERO) for period in run), ZERO)
                for year, run in years.items()
            }
            return Row([label] if label else row.cells, values, row.total)

        last_label = _("Yearly distribution") if self.quarterly else ""
        return replace(
            self,
            periods_heading=_("By year, in ₹; the sheets that follow give the detail"),
            periods=[Period(span, span.label, span) for span in spans.values()],
            rows=[summed(row) for row in self.rows],
            totals=[*map(summed, self.totals[:-1]), summed(self.totals[-1], last_label)],
            quarterly=False,
        )

    def _only(self, year: str, periods: list[Period]) -> Self:
        kept = [n for n, heading in enumerate(self.headings) if heading.names_row]
        rows = [
            Row([brief(str(row.cells[n]), LETTERS_BESIDE_A_YEAR) for n in kept], row.values)
            for row in self.rows
            if any(row.values.get(period.span) for period in periods)
        ]
        return replace(
            self,
            title=f"{self.title}: {year}",
            particulars=[],
            headings=[self.headings[n] for n in kept],
            total_heading="",
            periods=periods,
            rows=rows,
            totals=[row for row in self.totals if row.values],
            notes=[],
        )


def particulars_of(contract: Contract) -> list[tuple[str, str]]:
    period = {"start": show_day(contract.start), "end": show_day(contract.completion)}
    return [
        (_("Name of work"), contract.name),
        (_("Contract package no."), contract.package_number or contract.agreement_number),
        (_("Contract amount"), rupees(contract.value)),
        (_("Contract period"), _("%(start)s to %(end)s") % period),
    ]


def signatories_of(contract: Contract) -> list[str]:
    """Who signs a table in ink. The ACM and the IPIU are posts of circular 40's forms alone."""
    if contract.rules.work_plan_forms:
        officers = [_("Sign of ACM / DCM, DSC"), _("AEn, contract in-charge"), _("EE and Head of IPIU")]
    else:
        officers = [_("Assistant Engineer"), _("Executive Engineer")]
    return [_("Signature of Contractor"), *officers]


def premium_label(percent: Decimal) -> str:
    return (_("Tender discount, %s%%") if percent < 0 else _("Tender premium, %s%%")) % grouped(abs(percent))


def brief(description: str, letters: int = BRIEF_LETTERS) -> str:
    words = " ".join(description.split())
    return words if len(words) <= letters else words[: letters - 1].rstrip() + "…"

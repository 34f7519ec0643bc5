"""A statement as a grid of periods by components, and each component's figures against its base."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from billing.documents.sheets import Sheet
from billing.engine import Case, Line, Statement
from billing.engine.statement import held_in
from billing.queries.amounts import work_by_period
from billing.queries.subject import percent
from common import charts
from common.money import ZERO, grouped, round_half_up
from common.periods import Span, month_of


@dataclass(frozen=True)
class Cell:
    sheet: Sheet
    lines: list[Line]
    ra_bill_ids: Mapping[str, int]

    @property
    def workings(self) -> list[tuple[Line, list[tuple[str, int | None]]]]:
        """Each line with its RA bills, and the id of each that still exists."""
        return [(line, [(n, self.ra_bill_ids.get(n)) for n in line.ra_bills]) for line in self.lines]

    @property
    def amount(self) -> Decimal:
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def provisional(self) -> bool:
        return any(line.provisional for line in self.lines)

    @property
    def held(self) -> Decimal:
        return held_in(self.lines)


@dataclass(frozen=True)
class Row:
    period: Span
    work: Decimal
    cells: list[Cell]

    @property
    def total(self) -> Decimal:
        return sum((cell.amount for cell in self.cells), ZERO)


def grid_of(
    case: Case, statement: Statement, sheets: Sequence[Sheet], ra_bill_ids: Mapping[str, int]
) -> list[Row]:
    """Where components have periods of different lengths, a row is the longest."""
    work = work_by_period(case, statement)
    spans = {line.span for line in statement.lines} | {period for period, _value in work}
    if any(span == month_of(span.first) for span in spans):
        spans |= {month_of(span.first) for span in spans if span.last <= month_of(span.first).last}
    row_of: dict[Span, Span] = {}
    row = None
    for span in sorted(spans, key=lambda span: (span.first, -span.days)):
        row = row_of[span] = row if row and span.last <= row.last else span
    values: dict[Span, Decimal] = defaultdict(Decimal)
    for period, value in work:
        values[row_of[period]] += value
    lines: dict[tuple[Span, int], list[Line]] = defaultdict(list)
    for n, sheet in enumerate(sheets):
        for line in sheet.lines:
            lines[row_of[line.span], n].append(line)
    return [
        Row(
            period,
            values[period],
            [Cell(sheet, lines[period, n], ra_bill_ids) for n, sheet in enumerate(sheets)],
        )
        for period in dict.fromkeys(row_of.values())
    ]


def chart_of(sheet: Sheet) -> SafeString | None:
    figures = {(line.caught_up or line.span).first: line.current for line in sheet.lines if line.current}
    if not (figures and sheet.base):
        return None
    points = sorted((day, round_half_up(figure.value)) for day, figure in figures.items())
    base, latest = round_half_up(sheet.base.value) or sheet.base.value, points[-1][1]
    words = {"name": sheet.name, "size": percent(latest - base, base)}
    if latest == base:
        title = _("%(name)s: at its base") % words
    else:
        title = (
            _("%(name)s: %(size)s above base") if latest > base else _("%(name)s: %(size)s below base")
        ) % words
    return charts.line_chart(
        title,
        [charts.Line(_("Latest %s") % grouped(latest), points)],
        guides=[charts.Guide(_("Base %s") % grouped(base), base)],
        marks=[charts.Marks(_("Provisional"), [point for point in points if figures[point[0]].provisional])],
        small=True,
    )

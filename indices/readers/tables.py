"""Every layout but the WPI's own: the Labour Bureau's, RBI's, price lists, orders and our templates."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial

from django.utils.translation import gettext as _

from common.sheets import Marking, RowKind, SheetError, column_letter, heading_key, to_text
from indices.checks import check_when
from indices.issues import Issue, Quote, Quotes, When
from indices.models import Series, Source
from indices.readers.body import Body, FigureRow
from indices.readers.clues import GENERAL, Section, spaced
from indices.readers.dates import is_a_date, unmarked
from indices.readers.figure_columns import FigureColumns
from indices.readers.naming import ROW_LABELS, Labels, Namer, settle_source
from indices.readers.reading import Question, Reading, add_quote, check_magnitude, read_quote
from indices.readers.shape import Shape
from indices.readers.whens import Whens
from indices.readers.wpi import check_code
from indices.readers.wpi_base import Item
from indices.sources import RBI, SOURCE_DEFAULTS

STATUSES = {"": False, "final": False, "f": False, "provisional": True, "prov": True, "p": True}
FIGURE_KEYS = {"value", "day", "month", "year", "until", "status"}
ROWS_NAMED = 10
IssueKey = tuple[str, str, date | None]


@dataclass(eq=False)
class SheetRates:
    """What one sheet gives, before it is known whether the sheet is wanted."""

    marking: Marking
    shapes: list[Shape]
    reading: Reading
    issues: dict[IssueKey, Issue] = field(default_factory=dict)
    wpi_items: list[tuple[str, Item]] = field(default_factory=list)
    cells: dict[tuple[int, When], tuple[int, int]] = field(default_factory=dict)  # Where each figure stands.
    clashes: list[tuple[Quotes, When]] = field(default_factory=list)
    question: Question | None = None

    def read(self, known: dict[tuple[str, str, str], Series]) -> None:
        sections: dict[int, Section] = defaultdict(Section)  # By the block's first column.
        for row in range(len(self.marking.sheet.rows)):  # Until it is found to be something else.
            self.marking.mark(row, RowKind.HEADING)
        for shape in self.shapes:
            reader = _TableReader(shape, self, known, sections[shape.block.start])
            reader.read()
            sections[shape.block.start] = reader.body.section
        for quotes, when in self.clashes:
            quotes.pop(when, None)
        for issue in self.issues.values():
            issue.listed = {identity: one for identity, one in issue.listed.items() if one.quotes}
            self.marking.count += sum(len(one.quotes) for one in issue.listed.values())
        read = {row for row, column in self.cells.values() if (row, column) not in self.marking.cells}
        for row in self.marking.faults.keys() - read:
            self.marking.mark(row, RowKind.UNREADABLE)


class _TableReader:
    def __init__(
        self, shape: Shape, rates: SheetRates, known: dict[tuple[str, str, str], Series], section: Section
    ) -> None:
        self.shape, self.rates, self.known = shape, rates, known
        self.reading, self.marking = rates.reading, rates.marking
        self.table, self.sheet = shape.table, shape.table.sheet
        self.marking.mark(shape.marks.top, RowKind.HEADING)
        self._mark_columns()
        self.body = Body(shape, self.marking, self.reading, section)
        keys = {"dataflow", "item", "grade"} & self.table.positions.keys()
        products = {row.text(key) for row in self.body.rows for key in keys}
        products |= {f"{row.section.grade} {row.section.fuel}" for row in self.body.rows}
        words = " ".join([*(shape.headings[n] for n in shape.block), *sorted(products)[:200]])
        bases = {row.text("base") or row.section.base for row in self.body.rows}
        self.source = settle_source(
            self.reading, " ".join(shape.titles), words, set(self.table.positions), bases
        )
        self.namer = Namer(self.reading, self.source, shape.titles)
        self.whens = Whens(self.body, self.marking, self.reading, self.source)
        self.quote_in = cache(partial(read_quote, decimal_comma=self.sheet.decimal_comma))
        self.label_keys = [key for key in self.table.positions if key not in FIGURE_KEYS]
        self.series: dict[Labels, Series] = {}
        self.homes: dict[tuple[object, ...], tuple[Series, Quotes]] = {}
        self.added: dict[int, list[int]] = {}
        self.gaps = 0

    def read(self) -> None:
        rows = self._dated(self._general(self._monthly(self.body.rows)))
        if not self.shape.is_across:
            self._settle_columns(rows)
        elif self.shape.months and SOURCE_DEFAULTS[self.source].frequency == Series.Frequency.DATED:
            self._leave_monthly_columns()
        self._mark_columns()
        for column, reason in sorted(self.shape.unread.items()):
            words = {
                "letter": column_letter(column),
                "heading": self.shape.headings[column][:40],
                "why": reason,
            }
            self.shape.marks.reasons[column] = _("Column %(letter)s (“%(heading)s”): %(why)s") % words
            self.reading.note(
                _("Column %(letter)s (“%(heading)s”) has numbers, but was left out. %(why)s.") % words
            )
        for row in rows:
            for column in self.shape.columns:
                self._read_figure(row, column)
            self.reading.check_size(len(self.known), len(self.rates.issues))
        if self.gaps:
            self.reading.note(_("Cells with NA, a dash or 0, which give no figure: %s.") % self.gaps)
        if self.sheet.month_first:
            self.reading.note(_("The file's dates can only be month first, and were read so."))

    def _mark_columns(self) -> None:
        marks = self.shape.marks
        marks.roles = {n: role for n, role in marks.roles.items() if n not in self.shape.block}
        marks.roles |= {n: key for key, n in self.table.positions.items() if key != "value"}
        marks.roles |= dict.fromkeys(self.shape.columns, "value")

    def _settle_columns(self, rows: list[FigureRow]) -> None:
        columns = FigureColumns(self.shape, self.source, self.marking)
        columns.settle()
        self.added = columns.added
        if columns.chosen == self.shape.columns[:1] == self.shape.columns and self.reading.answers.place:
            self.shape.named = False
        alike = defaultdict(list)
        for column in (
            self.shape.columns
            if rows and len(self.shape.columns) > 1 and not self.reading.answers.series
            else ()
        ):
            try:
                alike[self.namer.series(self._labels(rows[0], column)).identity].append(column)
            except ValueError:
                continue  # Its rows will say what is wrong.
        for twins in alike.values():
            columns.choose_one(twins)

    def _leave_monthly_columns(self) -> None:
        """Among the days of a price list, a column headed by a month holds that month's average."""
        days = [n for n in self.shape.columns if self.whens.names_a_day(self.table.headings[n])]
        if days:
            self.shape.unread |= {
                n: _("It is for a whole month") for n in self.shape.columns if n not in days
            }
            self.shape.columns = days

    def _leave(self, rows: list[FigureRow], unwanted: list[FigureRow], reason: str) -> list[FigureRow]:
        gone = {row.index for row in unwanted if row.index not in self.marking.chosen_rows}
        for index in gone:
            if self.shape.block.start or self.shape.block.stop < self.sheet.width:
                self.marking.cells |= {(index, column): reason for column in self.shape.block}
            else:
                self.marking.mark(index, RowKind.LEFT_OUT, reason)
        if gone:
            numbers = ", ".join(str(n + 1) for n in sorted(gone)[:ROWS_NAMED]) + ", …" * (
                len(gone) > ROWS_NAMED
            )
            where = f" (“{self.sheet.name}”)" if self.sheet.name else ""
            self.reading.note(
                _("%(reason)s, so these rows were left out: %(rows)s.")
                % {"reason": reason, "rows": numbers + where}
            )
        return [row for row in rows if row.index not in gone]

    def _monthly(self, rows: list[FigureRow]) -> list[FigureRow]:
        longer = [
            row
            for row in rows
            if heading_key(row.cell("frequency")) not in ("", "m", "monthly", "d", "daily")
        ]
        return self._leave(rows, longer, _("The figure is for a whole quarter or year"))

    def _general(self, rows: list[FigureRow]) -> list[FigureRow]:
        """The clauses follow the general index, and not that of food or housing."""
        key = next((key for key in ("group", "item", "grade") if key in self.table.positions), "")
        if self.source != Source.CPI_IW or not key:
            return rows
        groups = list(dict.fromkeys(row.text(key) for row in rows))
        general = [group for group in groups if GENERAL.fullmatch(spaced(group))]
        if not general and (len(groups) > 1 or key == "group") and any(groups):
            choices = {group: group for group in groups[:30] if group}
            general = [
                self.marking.require(Question("answer", _("Which of these is the general index?"), choices))
            ]
        others = [row for row in rows if general and row.text(key) not in general]
        return self._leave(rows, others, _("It is not the general index"))

    def _dated(self, rows: list[FigureRow]) -> list[FigureRow]:
        """Where most rows have no date, something else is wrong, and each is a fault."""
        undated = [row for row in rows if self.whens.is_missing(row)]
        says_so = all(row.cell(self.whens.key) for row in undated)  # "NA", as against an empty cell.
        is_few = 2 * len(undated) < len(rows) + says_so
        return self._leave(rows, undated, _("There is no date")) if is_few else rows

    def _read_figure(self, row: FigureRow, column: int) -> None:
        place = (row.index, column)
        try:
            if (quote := self._quote(row, column)) is None:
                self.gaps += row.cells[column] is not None
                self.marking.cells[place] = _("0 means no figure")
                return
            alike = (column, row.section, *(row.cell(key) for key in self.label_keys))
            if alike not in self.homes:  # A daily price list names the same few series thousands of times.
                series = self._series(row, column)
                self.homes[alike] = series, self._issue(row, series).quotes_for(series)
            series, quotes = self.homes[alike]
            when = self.whens.of(row, column, series)
            check_when(series, when)
            check_magnitude(series, quote.value)
            self._add(
                series, quotes, when, Quote(quote.value, True) if self._provisional(row) else quote, place
            )
        except Question:
            raise
        except (ValueError, SheetError) as fault:
            error = fault if isinstance(fault, SheetError) else self.sheet.error(*place, str(fault))
            if error.messages[0] not in self.marking.faults.get(row.index, []):
                self.marking.add_fault(row.index, error)
            self.marking.cells[place] = _("It cannot be read")

    def _quote(self, row: FigureRow, column: int) -> Quote | None:
        quote = self.quote_in(row.cells[column])
        for allowance in self.added.get(column, []) if quote else []:
            if quote and (more := self.quote_in(row.cells[allowance])):
                quote = Quote(quote.value + more.value)
        return quote

    def _add(self, series: Series, quotes: Quotes, when: When, quote: Quote, place: tuple[int, int]) -> None:
        """Of two figures that disagree, neither is taken."""
        first = self.rates.cells.setdefault((id(quotes), when), place)
        try:
            add_quote(quotes, when, quote, series)
        except ValueError as fault:
            self.rates.clashes.append((quotes, when))
            self.marking.cells[first] = _("Row %s gives another figure for it") % (place[0] + 1)
            raise ValueError(
                f"{fault} {_('The other is in row %s. Neither is taken.') % (first[0] + 1)}"
            ) from None
        if first != place:
            self.marking.cells[place] = _("It repeats an earlier figure")

    def _labels(self, row: FigureRow, column: int) -> Labels:
        words = {key: " ".join(to_text(unmarked(row.cell(key))).split())[:300] for key in ROW_LABELS}
        words["publisher"] = RBI if row.cell("dataflow") else words["publisher"]
        heading = "" if is_a_date(self.table.headings[column]) else self.shape.headings[column][:300]
        return Labels(heading, self.shape.named, section=row.section._replace(year="", dated=""), **words)

    def _series(self, row: FigureRow, column: int) -> Series:
        flow = row.text("dataflow")
        if flow and "cpiiw" not in heading_key(flow):
            raise row.error("dataflow", _("this is not RBI's table of CPI-IW."))
        labels, answers = self._labels(row, column), self.reading.answers
        if labels not in self.series:
            if answers.series and self.series and labels.naming != next(iter(self.series)).naming:
                raise Question(
                    "series", _("The file holds more than one series, so none can be chosen for it.")
                )
            if "place" in self.table.positions and not answers.place:
                row.need("place", labels.place)
            series = self.namer.series(labels)
            if series.source == Source.WPI and not answers.series:
                check_code(row, series.base)
                self.rates.wpi_items.append(
                    (series.base, Item(series.code, labels.item, None, self.sheet.place(row.index)))
                )
            self.series[labels] = self.known.setdefault(series.identity, series)
        return self.series[labels]

    def _provisional(self, row: FigureRow) -> bool:
        status = STATUSES.get(heading_key(row.cell("status")))
        if status is None:
            raise row.error("status", _("write “provisional” or “final”."))
        return status

    def _issue(self, row: FigureRow, series: Series) -> Issue:
        """A table of several orders makes a publication of each."""
        answers = self.reading.answers
        publisher = (
            series.publisher
            or row.text("publisher")
            or answers.publisher
            or SOURCE_DEFAULTS[self.source].publisher
        )
        reference = row.text("reference") or answers.reference or self.reading.name
        key = (publisher or _("Publisher not stated"), reference, row.day("dated") or answers.dated)
        return self.rates.issues.setdefault(
            key, Issue(self.source, *key, confirmed_until=answers.confirmed_until)
        )

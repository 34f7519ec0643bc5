"""Every layout but the WPI's own: the Labour Bureau's, RBI's, price lists, orders and our templates."""

from collections.abc import Sequence
from datetime import date
from functools import cache, partial

from django.utils.translation import gettext as _

from common.sheets import (
    Problems,
    Row,
    Sheet,
    column_letter,
    heading_key,
    is_absent,
    to_month,
    to_text,
)
from common.sheets.cells import is_mid_month
from indices.checks import check_when
from indices.issues import Issue, Quote, Quotes, When, when_of
from indices.models import Series, Source, Unit
from indices.readers.naming import Labels, Namer, settle_source
from indices.readers.reading import (
    Question,
    Reading,
    add_quote,
    check_magnitude,
    is_aside,
    mark_latest_provisional,
    read_quote,
    title_of,
)
from indices.readers.shapes import Shape, find_shapes
from indices.readers.wpi import check_code
from indices.readers.wpi_base import Item, settle_base
from indices.sources import HABITS, RBI

STATUSES = {"": False, "final": False, "f": False, "provisional": True, "prov": True, "p": True}
FIGURE_KEYS = {"value", "day", "month", "year", "until", "status"}


def read_tables(sheets: Sequence[Sheet], reading: Reading) -> None:
    problems = Problems()
    issues: dict[tuple[str, str, date | None], Issue] = {}
    known: dict[tuple[str, str, str], Series] = {}
    readers = [
        _TableReader(shape, reading, issues, known) for shape in find_shapes(sheets, reading.answers.layout)
    ]
    for reader in readers:
        reader.read(problems)
    problems.raise_any()
    _check_bases(reading, [item for reader in readers for item in reader.wpi_items])
    unmarked = all("status" not in reader.table.positions for reader in readers)
    for issue in reading.issues:
        if issue.source == Source.WPI and unmarked and not reading.answers.final:
            mark_latest_provisional(issue)
            reading.note(_("Its latest two months are provisional until a later issue confirms them."))


class _TableReader:
    def __init__(
        self,
        shape: Shape,
        reading: Reading,
        issues: dict[tuple[str, str, date | None], Issue],
        known: dict[tuple[str, str, str], Series],
    ) -> None:
        self.shape, self.reading, self.issues, self.known = shape, reading, issues, known
        self.table, self.sheet = shape.table, shape.table.sheet
        self.headings = [to_text(cell) for cell in self.table.headings]
        title = title_of(self.sheet, self.table.first_row - 1)
        keys = {"dataflow", "item", "grade"} & self.table.positions.keys()
        products = {row.text(key) for row in self.table.rows() for key in keys}
        words = " ".join([*self.headings, *sorted(products)[:200]])
        self.source = settle_source(reading, title, words, set(self.table.positions))
        self.namer = Namer(reading, self.source, title)
        self.quote_in = cache(partial(read_quote, decimal_comma=self.sheet.decimal_comma))
        self.series: dict[Labels, Series] = {}
        self.label_columns = [n for key, n in self.table.positions.items() if key not in FIGURE_KEYS]
        self.homes: dict[tuple[object, ...], tuple[Series, Quotes]] = {}
        self.gaps = 0
        self.wpi_items: list[tuple[str, Item]] = []
        self.months: dict[object, date | None] = {}
        if (column := self.table.positions.get("month", self.table.positions.get("day"))) is not None:
            run = list({row.cells[column] for row in self.table.rows()})
            self.months = dict(zip(run, self.sheet.months(run), strict=True))

    def read(self, problems: Problems) -> None:
        for column in self.shape.unread:
            self.reading.note(
                _("Column %(letter)s (“%(heading)s”) has numbers, but was left out.")
                % {"letter": column_letter(column), "heading": self.headings[column][:40]}
            )
        for row in self.table.rows():
            if is_aside(row):
                continue
            if heading_key(row.cell("frequency")) not in ("", "m", "monthly", "d", "daily"):
                self.reading.note(_("Rows for whole quarters or years were left out."))
                continue
            with problems:
                for column in self.shape.columns:
                    self._read_figure(row, column)
            self.reading.check_size(len(self.known))
        if self.gaps:
            self.reading.note(_("Cells with NA, a dash or 0, which give no figure: %s.") % self.gaps)
        if self.sheet.month_first:
            self.reading.note(_("The file's dates can only be month first, and were read so."))

    def _read_figure(self, row: Row, column: int) -> None:
        try:
            if (quote := self.quote_in(row.cells[column])) is None:
                self.gaps += row.cells[column] is not None
                return
            alike = (column, *(row.cells[position] for position in self.label_columns))
            if alike not in self.homes:  # A daily price list names the same few series thousands of times.
                series = self._series(row, column)
                self.homes[alike] = series, self._issue(row, series).quotes_for(series)
            series, quotes = self.homes[alike]
            when = self._when(row, column, series)
            check_when(series, when)
            check_magnitude(series, quote.value)
            quote = Quote(quote.value, True) if self._provisional(row) else quote
            add_quote(quotes, when, quote, series)
        except ValueError as fault:
            raise self.sheet.error(row.index, column, str(fault)) from None

    def _series(self, row: Row, column: int) -> Series:
        flow = row.text("dataflow")
        if flow and "cpiiw" not in heading_key(flow):
            raise row.error("dataflow", _("this is not RBI's table of CPI-IW."))
        words = {key: " ".join(row.text(key).split())[:300] for key in Labels._fields[2:]}
        words["publisher"] = RBI if flow else words["publisher"]
        labels = Labels(self.headings[column][:300], self.shape.named, **words)
        if labels not in self.series:
            if self.reading.answers.series and self.series and labels[:7] != next(iter(self.series))[:7]:
                raise Question(
                    "series", _("The file holds more than one series, so none can be chosen for it.")
                )
            if "place" in self.table.positions and not self.reading.answers.place:
                row.need("place", labels.place)
            series = self.namer.series(labels)
            self.series[labels] = self.known.setdefault(series.identity, series)
            if series.source == Source.WPI and not self.reading.answers.series:
                check_code(row, series.base)
                self.wpi_items.append(
                    (series.base, Item(series.code, labels.item, None, self.sheet.place(row.index)))
                )
        return self.series[labels]

    def _when(self, row: Row, column: int, series: Series) -> When:
        positions = self.table.positions
        if series.is_dated:
            if column in self.shape.months:
                return when_of(row.need("day", self.sheet.day(self.table.first_row - 1, column)))
            if "day" not in positions and "month" not in positions:
                raise ValueError(_("a price needs the day on which it took effect, not just a month."))
            key = "day" if "day" in positions else "month"
            return when_of(row.need(key, row.day(key)))
        if column in self.shape.months:
            return when_of(self.shape.months[column])
        if column in self.shape.month_numbers:
            return when_of(self._month_in_year(row, str(self.shape.month_numbers[column])))
        if not is_absent(row.cell("until")):
            key = "day" if "day" in positions else "month"
            return When(row.need(key, row.day(key)), row.day("until"))
        if "month" in positions and not (is_absent(row.cell("month")) and "day" in positions):
            month = self.months[row.cell("month")]
            if month is None and "year" in positions:
                month = self._month_in_year(row, row.need("month", row.text("month")))
            return when_of(month or row.need("month", row.month("month")))
        return when_of(self._month_from_day(row, series))

    def _month_in_year(self, row: Row, month: str) -> date:
        year = row.need("year", row.text("year")).removesuffix(".0")
        try:
            return row.need("month", to_month(f"{month.removesuffix('.0')} {year}"))
        except ValueError as fault:
            raise row.error("month" if len(year) == 4 and year.isdigit() else "year", str(fault)) from None

    def _month_from_day(self, row: Row, series: Series) -> date:
        month = self.months.get(row.cell("day")) or row.need("day", row.month("day"))
        if series.unit != Unit.INDEX and is_mid_month(row.cell("day"), month_first=self.sheet.month_first):
            raise row.error(
                "day", _("this series has one rate a month. Give the month, or a fixed rate's last day.")
            )
        return month

    def _provisional(self, row: Row) -> bool:
        status = STATUSES.get(heading_key(row.cell("status")))
        if status is None:
            raise row.error("status", _("write “provisional” or “final”."))
        return status

    def _issue(self, row: Row, series: Series) -> Issue:
        """A table of several orders makes a publication of each."""
        answers = self.reading.answers
        publisher = (
            series.publisher or row.text("publisher") or answers.publisher or HABITS[self.source].publisher
        )
        reference = row.text("reference") or answers.reference or self.reading.name
        key = (publisher or _("Publisher not stated"), reference, row.day("dated") or answers.dated)
        if key not in self.issues:
            self.issues[key] = Issue(self.source, *key, confirmed_until=answers.confirmed_until)
            self.reading.issues.append(self.issues[key])
        return self.issues[key]


def _check_bases(reading: Reading, wpi_items: list[tuple[str, Item]]) -> None:
    listed = [one for issue in reading.issues for one in issue.listed.values()]
    chosen, bases = reading.answers.base, sorted({one.series.base for one in listed})
    if chosen and listed and chosen not in bases:
        words = _("The file is on base %s.") % ", ".join(bases) if bases[-1] else _("Prices have no base.")
        raise Question("base", words)
    for base in {base for base, _item in wpi_items}:
        months = [when.at for one in listed if one.series.base == base for when in one.quotes]
        settle_base([item for on, item in wpi_items if on == base], months, base)

"""The month or the day of each figure: from its row, its heading, or the title."""

import re
from contextlib import suppress
from datetime import date
from functools import cached_property
from itertools import pairwise

from django.utils.translation import gettext as _

from common.periods import show_day, show_month
from common.sheets import Cell, Marking, Question, is_absent, to_month, to_text
from common.sheets.cells import is_mid_month
from indices.issues import When, when_of
from indices.models import Series, Source, Unit
from indices.readers import dates
from indices.readers.body import Body, FigureRow
from indices.readers.reading import Reading


class Whens:
    """For one table. Raises ValueError or SheetError for a row's fault, and Question for the table's."""

    def __init__(self, body: Body, marking: Marking, reading: Reading, source: str) -> None:
        self.body, self.marking, self.reading, self.source = body, marking, reading, source
        self.shape, self.sheet, self.positions = body.shape, marking.sheet, body.table.positions
        self.key = "day" if "day" in self.positions else "month"

    def is_missing(self, row: FigureRow) -> bool:
        """The row gives no date at all, as against one that is mistyped."""
        if self.key not in self.positions or self.shape.years:
            return False
        cells = [row.cell(key) for key in ("day", "month")]
        return not any(
            (re.search(r"\d", to_text(cell)) and not to_text(cell).startswith("#"))
            or dates.month_number(cell)
            for cell in cells
        )

    def names_a_day(self, cell: Cell) -> bool:
        with suppress(ValueError):
            return bool(dates.day_of(cell, month_first=self.sheet.month_first))
        return False

    def of(self, row: FigureRow, column: int, series: Series) -> When:
        shape = self.shape
        if shape.is_undated:
            return when_of(self._titled(row, series))
        if series.is_dated:
            if column in shape.months:
                return when_of(self._day(shape.table.headings[column]))
            if shape.is_across:
                raise ValueError(_("a price needs the day on which it took effect, not just a month."))
            return when_of(self._own_day(row, self.key))
        if column in shape.months:
            return when_of(shape.months[column])
        if column in shape.month_numbers:
            return when_of(self._in_year(row, row.cell("year"), shape.month_numbers[column]))
        if column in shape.years:
            return when_of(self._in_year(row, shape.years[column], self._month_number(row)))
        if not is_absent(row.cell("until")):
            return When(self._own_day(row, self.key), self._own_day(row, "until"))
        key = "month" if not is_absent(row.cell("month")) else self.key
        return when_of(self._own_month(row, key, series))

    def _own_day(self, row: FigureRow, key: str) -> date:
        cell = _needed(row, key)
        try:
            return self._day(cell)
        except ValueError as fault:
            raise row.error(key, str(fault)) from None

    def _day(self, cell: Cell) -> date:
        day = dates.day_of(cell, month_first=self.sheet.month_first)
        if day is None:
            raise ValueError(_("this figure has no date."))
        return _swap(day) if self._is_month_first else day

    @cached_property
    def _is_month_first(self) -> bool:
        shape = self.shape
        cells = [shape.table.headings[n] for n in shape.months] or list(
            dict.fromkeys(row.cell(self.key) for row in self.body.rows)
        )
        if self.sheet.month_first or not dates.could_be_month_first(
            cells, changes_daily=self.source == Source.DIESEL
        ):
            return False
        days: list[date] = []
        for cell in cells[:4]:
            with suppress(ValueError):
                days += filter(None, [dates.day_of(cell)])
        choices = {
            "month-first": _("The month: %s")
            % ", ".join(f"{_swap(d).day} {show_month(_swap(d))}" for d in days),
            "day-first": _("The day: %s") % ", ".join(f"{day.day} {show_month(day)}" for day in days),
        }
        question = Question(
            "answer", _("The dates can be read in two ways. Which comes first in them?"), choices
        )
        return self.marking.require(question) == "month-first"

    def _own_month(self, row: FigureRow, key: str, series: Series) -> date:
        cell = dates.unmarked(_needed(row, key))
        if key == "month" and dates.month_number(cell):
            return self._in_year(row, row.cell("year"), self._month_number(row))
        if (
            key == "day"
            and series.unit != Unit.INDEX
            and not self._swapped(cell)
            and is_mid_month(cell, month_first=self.sheet.month_first)
        ):
            raise row.error(
                key, _("this series has one rate a month. Give the month, or a fixed rate's last day.")
            )
        if month := self._months.get(cell):
            return month
        try:
            named = dates.months_in([to_text(cell)])
            return (
                named[0]
                if len(named) == 1
                else row.need(key, to_month(cell, month_first=self.sheet.month_first))
            )
        except ValueError as fault:
            raise row.error(key, str(fault)) from None

    @cached_property
    def _months(self) -> dict[Cell, date | None]:
        key = "month" if "month" in self.positions else "day"
        run = list({dates.unmarked(row.cell(key)) for row in self.body.rows})
        return dict(zip(run, self.sheet.months(run), strict=True))

    def _swapped(self, cell: Cell) -> bool:
        """Whether the run of months has shown that 04/01/2023 is April."""
        with suppress(ValueError):
            return self._months.get(cell) not in (None, to_month(cell, month_first=self.sheet.month_first))
        return False

    def _month_number(self, row: FigureRow) -> int:
        if number := dates.month_number(row.cell("month")):
            return number
        raise row.error("month", _("“%s” is not a month.") % row.text("month")[:40])

    def _in_year(self, row: FigureRow, cell: Cell, month: int) -> date:
        cell = cell or row.section.year or ("year" not in self.positions and self._titled_year) or None
        if not (found := dates.year_of(cell)):
            raise row.error(
                "year" if "year" in self.positions else "month", _("give the year, as 2026 or 2026-27.")
            )
        year, is_financial = found
        start = self._first_month or dates.APRIL
        if is_financial and self._first_month != dates.APRIL and not self._says_financial:
            message = _("%(place)s: is “%(year)s” the financial year, from April to March?")
            words = {
                "place": self.sheet.place(self.body.rows[0].index, self.positions.get("year")),
                "year": to_text(cell),
            }
            self.marking.require(Question("answer", message % words, {"april-to-march": _("Yes")}))
        if is_financial:
            return date(year + (month < dates.APRIL), month, 1)
        if not self._wraps:
            return date(year, month, 1)
        return date(
            year
            + {"year-begins": month < start, "year-ends": -(month >= start), "calendar-year": 0}[
                self._which_year
            ],
            month,
            1,
        )

    @cached_property
    def _order(self) -> list[tuple[Cell, int | None]]:
        """The months in the table's own order, each with its row's year."""
        if self.shape.month_numbers:
            return [(None, number) for number in self.shape.month_numbers.values()]
        return [
            (row.cell("year") or row.section.year, dates.month_number(row.cell("month")))
            for row in self.body.rows
        ]

    @cached_property
    def _first_month(self) -> int | None:
        return self._order[0][1]

    @cached_property
    def _wraps(self) -> bool:
        """January follows December within one year, and is not the start of another place's run."""
        is_whole = self._first_month == 1
        return not is_whole and any(a == (b[0], 12) and b[1] == 1 for a, b in pairwise(self._order))

    @cached_property
    def _says_financial(self) -> bool:
        words = " ".join([*self.shape.titles, *self.shape.headings])
        return bool(re.search(r"(?i)financial|fiscal|\bf\.? ?y\b", words))

    @cached_property
    def _which_year(self) -> str:
        cells = [
            *self.shape.years.values(),
            *(row.cell("year") for row in self.body.rows[:1]),
            self._titled_year,
        ]
        year, start = (
            next((found[0] for cell in cells if (found := dates.year_of(cell))), 2024),
            self._first_month or 1,
        )
        choices = {
            choice: _("%(first)s to %(last)s")
            % {"first": show_month(date(first, start, 1)), "last": show_month(date(first + 1, start - 1, 1))}
            for choice, first in (("year-begins", year), ("year-ends", year - 1))
        }
        choices["calendar-year"] = _("All within %s") % year
        message = _("The months run on past December. What does the year %s cover?") % year
        return self.marking.require(Question("answer", message, choices))

    @cached_property
    def _titled_year(self) -> str:
        text = re.sub(r"(?i)base\D{0,12}\d{4}(-\d\d)?|\d{4}(-\d\d)? ?= ?100", "", " ".join(self.shape.titles))
        years = set(re.findall(r"(?<![\d./-])(?:19|20)\d\d(?:[-–]\d\d)?(?![\d./-])", text))
        if effective := self.reading.answers.effective:
            return str(effective.year)
        if len(years) != 1 and "year" not in self.positions and not self.shape.years:
            raise Question(
                "effective", _("The table's months have no year. Give any day of the year that they are in.")
            )
        return min(years, default="")

    def _titled(self, row: FigureRow, series: Series) -> date:
        answers = self.reading.answers
        sections = dates.days_in_force([row.section.dated])[0] or dates.months_in([row.section.dated])
        day = (
            sections[0]
            if sections and row.section.dated
            else answers.effective or self._title_date(series.is_dated)
        )
        if not series.is_dated and series.unit != Unit.INDEX and is_mid_month(day):
            raise Question(
                "effective", _("This series has one rate a month. Give the first day of the table's month.")
            )
        return day if series.is_dated else day.replace(day=1)

    def _title_date(self, is_dated: bool) -> date:
        dated, show = self.reading.answers.dated, show_day if is_dated else show_month
        for lines in (self.shape.titles, self.body.notes):
            likely, others = dates.days_in_force(lines)
            found = likely if is_dated else dates.months_in(lines) or likely
            if len(found) > 1 and dated in found:
                found = [dated]
            if len(found) == 1:
                self.reading.note(_("The date, %s, comes from the table's title or notes.") % show(found[0]))
                return found[0]
            if found or (others and not dated):
                choices = {show_day(day): show_day(day) for day in found or others}
                raise Question("effective", _("From which day do these figures apply?"), choices)
        if dated and is_dated:
            self.reading.note(
                _("The table has no date, so its prices apply from the date of issue, %s.") % show(dated)
            )
            return dated
        raise Question("effective", _("The table has no date. From which day do its figures apply?"))


def _needed(row: FigureRow, key: str) -> Cell:
    row.need(key, "" if is_absent(row.cell(key)) else row.text(key))
    return row.cell(key)


def _swap(day: date) -> date:
    return date(day.year, day.day, day.month)

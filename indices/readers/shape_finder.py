"""Whether a row is the headings of a table of rates, and which of its columns is which."""

import re
from datetime import date

from django.utils.translation import gettext as _

from common.sheets import (
    Cell,
    Sheet,
    Table,
    heading_key,
    to_text,
)
from common.sheets.cells import is_figure, month_named
from common.sheets.choices import LEFT_OUT
from common.sheets.review import TableMarks
from common.sheets.table import numbers_the_columns
from indices.readers.clues import sources_named
from indices.readers.columns import NAMING, by_contents, by_heading
from indices.readers.dates import is_a_date, unmarked, year_of
from indices.readers.reading import looks_like_a_figure, month_headings, title_lines
from indices.readers.shape import Shape

SAMPLE_ROWS = 40
_NO_FIGURES = re.compile(
    r"(s|sl|sr|serial)?(no|number)?|repyear.*|remarks?|notes?|.*weight|commwt|id|unnamed\d*"
)


class ShapeFinder:
    """The table, if there is one, that has a row for its headings."""

    def __init__(self, sheet: Sheet, top: int, end: int, block: range, chosen: dict[int, str]) -> None:
        self.found = Shape(Table(sheet, top + 1, {}), block, end)
        self.positions = self.found.table.positions
        self.chosen = {n: key for n, key in chosen.items() if n in block}
        self.cells = [unmarked(cell) if n in block else None for n, cell in enumerate(sheet.rows[top])]
        body = sheet.rows[top + 1 : end]
        body[:3] = [row for row in body[:3] if not numbers_the_columns(row)]
        self.sample = [row for row in body[:SAMPLE_ROWS] if any(looks_like_a_figure(row[n]) for n in block)]
        self.figured = {n for n in block if any(map(_is_a_number, (row[n] for row in body)))}

    def shape(self) -> Shape | None:
        shape = self.found
        self.positions |= by_heading(self.cells, self.figured.__contains__)
        if not (self.positions or self.chosen or self._may_be_rates()):
            return None
        self._add_labels()
        labels = {n for key, n in self.positions.items() if key != "value"}
        free = [n for n in shape.block if n not in labels and self.chosen.get(n) != LEFT_OUT]
        numeric = [n for n in free if n in self.figured and (n in self.chosen or not self._is_serial(n))]
        shape.unread = {n: _("As chosen") for n in self.figured if self.chosen.get(n) == LEFT_OUT}
        self._find_dates_across(free)
        if shape.is_across:
            self.positions.pop("value", None)
            undated = [n for n in numeric if n not in shape.columns and n > shape.columns[0]]
            shape.unread |= dict.fromkeys(undated, _("Its heading is no date"))
            return shape if self.figured & set(shape.columns) else None
        shape.columns = sorted({*numeric, *(n for key, n in self.positions.items() if key == "value")})
        is_headed = any(self.cells[n] or n in self.chosen for n in shape.columns)
        return shape if is_headed and (self.chosen or self._is_a_table()) else None

    def _may_be_rates(self) -> bool:
        table = self.found.table
        has_dates = any(is_a_date(cell) or year_of(cell) for cell in self.cells)
        return has_dates or bool(sources_named(" ".join(title_lines(table.sheet, table.first_row))))

    def _add_labels(self) -> None:
        """By what the columns hold, and then as a person has chosen."""
        for column in self.found.block:
            if column not in (*self.figured, *self.positions.values(), *self.chosen) and (
                key := by_contents([row[column] for row in self.sample], self.positions)
            ):
                self.positions[key] = column
        labels = {n: LEFT_OUT if key == "value" else key for n, key in self.chosen.items()}
        self.positions = self.found.table.positions = TableMarks(0, labels).overrule(self.positions)
        if "value" in self.chosen.values():
            self.positions.pop("value", None)

    def _is_serial(self, column: int) -> bool:
        return bool(self.cells[column] and _NO_FIGURES.fullmatch(heading_key(self.cells[column])))

    def _find_dates_across(self, free: list[int]) -> None:
        shape, cells, keys = self.found, self.cells, self.positions.keys()
        if keys & {"day", "month"}:
            if "month" in keys and "year" not in keys:
                shape.years = {n: cells[n] for n in free if year_of(cells[n])}
        elif numbers := {n: number for n in free if (number := month_named(to_text(cells[n])))}:
            shape.month_numbers = numbers
            for column in (n for n in free if n < min(numbers)):
                if any(year_of(row[column]) for row in self.sample):
                    self.positions.setdefault("year", column)
        else:
            headed = month_headings(shape.table.sheet, shape.table.first_row - 1)
            months = {n: month for n, month in headed.items() if n in free}
            is_plain = len(months) > 1 and all(is_a_date(cells[n]) for n in months)
            shape.months = months if is_plain or keys & NAMING else {}
            texts = [n for n in free if n not in self.figured and any(row[n] for row in self.sample)]
            if is_plain and texts and not keys & NAMING:
                self.positions["place"] = texts[-1]
        shape.columns = list(shape.years or shape.month_numbers or shape.months)

    def _is_a_table(self) -> bool:
        """Not a date beside its label, as "Date: 01-04-2026" is above a table."""
        if any(isinstance(c, date) or re.fullmatch(r"[\d\s./:-]+", to_text(c)) for c in self.cells if c):
            return False
        shape, table = self.found, self.found.table
        if shape.is_undated:
            first_rows = table.sheet.rows[table.first_row : table.first_row + 4]
            has_figures = any(is_figure(unmarked(row[n])) for row in first_rows for n in shape.columns)
            return has_figures and bool(self.positions.keys() & NAMING)
        dated = [n for key, n in self.positions.items() if key in ("day", "month")]
        return not self.sample or any(row[n] is not None for n in dated for row in self.sample)


def _is_a_number(cell: Cell) -> bool:
    return cell is not None and looks_like_a_figure(cell) and not is_a_date(cell)

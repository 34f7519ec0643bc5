"""Finding the tables of a sheet that is not the WPI's own. They may stand below each other, or side by side.

A table has its dates down a column, or across its headings, or else one date in its title.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise

from django.utils.translation import gettext as _

from common.sheets import Cell, Layout, Marking, Row, Table, TableNotFound, heading_key, is_absent, to_text
from common.sheets.cells import is_figure, month_named
from common.sheets.choices import LEFT_OUT
from common.sheets.review import TableMarks
from common.sheets.table import HEADING_ROWS, likely_headings, match_headings
from indices.readers.clues import sources_named
from indices.readers.columns import COLUMNS, NAMING, by_contents, by_heading
from indices.readers.dates import is_a_date, unmarked, year_of
from indices.readers.reading import looks_like_a_figure, month_headings, title_lines

SAMPLE_ROWS = 40
_NO_FIGURES = re.compile(
    r"(s|sl|sr|serial)?(no|number)?|repyear.*|remarks?|notes?|.*weight|commwt|id|unnamed\d*"
)


@dataclass
class Shape:
    table: Table
    block: range  # Its columns.
    end: int  # The row below its last.
    columns: list[int] = field(default_factory=list)  # Those with figures.
    months: dict[int, date] = field(default_factory=dict)  # The month that heads each,
    month_numbers: dict[int, int] = field(default_factory=dict)  # or its month within each row's year,
    years: dict[int, Cell] = field(default_factory=dict)  # or the year of each row's month.
    unread: dict[int, str] = field(default_factory=dict)  # Other columns with figures, and why.
    named: bool = False  # Each one's heading names its series.
    titles: list[str] = field(default_factory=list)
    marks: TableMarks = field(default_factory=lambda: TableMarks(0, {}))

    @property
    def is_across(self) -> bool:
        return bool(self.months or self.month_numbers or self.years)

    @property
    def is_undated(self) -> bool:
        return not self.is_across and not {"day", "month"} & self.table.positions.keys()

    def rows(self) -> Iterator[Row]:
        for index in range(self.table.first_row, self.end):
            if any(
                cell is not None for cell in self.table.sheet.rows[index][self.block.start : self.block.stop]
            ):
                yield Row(self.table, index)

    @cached_property
    def headings(self) -> list[str]:
        """With the words that stand over or under them: a grade above its depots, or a unit below."""
        table, rows = self.table, self.table.sheet.rows
        headings = [to_text(unmarked(cell)) for cell in table.headings]
        if self.is_across:
            return headings
        if table.first_row > 1 and _heads_groups(rows[table.first_row - 2], self):
            headings = _joined(_spread(rows[table.first_row - 2], self.columns), headings)
        below = rows[table.first_row] if table.first_row < self.end else []
        lower = {n: below[n] for n in self.columns if below and not is_absent(below[n])}
        is_words = all(
            isinstance(c, str) and not looks_like_a_figure(c) and c[0] != "#" for c in lower.values()
        )
        if lower and is_words and not any(is_a_date(below[n]) for n in self.block):
            upper = _spread(list(headings), self.columns)
            headings = _joined(upper, [to_text(lower.get(n)) for n in range(len(headings))])
        return headings


def shapes_of(marking: Marking, layout: Layout | None) -> list[Shape]:
    sheet = marking.sheet
    if layout:
        marks = marking.add_table(max(layout["first_row"] - 1, 0))
        table = Table(sheet, layout["first_row"], marks.overrule(layout["positions"]))
        if "value" not in table.positions:
            raise TableNotFound(_("Say which column has the figure."))
        whole = Shape(table, range(sheet.width), len(sheet.rows), [table.positions["value"]], marks=marks)
        whole.titles = title_lines(sheet, marks.top)
        return [whole]
    tops = _heading_rows(marking)
    shapes = []
    for top, end in pairwise([*tops, len(sheet.rows)]):
        marks = marking.add_table(top)
        found = _shapes_at(marking, top, end, marks.chosen)
        for shape in found:
            shape.marks, shape.titles = marks, _titles(shape, found, tops[0])
        shapes += found
    return shapes


def _heading_rows(marking: Marking) -> list[int]:
    rows, first = marking.sheet.rows, _first_table(marking)
    if first is None:
        is_marked = marking.choices.columns_of(marking.number, 0)
        return [likely_headings(marking.sheet, COLUMNS)] if is_marked else []
    tops = [first.table.first_row - 1]
    labels = {key: n for key, n in first.table.positions.items() if key in (*NAMING, "day", "month", "year")}
    for top in range(first.table.first_row + 1, len(rows)):
        if rows[top] != rows[tops[-1]] and _may_be_headings(rows[top]) and top not in marking.chosen_rows:
            repeats = any(rows[top][n] and rows[top][n] == rows[tops[0]][n] for n in labels.values())
            is_headed = repeats or labels.keys() & match_headings(rows[top], COLUMNS)
            found = _shapes_at(marking, top, len(rows), {}) if is_headed else []
            tops += [top] if found and (first.is_undated or not found[0].is_undated) else []
    return tops


def _first_table(marking: Marking) -> Shape | None:
    """One with dates, if there is one. Of the rows above its figures, that with most known headings."""
    rows, found = marking.sheet.rows, list[Shape]()
    for top in range(min(len(rows), HEADING_ROWS)):
        if _may_be_headings(rows[top]):
            found += _shapes_at(marking, top, len(rows), {})[:1]
        elif any(map(is_figure, rows[top])) and not all(shape.is_undated for shape in found):
            break
    dated = [shape for shape in found if not shape.is_undated]
    return max(
        dated,
        key=lambda shape: len(_known(shape.table.headings) - {"value"}),
        default=found[0] if found else None,
    )


def _known(cells: list[Cell]) -> set[str]:
    return set(by_heading(cells, lambda _column: False))


def _may_be_headings(cells: list[Cell]) -> bool:
    # A day that has lost its format is a number of five digits, and may head a column.
    figures = [cell for cell in cells if cell is not None and is_figure(cell) and not year_of(cell)]
    is_days = len(figures) > 1 and all(re.fullmatch(r"[345]\d{4}|20\d{4}", to_text(cell)) for cell in figures)
    if is_days:
        return bool(match_headings(cells, COLUMNS).keys() & NAMING)
    return sum(cell is not None for cell in cells) > 1 and all(map(is_a_date, figures))


def _shapes_at(marking: Marking, top: int, end: int, chosen: dict[int, str]) -> list[Shape]:
    cells = marking.sheet.rows[top]
    shapes = (_shape(marking, top, end, block, chosen) for block in _blocks(cells))
    return [shape for shape in shapes if shape]


def _blocks(cells: list[Cell]) -> list[range]:
    """A new table begins where the first heading that is no figure's comes again."""
    keys = [min(_known([cell]), default="") if isinstance(cell, str) else "" for cell in cells]
    labels = [n for n, key in enumerate(keys) if key in (*NAMING, "day", "month", "year")]
    starts = [n for n in labels if keys[n] == keys[labels[0]]]
    if any(all(n in labels or cells[n] is None for n in range(a, b)) for a, b in pairwise(starts)):
        return [range(len(cells))]
    return [range(a, b) for a, b in pairwise([0, *starts[1:], len(cells)])]


def _shape(marking: Marking, top: int, end: int, block: range, chosen: dict[int, str]) -> Shape | None:
    sheet = marking.sheet
    cells = [unmarked(cell) if n in block else None for n, cell in enumerate(sheet.rows[top])]
    body = sheet.rows[top + 1 : end]
    sample = [row for row in body[:SAMPLE_ROWS] if any(looks_like_a_figure(row[n]) for n in block)]
    figured = {n for n in block if any(looks_like_a_figure(row[n]) and not is_a_date(row[n]) for row in body)}
    positions = by_heading(cells, figured.__contains__)
    across = any(is_a_date(cell) or year_of(cell) for cell in cells)
    if not (positions or chosen or across or sources_named(" ".join(title_lines(sheet, top + 1)))):
        return None
    texts = [n for n in block if n not in figured and n not in positions.values() and n not in chosen]
    for column in texts:
        if key := by_contents([row[column] for row in sample], positions):
            positions[key] = column
    mine = {n: key for n, key in chosen.items() if n in block}
    if "value" in mine.values():
        positions.pop("value", None)
    labels = TableMarks(top, {n: LEFT_OUT if key == "value" else key for n, key in mine.items()}).overrule(
        positions
    )
    shape = Shape(Table(sheet, top + 1, labels), block, end)
    taken = {n for key, n in labels.items() if key != "value"}
    shape.unread = {n: _("As chosen") for n in figured if mine.get(n) == LEFT_OUT}
    free = [n for n in block if n not in taken and mine.get(n) != LEFT_OUT]
    numeric = [
        n
        for n in free
        if n in figured and (n in mine or not (cells[n] and _NO_FIGURES.fullmatch(heading_key(cells[n]))))
    ]
    if _dates_across(shape, cells, free, [n for n in texts if n in free and any(row[n] for row in sample)]):
        shape.table.positions.pop("value", None)
        shape.unread |= {
            n: _("Its heading is no date") for n in numeric if n not in shape.columns and n > shape.columns[0]
        }
        return shape if figured & set(shape.columns) else None
    # A date beside its label, as "Date: 01-04-2026" above a table, is no row of headings.
    if not chosen and any(
        isinstance(c, date) or re.fullmatch(r"[\d\s./:-]+", to_text(c)) for c in cells if c
    ):
        return None
    shape.columns = sorted({*numeric, *(n for key, n in labels.items() if key == "value")})
    if shape.is_undated and not (chosen or (labels.keys() & NAMING and _begins_at_once(shape))):
        return None
    has_dates = (
        shape.is_undated
        or any(row[n] is not None for key, n in labels.items() if key in ("day", "month") for row in sample)
        or not sample
    )
    return shape if has_dates and any(cells[n] or n in mine for n in shape.columns) else None


def _dates_across(shape: Shape, cells: list[Cell], free: list[int], texts: list[int]) -> bool:
    """Fills in the shape, if its headings are months, days or years."""
    table, keys = shape.table, shape.table.positions.keys()
    if keys & {"day", "month"}:
        shape.years = {
            n: cells[n] for n in free if year_of(cells[n]) and "month" in keys and "year" not in keys
        }
        shape.columns = list(shape.years)
    elif numbers := {n: number for n in free if (number := month_named(to_text(cells[n])))}:
        years = [n for n in free if n < min(numbers) and any(year_of(row.cells[n]) for row in shape.rows())]
        if years and "year" not in keys:
            table.positions["year"] = years[0]
        shape.month_numbers, shape.columns = numbers, list(numbers)
    else:
        months = month_headings(table.sheet, table.first_row - 1)
        shape.months = {n: month for n, month in months.items() if n in free}
        is_plain = len(shape.months) > 1 and all(is_a_date(cells[n]) for n in shape.months)
        if not keys & NAMING and is_plain and texts:
            table.positions["place"] = texts[-1]
        if not keys & NAMING and not is_plain:
            shape.months = {}
        shape.columns = list(shape.months)
    return shape.is_across


def _begins_at_once(shape: Shape) -> bool:
    rows = shape.table.sheet.rows[shape.table.first_row : shape.table.first_row + 4]
    return any(is_figure(unmarked(row[n])) for row in rows for n in shape.columns)


def _titles(shape: Shape, beside: list[Shape], top: int) -> list[str]:
    """Of tables side by side, each has its own title where a row has one over each."""
    sheet = shape.table.sheet
    lines = [sheet.name]
    for cells in sheet.rows[:top]:
        over_each = all(any(cells[n] for n in other.block) for other in beside)
        lines.append(
            " ".join(
                to_text(cells[n]) for n in (shape.block if over_each else range(sheet.width)) if cells[n]
            )
        )
    if len(beside) == 1 and top and _heads_groups(sheet.rows[top - 1], shape):
        lines.pop()
    return [line[:1000] for line in lines if line]


def _heads_groups(cells: list[Cell], shape: Shape) -> bool:
    """Two or more short headings over the figures, the first over their first column."""
    over = [n for n in shape.block if cells[n] is not None and n not in shape.table.positions.values()]
    is_words = all(
        isinstance(c := cells[n], str) and len(c) < 40 and not is_a_date(c) and ":" not in c for n in over
    )
    return (
        not shape.is_across
        and len(over) > 1
        and over[0] == shape.columns[0]
        and set(over) <= set(shape.columns)
        and is_words
    )


def _spread(cells: list[Cell], columns: list[int]) -> list[str]:
    """A merged cell holds its text in its first column only."""
    texts = [to_text(cell) for cell in cells]
    for before, column in pairwise(columns):
        texts[column] = texts[column] or texts[before]
    return texts


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    return [f"{over} {under}".strip() for over, under in zip(upper, lower, strict=True)]

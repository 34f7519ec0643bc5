"""A table of rates. Its dates run down a column or across its headings, or else one is in its title."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise

from common.sheets import Cell, Row, Table, is_absent, to_text
from common.sheets.review import TableMarks
from common.sheets.table import numbers_the_columns
from indices.readers.dates import is_a_date, unmarked
from indices.readers.reading import looks_like_a_figure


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
            cells = self.table.sheet.rows[index]
            is_filled = any(cell is not None for cell in cells[self.block.start : self.block.stop])
            if is_filled and not numbers_the_columns(cells):
                yield Row(self.table, index)

    @cached_property
    def headings(self) -> list[str]:
        """With the words that stand over or under them: a grade above its depots, or a unit below."""
        table, rows = self.table, self.table.sheet.rows
        headings = [to_text(unmarked(cell)) for cell in table.headings]
        if self.is_across:
            return headings
        if table.first_row > 1 and heads_groups(rows[table.first_row - 2], self):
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


def heads_groups(cells: list[Cell], shape: Shape) -> bool:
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

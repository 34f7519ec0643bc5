"""Finding a table by its headings, among title rows and on any sheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import TypedDict, TypeVar

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from common.sheets.cells import Cell, heading_key, to_text
from common.sheets.choices import RowKind
from common.sheets.errors import SheetError, TableNotFound
from common.sheets.sheet import Sheet, column_letter

T = TypeVar("T")
_COLUMN_NUMBER = re.compile(r"[-(\[]?(\d\d?)[.)\]]*(\s*[=(].{0,12})?")
HEADING_ROWS = 100  # How far down a sheet its headings are looked for.


@dataclass(frozen=True)
class Column:
    """A column that an importer wants. `names` are its other headings, best first; "rate*" is a prefix."""

    key: str
    label: StrOrPromise
    names: Sequence[str] = ()
    required: bool = True

    def rank(self, spellings: tuple[str, str]) -> int | None:
        """How well a heading fits, 0 being best. Its spellings are with and without any bracketed part."""
        names = [self.key, str(self.label), *self.names]
        for rank, name in enumerate(names):
            key = heading_key(name)
            if key and key in spellings:
                return rank if key == spellings[0] else len(names) + rank
        prefixes = [heading_key(name) for name in names if name.endswith("*")]
        return next(
            (2 * len(names) + n for n, key in enumerate(prefixes) if spellings[0].startswith(key)), None
        )


class Layout(TypedDict):
    """A person's answer to "which column is which". Everything counts from 0."""

    sheet: int
    first_row: int
    positions: dict[str, int]


@dataclass
class Table:
    sheet: Sheet
    first_row: int  # The row below the headings.
    positions: dict[str, int]
    chosen: dict[int, RowKind] = field(default_factory=dict)  # The marks that a person gave to rows.

    @property
    def headings(self) -> list[Cell]:
        return self.sheet.rows[self.first_row - 1] if self.first_row else [None] * self.sheet.width

    def rows(self) -> Iterator["Row"]:
        """Without blank rows, the headings where a print repeats them, and rows that a person left out."""
        headings, blank = self.headings, [None] * self.sheet.width
        for index in range(self.first_row, len(self.sheet.rows)):
            cells = self.sheet.rows[index]
            if cells != headings and cells != blank and self.chosen.get(index, RowKind.ITEM) == RowKind.ITEM:
                yield Row(self, index)


@dataclass(slots=True)
class Row:
    """Reads by a column's key. A column that the table lacks reads as empty."""

    table: Table
    index: int

    @property
    def cells(self) -> list[Cell]:
        return self.table.sheet.rows[self.index]

    @property
    def is_note(self) -> bool:
        """One cell of words and nothing else: a footer, or a heading within the table."""
        filled = [cell for cell in self.cells if cell is not None and self.index not in self.table.chosen]
        return len(filled) == 1 and isinstance(filled[0], str) and any(c.isalpha() for c in filled[0])

    def cell(self, key: str) -> Cell:
        return self.cells[self.table.positions[key]] if key in self.table.positions else None

    def text(self, key: str) -> str:
        return to_text(self.cell(key))

    def number(self, key: str) -> Decimal | None:
        return (
            None if self.cell(key) is None else self.table.sheet.number(self.index, self.table.positions[key])
        )

    def day(self, key: str) -> date | None:
        return None if self.cell(key) is None else self.table.sheet.day(self.index, self.table.positions[key])

    def month(self, key: str) -> date | None:
        return (
            None if self.cell(key) is None else self.table.sheet.month(self.index, self.table.positions[key])
        )

    def need(self, key: str, value: T | None) -> T:
        """`row.need("rate", row.number("rate"))` refuses an empty cell."""
        if value is None or value == "":
            raise self.error(key, _("this cell must be filled in."))
        return value

    def error(self, key: str | None, message: str) -> SheetError:
        return self.table.sheet.error(self.index, self.table.positions.get(key or ""), message)


def find_table(sheets: Sequence[Sheet], columns: Sequence[Column], layout: Layout | None = None) -> Table:
    """The table that a person pointed out, or else the first of those with most of the columns."""
    if layout:
        return Table(sheets[layout["sheet"]], layout["first_row"], layout["positions"])
    tables = find_tables(sheets, columns)
    if not tables:
        raise no_table(columns)
    return max(tables, key=lambda table: (not table.sheet.hidden, len(table.positions)))


def no_table(columns: Sequence[Column]) -> TableNotFound:
    wanted = ", ".join(f"“{column.label}”" for column in columns if column.required)
    return TableNotFound(_("No row has the headings %s.") % wanted)


def find_tables(sheets: Sequence[Sheet], columns: Sequence[Column]) -> list[Table]:
    """At most one for each sheet."""
    required = {column.key for column in columns if column.required}
    tables = []
    for sheet in sheets:
        found = [
            Table(sheet, index + 1, positions)
            for index, cells in enumerate(sheet.rows[:HEADING_ROWS])
            if (positions := match_headings(cells, columns)) and required <= positions.keys()
        ]
        if found:
            tables.append(max(found, key=lambda table: len(table.positions)))
            _refuse_twins(tables[-1], required)
    return tables


def match_headings(cells: Sequence[Cell], columns: Sequence[Column]) -> dict[str, int]:
    """Where each column stands in a row of headings. The best fits are settled first, then the leftmost."""
    fits = []
    for position, cell in enumerate(cells):
        if isinstance(cell, str) and len(cell) < 300 and any(c.isalpha() for c in cell):
            spellings = heading_key(cell), heading_key(re.sub(r"[(\[].*", "", cell, flags=re.DOTALL))
            ranks = ((column.rank(spellings), column.key) for column in columns)
            fits += [(rank, position, key) for rank, key in ranks if rank is not None]
    positions: dict[str, int] = {}
    for _rank, position, key in sorted(fits):
        if key not in positions and position not in positions.values():
            positions[key] = position
    return positions


def likely_headings(sheet: Sheet, columns: Sequence[Column]) -> int:
    """The first row with most known headings, or else the first of the fullest."""

    def promise(index: int) -> tuple[int, int]:
        cells = sheet.rows[index]
        filled = sum(cell is not None for cell in cells)
        return len(match_headings(cells, columns)) if filled > 1 else 0, filled

    return max(range(min(len(sheet.rows), HEADING_ROWS)), key=promise)


def numbers_the_columns(cells: Sequence[Cell]) -> bool:
    """The row 1, 2, 3… that forms print below their headings."""
    counted = []
    for cell in (cell for cell in cells if cell is not None):
        if not (number := _COLUMN_NUMBER.fullmatch(to_text(cell))):
            return False
        counted.append(int(number[1]))
    is_plain = len(counted) > 3 or counted == [1, 2, 3]
    return is_plain and counted[0] == 1 and counted == sorted(set(counted)) and counted[-1] <= 60


def _refuse_twins(table: Table, required: set[str]) -> None:
    """Two columns of different numbers under one heading are for a person to choose between."""
    keys = [heading_key(cell) for cell in table.headings]
    body = table.sheet.rows[table.first_row :]
    for key in required:
        chosen = table.positions[key]
        for twin in (n for n, other in enumerate(keys) if other == keys[chosen]):
            if twin not in table.positions.values() and any(
                row[twin] != row[chosen] and to_text(row[twin])[:1].isdigit() for row in body
            ):
                message = _("column %s has the same heading, so it is not clear which is meant.")
                place = table.sheet.place(table.first_row - 1, chosen)
                raise TableNotFound(f"{place}: {message % column_letter(twin)}")

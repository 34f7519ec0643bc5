"""A page of the user's own sheet, with its marks, for `common/sheet_grid.html`."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.money import grouped, plain, round_half_up
from common.sheets.account import reasons_in
from common.sheets.cells import Cell, is_figure, to_text
from common.sheets.choices import LEFT_OUT, RowKind
from common.sheets.review import Mark, Marking, TableMarks
from common.sheets.sheet import column_letter
from common.sheets.table import Column

ROWS_A_PAGE, COLUMNS_A_PAGE = 100, 24
ROW_KINDS: dict[str, StrOrPromise] = {
    RowKind.ITEM: _("Item"),
    RowKind.HEADING: _("Heading"),
    RowKind.TOTAL: _("Total"),
    RowKind.TAX: _("Tax or percentage"),
    RowKind.WORKING: _("Working"),
    RowKind.LEFT_OUT: _("Left out"),
}


@dataclass(frozen=True)
class Importer:
    """What the preview offers as marks."""

    columns: Sequence[Column]
    item: StrOrPromise = ROW_KINDS[RowKind.ITEM]  # What a row that is read is called.
    row_kinds: Sequence[str] = (RowKind.ITEM, RowKind.HEADING, RowKind.TOTAL, RowKind.LEFT_OUT)
    found_only: Sequence[Column] = ()  # Columns that the reader knows, but that nobody can choose.


class Select(NamedTuple):
    name: str
    options: list[tuple[str, StrOrPromise]]  # The first is the mark that stands.
    chosen: bool


class GridCell(NamedTuple):
    text: str
    classes: str
    span: int = 1


def filled_rows(marking: Marking) -> list[int]:
    return [row for row, cells in enumerate(marking.sheet.rows) if cells.count(None) < len(cells)]


def grid_of(marking: Marking, importer: Importer, rows_page: str, columns_page: str) -> dict[str, Any]:
    tables = marking.tables or [TableMarks(0, marking.choices.columns_of(marking.number, 0))]
    rows = Paginator(filled_rows(marking), ROWS_A_PAGE).get_page(rows_page)
    columns = Paginator(_filled_columns(marking), COLUMNS_A_PAGE).get_page(columns_page)
    kinds = {kind: importer.item if kind == RowKind.ITEM else ROW_KINDS[kind] for kind in importer.row_kinds}
    roles = {column.key: column.label for column in importer.columns} | {LEFT_OUT: ROW_KINDS[LEFT_OUT]}
    names = roles | {column.key: column.label for column in importer.found_only}
    first = int(len(tables) > 1 and not tables[0].roles)  # A letterhead has no columns of its own.
    blocks: dict[int, dict[str, Any]] = {}
    for row in rows:
        number = max(sum(table.top <= row for table in tables) - 1, first)
        table = tables[number]
        if number not in blocks:
            selects = [
                _select(
                    f"column:{marking.number}:{number}:{n}",
                    names.get(table.roles.get(n, ""), roles[LEFT_OUT]),
                    table.chosen.get(n),
                    roles,
                )
                for n in columns
            ]
            blocks[number] = {
                "columns": list(zip(map(column_letter, columns), selects, strict=True)),
                "rows": [],
            }
        mark = marking.rows.get(row, Mark(RowKind.LEFT_OUT))
        label = (ROW_KINDS | kinds).get(mark.kind, _("Cannot be read"))
        blocks[number]["rows"].append(
            {
                "number": row + 1,
                "kind": mark.kind,
                "select": _select(f"row:{marking.number}:{row}", label, marking.chosen_rows.get(row), kinds),
                "reason": " ".join(fault.partition(": ")[2] for fault in marking.faults.get(row, [])[:3])
                or mark.reason,
                "faulty": row in marking.faults,
                "cells": _cells(marking, table, row, list(columns)),
            }
        )
    return {"blocks": blocks.values(), "rows": rows, "columns": columns}


def _filled_columns(marking: Marking) -> list[int]:
    """An e-tender's sheet has forty columns that hold nothing but their own numbers."""
    filled = {column for table in marking.tables for column in (*table.roles, *table.chosen)}
    for row, cells in enumerate(marking.sheet.rows):
        is_heading = marking.rows.get(row, [None])[0] == RowKind.HEADING
        filled.update(
            n
            for n, cell in enumerate(cells)
            if cell is not None and not (is_heading and is_figure(cell) and len(to_text(cell)) < 3)
        )
    return sorted(filled)


def _select(name: str, read_as: StrOrPromise, chosen: str | None, marks: dict[str, StrOrPromise]) -> Select:
    """An empty value leaves the mark to the reader."""
    if chosen in marks:
        others = [(mark, label) for mark, label in marks.items() if mark != chosen]
        return Select(name, [(chosen, marks[chosen]), *others, ("", _("As first read"))], True)
    return Select(name, [("", read_as), *(one for one in marks.items() if one[1] != read_as)], False)


def _cells(marking: Marking, table: TableMarks, row: int, columns: list[int]) -> list[GridCell]:
    values = marking.sheet.rows[row]
    filled = [column for column in columns if values[column] is not None]
    cells: list[GridCell] = []
    for position, (column, unused) in enumerate(zip(columns, reasons_in(marking, row, columns), strict=True)):
        cell, role = values[column], table.roles.get(column, "")
        text = _shown(cell, role)
        classes = "number" if is_figure(cell) else "words" if len(text) > 24 else ""
        classes += " unused" * bool(unused and cell is not None)
        if filled == [column] and "words" in classes:  # A title runs on, as it does in Excel.
            return [*cells, GridCell(text, classes, len(columns) - position)]
        cells.append(GridCell(text, classes))
    return cells


def _shown(cell: Cell, role: str) -> str:
    if not isinstance(cell, Decimal):
        return Truncator(to_text(cell)).chars(110)
    if role == "amount":
        return grouped(round_half_up(cell), 2)
    rounded = round_half_up(cell, 2 if abs(cell) >= 100_000 else 6)
    return grouped(rounded) if role in ("quantity", "rate", "value") else plain(rounded)

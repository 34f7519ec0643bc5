"""The rows below a table's headings: those of figures, and the headings, averages and notes among them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from django.utils.translation import gettext as _

from common.sheets import Cell, Marking, Row, RowKind, Table, heading_key, is_absent, to_text
from indices.readers.clues import PACKING, Section, section_after
from indices.readers.columns import NAMING
from indices.readers.dates import is_a_date, unmarked, year_of
from indices.readers.reading import Reading, looks_like_a_figure
from indices.readers.shape import Shape

_TOTAL = re.compile(
    r"(?i)^\W*((grand|annual|sub) ?)?total\b|\b(avg|average|mean)\b"
    r"|^\W*(% ?)?(change|increase|variation)\b|औसत"
)
_NOTE = re.compile(r"(?i)\W*(source|notes?|disclaimer|n\.?b|linking factor)\b")
_A_BASE = re.compile(r"(?i)\W*(new |revised )?(base|series)\b")


@dataclass(slots=True)
class FigureRow(Row):
    """With what the headings above it say, and with the text of merged cells that cover it."""

    section: Section = field(default_factory=Section)
    covered: dict[str, Cell] = field(default_factory=dict)

    def cell(self, key: str) -> Cell:
        return self.covered[key] if key in self.covered else Row.cell(self, key)


class Body:
    def __init__(self, shape: Shape, marking: Marking, reading: Reading, section: Section) -> None:
        self.shape, self.marking, self.reading, self.section = shape, marking, reading, section
        self.table: Table = shape.table
        self.notes: list[str] = []
        self.labels = [n for n in shape.block if n not in shape.columns and n not in shape.unread]
        kinds = [(row, self._kind(row)) for row in shape.rows()]
        if all(kind != RowKind.ITEM for _row, kind in kinds):  # A table of averages.
            kinds = [
                (
                    row,
                    RowKind.ITEM if kind == RowKind.TOTAL and row.index not in marking.chosen_rows else kind,
                )
                for row, kind in kinds
            ]
        self.rows = list(self._figure_rows(kinds))
        self._fill_merged_cells()

    def _kind(self, row: Row) -> RowKind:
        if chosen := self.marking.chosen_rows.get(row.index):
            return chosen
        cells = row.cells
        figures = [cells[n] for n in self.shape.columns if cells[n] is not None]
        words = [cell for n in self.labels if isinstance(cell := cells[n], str)]
        has_a_date = is_a_date(row.cell("day")) or is_a_date(row.cell("month"))
        if (
            cells == self.table.headings
            or not figures
            or (not has_a_date and not any(map(_is_figure_or_fault, figures)))
        ):
            return RowKind.HEADING
        if row.is_note or (words and not has_a_date and _A_BASE.match(words[0]) and len(words[0]) < 20):
            return RowKind.HEADING
        if (
            words
            and not has_a_date
            and (_NOTE.match(words[0]) or (words[0][0] == "*" and len(words[0]) > 40))
        ):
            return RowKind.LEFT_OUT
        if any(
            _TOTAL.search(text)
            for text in words[: 1 if has_a_date and not self.table.positions.keys() & NAMING else 4]
        ):
            return RowKind.TOTAL
        return RowKind.ITEM

    def _figure_rows(self, kinds: list[tuple[Row, RowKind]]) -> Iterator[FigureRow]:
        own_packing = any(
            PACKING.search(to_text(row.cell(key)))
            for row, kind in kinds[:500]
            if kind == RowKind.ITEM
            for key in NAMING
        )
        for row, kind in kinds:
            if kind == RowKind.ITEM or self.marking.rows.get(row.index, [None])[0] != RowKind.ITEM:
                self.marking.mark(
                    row.index, kind, _("As chosen") if row.index in self.marking.chosen_rows else ""
                )
            if kind == RowKind.ITEM:
                yield FigureRow(self.table, row.index, self.section)
            elif kind == RowKind.HEADING:
                self._take_heading(row, own_packing)
            elif row.index not in self.marking.chosen_rows:
                why = (
                    _("Rows of averages or totals were left out.")
                    if kind == RowKind.TOTAL
                    else _("Figures in notes were left out.")
                )
                self.reading.note(why)

    def _take_heading(self, row: Row, own_packing: bool) -> None:
        """A row with several labels and no figure is a series without a price, and heads nothing."""
        cells = [cell for n in self.shape.block if not is_absent(cell := row.cells[n])]
        text = " ".join(map(to_text, cells))
        self.notes.append(text)
        labels = [row.cell(key) for key in NAMING if row.cell(key)]
        has_a_date = any(isinstance(cell, date) for cell in cells) and not self.shape.is_undated
        if (
            len(labels) < 2
            and cells
            and not has_a_date
            and not _NOTE.match(text)
            and text[0] != "*"
            and row.cells != self.table.headings
        ):
            after = section_after(self.section, text, is_year=bool(year_of(cells[0])))
            self.section = after._replace(packing=self.section.packing) if own_packing else after

    def _fill_merged_cells(self) -> None:
        """Only where a column is plainly written once for each group of rows."""
        for key in self.table.positions.keys() & {*NAMING, "day", "month", "year", "base", "unit"}:
            is_blank = [
                row.cell(key) is None or row.cell(key) in ('"', "-do-", "do", "”", ",,") for row in self.rows
            ]
            if not any(is_blank) or is_blank[0]:
                continue
            followed = [after for before, after in pairwise([*is_blank, False]) if not before]
            is_grouped = all(followed) if key in ("day", "month") else 2 * sum(followed) >= len(followed)
            others = self.table.positions.keys() & set(NAMING) - {key}
            has_own = all(
                any(row.cell(k) for k in others)
                for row, blank in zip(self.rows, is_blank, strict=True)
                if blank
            )
            is_long = key not in ("day", "month") and len(followed) > 1 and all(followed)
            if key in ("year", "base", "unit", "state") or (is_grouped and has_own) or is_long:
                for (before, row), blank in zip(pairwise(self.rows), is_blank[1:], strict=True):
                    if blank:
                        row.covered[key] = before.cell(key)


def _is_figure_or_fault(cell: Cell) -> bool:
    return (looks_like_a_figure(cell) and not is_a_date(cell)) or heading_key(unmarked(cell)) in (
        "ref",
        "value",
        "div0",
        "name",
        "num",
    )

"""Finding the tables of a sheet that is not the WPI's own: one below another, or side by side."""

import re
from itertools import pairwise

from django.utils.translation import gettext as _

from common.sheets import (
    Cell,
    Layout,
    Marking,
    Table,
    TableNotFound,
    to_text,
)
from common.sheets.cells import is_figure
from common.sheets.table import HEADING_ROWS, likely_headings, match_headings
from indices.readers.columns import COLUMNS, NAMING, by_heading
from indices.readers.dates import is_a_date, year_of
from indices.readers.reading import title_lines
from indices.readers.shape import Shape, heads_groups
from indices.readers.shape_finder import ShapeFinder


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
    """Side by side only if the first and at least one other are tables by themselves."""
    sheet, blocks = marking.sheet, _blocks(marking.sheet.rows[top])
    shapes = [ShapeFinder(sheet, top, end, block, chosen).shape() for block in blocks]
    if len(blocks) > 1 and not (shapes[0] and any(shapes[1:])) and not chosen:
        shapes = [ShapeFinder(sheet, top, end, range(sheet.width), chosen).shape()]
    return [shape for shape in shapes if shape]


def _blocks(cells: list[Cell]) -> list[range]:
    """A new table begins where the first heading that is no figure's comes again."""
    keys = [min(_known([cell]), default="") if isinstance(cell, str) else "" for cell in cells]
    labels = [n for n, key in enumerate(keys) if key in (*NAMING, "day", "month", "year")]
    starts = [n for n in labels if keys[n] == keys[labels[0]]]
    if any(all(n in labels or cells[n] is None for n in range(a, b)) for a, b in pairwise(starts)):
        return [range(len(cells))]
    return [range(a, b) for a, b in pairwise([0, *starts[1:], len(cells)])]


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
    if len(beside) == 1 and top and heads_groups(sheet.rows[top - 1], shape):
        lines.pop()
    return [line[:1000] for line in lines if line]

"""The tables as a workbook, a sheet for each."""

import math
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from common.exports import HEADING, MONEY_FORMAT, Styled, Workbook
from contracts.tabulations.layout import MONTHS_A_SHEET, Row, Tabulation

WIDTHS = {"short": 11, "text": 45, "number": 14, "money": 16}
MONEY = {"num_format": MONEY_FORMAT, "valign": "top"}
WORDS = {"valign": "top", "align": "left", "text_wrap": True}
STYLES: dict[str, dict[str, Any]] = {
    "short": WORDS,
    "text": WORDS,
    "number": {"valign": "top"},
    "money": MONEY,
}
TOTAL = {"bold": True, "top": 1}


def tables_workbook(tables: Sequence[Tabulation], signatories: Sequence[str] = ()) -> bytes:
    book = Workbook()
    for table in tables:
        _add(book, table, signatories)
    return book.content()


def _add(book: Workbook, table: Tabulation, signatories: Sequence[str]) -> None:
    fixed, periods = len(table.headings), len(table.periods)
    widths = [WIDTHS[heading.kind] for heading in table.headings] + [WIDTHS["money"]] * (periods + 1)
    sheet = book.add_sheet(table.name, widths)
    sheet.set_landscape()
    sheet.fit_to_pages(math.ceil(periods / MONTHS_A_SHEET) or 1, 0)
    first_period = fixed + (not table.total_last)
    top: list[list[object]] = [
        [Styled(table.title, {"bold": True, "font_size": 14})],
    ]
    top += [[f"{k}: {v}"] for k, v in table.particulars]
    top.append([])
    labels = _in_order(table, table.total_heading, [period.label for period in table.periods])
    lines: list[Sequence[object]] = [
        *top,
        [*[None] * first_period, Styled(table.periods_heading, {"bold": True})],
        [Styled(label, HEADING) for label in (*(heading.label for heading in table.headings), *labels)],
    ]
    sheet.set_row(len(lines) - 1, 48)
    sheet.repeat_rows(len(lines) - 1)
    sheet.repeat_columns(0, min(fixed, 3) - 1)
    for row in table.rows:
        cells = [Styled(cell, STYLES[h.kind]) for cell, h in zip(row.cells, table.headings, strict=True)]
        lines.append(cells + _figures(table, row, MONEY))
    for row in table.totals:
        lines.append(_label(str(row.cells[0]), fixed) + _figures(table, row, MONEY | TOTAL))
    for number, line in enumerate(lines):
        book.write_row(sheet, number, line)
    if table.quarterly:
        _quarters(book, sheet, len(lines), table, first_period)
    _close(book, sheet, len(lines) + 2, table.notes, signatories)


def _quarters(book: Workbook, sheet: Any, row: int, table: Tabulation, column: int) -> None:
    book.write_row(sheet, row, _label(_("Quarterly distribution"), column))
    for _quarter, count, value in table.quarters():
        if count > 1:
            sheet.merge_range(row, column, row, column + count - 1, "")
        book.write(sheet, row, column, Styled(value, MONEY | TOTAL | {"align": "center", "left": 1}))
        column += count


def _close(book: Workbook, sheet: Any, row: int, notes: Sequence[str], blocks: Sequence[str]) -> None:
    for number, note in enumerate(notes):
        book.write(sheet, row + number, 0, note)
    book.write(sheet, row + len(notes) + 3, 0, Styled((" " * 20).join(blocks), {"bold": True}))


def _label(text: str, width: int) -> list[Styled]:
    return [Styled(text, TOTAL), *[Styled(None, TOTAL)] * (width - 1)]


def _figures(table: Tabulation, row: Row, style: dict[str, Any]) -> list[Styled]:
    values = [row.values.get(period.span) or None for period in table.periods]
    return [Styled(value, style) for value in _in_order(table, row.total, values)]


def _in_order(table: Tabulation, total: object, values: Sequence[object]) -> list[object]:
    return [*values, total] if table.total_last else [total, *values]

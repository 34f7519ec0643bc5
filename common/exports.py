"""The one writer of every spreadsheet download: text stays text, and numbers stay numbers."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from typing import Any

import xlsxwriter
from django.utils import timezone
from xlsxwriter.utility import xl_range

from common.money import plain

# A format has room for two conditions, and with them a minus sign is lost. So each of these has none,
# and spells out its negative. LibreOffice groups in lakhs by the locale (4009); Excel follows the PC's own,
# so conditional formats put the commas in for it.
MONEY_FORMAT = "[$-4009]#,##0.00;[$-4009]-#,##0.00"
LARGE_SUMS = {"9999999.995": r"##\,##\,##\,##0.00", "99999.995": r"##\,##\,##0.00"}


@dataclass(frozen=True)
class Formula:
    """A live formula of our own making, with the value that a viewer shows before recalculating."""

    text: str
    value: Decimal | str


@dataclass(frozen=True)
class Styled:
    """A cell with XlsxWriter format properties, such as `{"bold": True}`."""

    value: object
    style: dict[str, Any]


HEADING = {"bold": True, "bg_color": "#E8EDF3", "bottom": 1, "text_wrap": True, "valign": "top"}


class Workbook:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}
        self._money: dict[Any, set[tuple[int, int]]] = defaultdict(set)  # By sheet: column and row.

    def add_sheet(self, name: str, widths: Sequence[float] = ()) -> Any:
        """A worksheet under the nearest name that Excel allows; `sheet.name` tells which."""
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name)[:27].strip() or "Sheet"
        taken = {sheet.name.casefold() for sheet in self._book.worksheets()} | {"history"}
        names = [stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3))]
        sheet = self._book.add_worksheet(next(n for n in names if n.casefold() not in taken))
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def add_table(self, name: str, headings: Sequence[object], rows: Iterable[Sequence[object]]) -> Any:
        sheet = self.add_sheet(name)
        self.write_row(sheet, 0, [Styled(heading, HEADING) for heading in headings])
        for number, row in enumerate(rows, 1):
            self.write_row(sheet, number, row)
        sheet.freeze_panes(1, 0)
        sheet.autofit(400)
        return sheet

    def write_row(self, sheet: Any, row: int, cells: Sequence[object]) -> None:
        for column, cell in enumerate(cells):
            self.write(sheet, row, column, cell)

    def write(self, sheet: Any, row: int, column: int, cell: object) -> None:
        value, style = (cell.value, cell.style) if isinstance(cell, Styled) else (cell, {})
        if style.get("num_format") == MONEY_FORMAT:
            self._money[sheet].add((column, row))
        if isinstance(value, Formula):
            cached = float(value.value) if isinstance(value.value, Decimal) else value.value
            sheet.write_formula(row, column, value.text, self._format(style), cached)
        elif value is None or value == "":
            sheet.write_blank(row, column, None, self._format(style))
        elif isinstance(value, datetime):
            local = timezone.make_naive(value) if timezone.is_aware(value) else value
            sheet.write_datetime(row, column, local, self._format({"num_format": "dd-mm-yyyy hh:mm"} | style))
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self._format({"num_format": "dd-mm-yyyy"} | style))
        elif isinstance(value, Decimal | int) and not isinstance(value, bool):
            sheet.write_number(row, column, value, self._format(style))
        else:
            sheet.write_string(row, column, _text(value), self._format(style))

    def content(self) -> bytes:
        for sheet, cells in self._money.items():
            self._group_in_lakhs(sheet, sorted(cells))
        self._book.close()
        return self._file.getvalue()

    def _group_in_lakhs(self, sheet: Any, cells: list[tuple[int, int]]) -> None:
        ranges = []
        for (column, _), run in groupby(enumerate(cells), lambda pair: (pair[1][0], pair[1][1] - pair[0])):
            rows = [row for _, (_, row) in run]
            ranges.append(xl_range(rows[0], column, rows[-1], column))
        for size, digits in LARGE_SUMS.items():
            rule = {"type": "cell", "criteria": "not between", "minimum": f"-{size}", "maximum": size}
            rule |= {"format": self._book.add_format({"num_format": f"{digits};-{digits}"})}
            sheet.conditional_format(
                ranges[0], rule | {"multi_range": " ".join(ranges), "stop_if_true": True}
            )

    def _format(self, style: dict[str, Any]) -> Any:
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(style)
        return self._formats[key]


def table_as_xlsx(name: str, headings: Sequence[object], rows: Iterable[Sequence[object]]) -> bytes:
    book = Workbook()
    book.add_table(name, headings, rows)
    return book.content()


def table_as_csv(headings: Sequence[object], rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel garbles Indian scripts."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(_csv_cell, headings))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return out.getvalue().encode("utf-8-sig")


def _csv_cell(value: object) -> str:
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        return plain(Decimal(value))
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%d-%m-%Y %H:%M}"
    if isinstance(value, date):
        return f"{value:%d-%m-%Y}"
    text = _text(value)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) or text[:1] in ("\t", "\r") else text


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else str(value)

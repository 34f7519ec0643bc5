import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from common.sheets import cells
from common.sheets.cells import Cell
from common.sheets.errors import SheetError

T = TypeVar("T")
_COMMA_DECIMAL = re.compile(r"-?(\d+,(\d{1,2}|\d{4,})|\d{4,},\d+|\d{1,3}(\.\d{3})+,\d+)")
_POINT_DECIMAL = re.compile(r"-?([\d,]+\.(\d{1,2}|\d{4,})|\d+(,\d+){2,}|\d+,\d+\.\d+)")


def column_letter(column: int) -> str:
    """0 is A, and 26 is AA."""
    ahead, letter = divmod(column, 26)
    return (column_letter(ahead - 1) if ahead else "") + chr(65 + letter)


@dataclass
class Sheet:
    """Rows of one length, from A1. Rows and columns count from 0; messages count as Excel does."""

    name: str
    rows: list[list[Cell]] = field(repr=False)
    hidden: bool = False
    semicolons: bool = False
    cautions: list[str] = field(default_factory=list)  # Of a PDF: pages that could not be read, or trusted.

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @cached_property
    def month_first(self) -> bool:
        return cells.proves_month_first(self._texts())

    @cached_property
    def decimal_comma(self) -> bool:
        """Only a file parted by semicolons, in which numbers such as 104,7 occur and none such as 104.7."""
        if not self.semicolons:
            return False
        texts = self._texts()
        proofs = sum(bool(_COMMA_DECIMAL.fullmatch(text)) for text in texts)
        return proofs > 1 and not any(_POINT_DECIMAL.fullmatch(text) for text in texts)

    def text(self, row: int, column: int) -> str:
        return cells.to_text(self.rows[row][column])

    def number(self, row: int, column: int) -> Decimal | None:
        return self._read(cells.to_number, row, column, decimal_comma=self.decimal_comma)

    def day(self, row: int, column: int) -> date | None:
        return self._read(cells.to_day, row, column, month_first=self.month_first)

    def month(self, row: int, column: int) -> date | None:
        return self._read(cells.to_month, row, column, month_first=self.month_first)

    def months(self, run: Sequence[Cell]) -> list[date | None]:
        """The month that each of a run of cells names (headings, or a column), or None if it names none.

        04/01/2023, 05/01/2023, … prove themselves month first: read day first, all would be January.
        So do the date cells that an Excel set for India makes of them.
        """
        written = [
            (cell.day, cell.month, cell.year) if isinstance(cell, date) else cells.numeric_date(cell)
            for cell in run
        ]
        dates = {parts for parts in written if parts}
        swapped = all(
            1 <= first <= 12 and second == 1 and year in cells.YEARS for first, second, year in dates
        ) and len(dates) > len({year for _first, _second, year in dates})
        return [
            date(parts[2], parts[0], 1) if swapped and parts else self._month_or_none(cell)
            for cell, parts in zip(run, written, strict=True)
        ]

    def place(self, row: int, column: int | None = None) -> str:
        where = {"sheet": self.name, "row": row + 1}
        place = (_("Sheet “%(sheet)s”, row %(row)s") if self.name else _("Row %(row)s")) % where
        return place if column is None else place + _(", column %s") % column_letter(column)

    def error(self, row: int, column: int | None, message: str) -> SheetError:
        return SheetError(f"{self.place(row, column)}: {message}")

    def _read(self, parse: Callable[..., T], row: int, column: int, **options: Any) -> T:
        try:
            return parse(self.rows[row][column], **options)
        except ValueError as fault:
            raise self.error(row, column, str(fault)) from None

    def _month_or_none(self, cell: Cell) -> date | None:
        try:
            return cells.to_month(cell, month_first=self.month_first)
        except ValueError:
            return None

    def _texts(self) -> set[str]:
        return {cell for row in self.rows for cell in row if isinstance(cell, str)}

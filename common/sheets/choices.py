"""What a person has decided about a file, in the preview or by a command's options."""

from dataclasses import dataclass, field
from enum import StrEnum


class RowKind(StrEnum):
    ITEM = "item"
    HEADING = "heading"
    TOTAL = "total"
    TAX = "tax"
    WORKING = "working"
    LEFT_OUT = "left_out"
    UNREADABLE = "unreadable"  # The reader's alone: nobody can choose it.


LEFT_OUT = RowKind.LEFT_OUT.value  # Also the mark of a column that is not read.
GO_ON = "leave-out"  # The answer that lets an import go on without what cannot be read.


@dataclass
class Choices:
    """Sheets, tables, rows and columns count from 0. The keys are text, since this is kept as JSON."""

    sheets: list[int] = field(default_factory=list)  # With none, the reader chooses or asks.
    rows: dict[str, str] = field(default_factory=dict)  # "sheet:row": a RowKind.
    columns: dict[str, str] = field(default_factory=dict)  # "sheet:table:column", or * for any table.
    answers: list[str] = field(default_factory=list)  # Each is one of some question's choices.

    def __bool__(self) -> bool:
        return bool(self.sheets or self.rows or self.columns or self.answers)

    def rows_of(self, sheet: int) -> dict[int, RowKind]:
        return {row: RowKind(kind) for row, kind in _within(self.rows, f"{sheet}:").items()}

    def columns_of(self, sheet: int, table: int) -> dict[int, str]:
        return _within(self.columns, f"{sheet}:*:") | _within(self.columns, f"{sheet}:{table}:")


def _within(marks: dict[str, str], prefix: str) -> dict[int, str]:
    return {int(key.removeprefix(prefix)): mark for key, mark in marks.items() if key.startswith(prefix)}

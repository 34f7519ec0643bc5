from collections.abc import Mapping, Sequence
from types import TracebackType

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.money import grouped
from common.sheets import limits

MAX_PROBLEMS = 20


class SheetError(ValidationError):
    """A file that cannot be read as it is. Each message names the cause and the place."""


class TableNotFound(SheetError):
    """No row has the headings wanted: time to ask which column is which."""


class ScanError(SheetError):
    """A picture of a table, which has no cells to read."""


class Question(SheetError):
    """The file does not settle something, and the readings differ.

    `answer` names what would settle it: "answer" is one of `choices`, "sheet" is any of them, and any other
    name is one of the importer's own particulars. `choices` maps each to words that say what it leads to.
    """

    def __init__(
        self,
        answer: str,
        message: str,
        choices: Mapping[str, str] | None = None,
        *,
        faults: Sequence[str] = (),
    ) -> None:
        super().__init__([*faults, message] if faults else message)
        self.answer, self.text, self.faults = answer, message, list(faults)
        self.choices = dict(choices or {})
        self.given = ""


class WhichTable(Question, TableNotFound):
    """More than one sheet or column could be the one wanted."""


class Problems:
    """Gathers the faults of many rows, so that one upload shows them all.

    Read each row inside `with problems:`, then call `problems.raise_any()`.
    """

    def __init__(self) -> None:
        self.messages: list[str] = []

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: TracebackType | None) -> bool:
        if not isinstance(error, SheetError):
            return False
        self.messages += error.messages
        if len(self.messages) >= MAX_PROBLEMS:
            raise SheetError([*self.messages, _("There may be more: reading stopped here.")])
        return True

    def raise_any(self) -> None:
        if self.messages:
            raise SheetError(list(self.messages))


def too_large() -> SheetError:
    return SheetError(
        _(
            "The file is past the limit of %(sheets)s sheets, %(rows)s rows, %(columns)s columns or "
            "%(cells)s cells. If it looks small, a stray cell lies far below or to the right: copy the table "
            "into a new workbook."
        )
        % {
            "sheets": limits.MAX_SHEETS,
            "rows": grouped(limits.MAX_ROWS),
            "columns": grouped(limits.MAX_COLUMNS),
            "cells": grouped(limits.MAX_CELLS),
        }
    )

from types import TracebackType

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

MAX_PROBLEMS = 20


class SheetError(ValidationError):
    """A file that cannot be read as it is. Each message names the cause and the place."""


class TableNotFound(SheetError):
    """No row has the headings wanted: time to ask which column is which."""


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

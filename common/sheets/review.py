"""How a file was read: what each row and column was taken for, and what is in doubt. Readers fill it in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, Protocol, TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from common.money import grouped, round_half_up, rupees
from common.sheets.choices import GO_ON, LEFT_OUT, Choices, RowKind
from common.sheets.errors import MAX_PROBLEMS, Question, SheetError, WhichTable
from common.sheets.sheet import Sheet
from common.sheets.table import Layout


class Mark(NamedTuple):
    kind: RowKind
    reason: str = ""


@dataclass
class TableMarks:
    """The columns of one table. A sheet may hold several tables, one below another."""

    top: int
    chosen: dict[int, str]
    roles: dict[int, str] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)  # Why a column is not read.

    def overrule(self, positions: Mapping[str, int]) -> dict[str, int]:
        """The reader's columns, changed as the person chose."""
        kept = {key: column for key, column in positions.items() if column not in self.chosen}
        return kept | {key: column for column, key in self.chosen.items() if key != LEFT_OUT}


@dataclass(eq=False)
class Marking:
    """One sheet."""

    number: int
    sheet: Sheet
    choices: Choices
    rows: dict[int, Mark] = field(default_factory=dict)
    tables: list[TableMarks] = field(default_factory=list)
    cells: dict[tuple[int, int], str] = field(
        default_factory=dict
    )  # Left out of a row that is read, and why.
    faults: dict[int, list[str]] = field(default_factory=dict)  # By row.
    questions: list[Question] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)  # From the sheet's own totals.
    agreements: list[str] = field(default_factory=list)
    count: int = 0
    total: Decimal | None = None
    taken: bool = False
    reason: str = ""  # Why the sheet is not taken.

    def __post_init__(self) -> None:
        chosen = self.choices.rows_of(self.number)
        self.chosen_rows = {row: kind for row, kind in chosen.items() if row < len(self.sheet.rows)}

    @property
    def name(self) -> str:
        return self.sheet.name or _("The sheet")

    @property
    def size(self) -> str:
        if self.total is None:
            return ngettext("%s entry", "%s entries", self.count) % grouped(self.count)
        figures = {"count": grouped(self.count), "total": rupees(round_half_up(self.total))}
        return ngettext("%(count)s item, %(total)s", "%(count)s items, %(total)s", self.count) % figures

    def add_table(self, top: int) -> TableMarks:
        chosen = self.choices.columns_of(self.number, len(self.tables))
        self.tables.append(TableMarks(top, {n: role for n, role in chosen.items() if n < self.sheet.width}))
        return self.tables[-1]

    def mark(self, row: int, kind: RowKind, reason: str = "") -> None:
        self.rows[row] = Mark(kind, reason)

    def add_fault(self, row: int, fault: SheetError) -> None:
        self.faults.setdefault(row, []).extend(fault.messages)
        if self.rows.get(row, [None])[0] != RowKind.ITEM:
            self.mark(row, RowKind.UNREADABLE)

    def ask(self, question: Question) -> str:
        """The answer, if one has been given."""
        question.given = next((choice for choice in question.choices if choice in self.choices.answers), "")
        if all(question.choices != other.choices for other in self.questions):
            self.questions.append(question)
        return question.given

    def require(self, question: Question) -> str:
        if not self.ask(question):
            raise question
        return question.given


class Review:
    def __init__(self, sheets: Sequence[Sheet], choices: Choices | None = None) -> None:
        self.sheets, self.choices = sheets, choices or Choices()
        self.markings = [Marking(number, sheet, self.choices) for number, sheet in enumerate(sheets)]
        self.which_sheets: Question | None = None
        self._unreadable: Question | None = None

    def marking_of(self, sheet: Sheet) -> Marking:
        return next(marking for marking in self.markings if marking.sheet is sheet)

    @property
    def ticked(self) -> list[Marking]:
        return [marking for marking in self.markings if marking.number in self.choices.sheets]

    def chosen(self, layout: Layout | None) -> list[Marking]:
        """By a person: those ticked, or else the one whose columns they pointed out."""
        return self.ticked or ([self.markings[layout["sheet"]]] if layout else [])

    @property
    def taken(self) -> list[Marking]:
        return [marking for marking in self.markings if marking.taken]

    @property
    def faults(self) -> list[str]:
        return [
            fault for one in self.taken for _row, faults in sorted(one.faults.items()) for fault in faults
        ]

    @property
    def differences(self) -> list[str]:
        return [words for one in self.taken for words in (*one.differences, *one.sheet.cautions)]

    @property
    def questions(self) -> list[Question]:
        """In the order in which they are to be answered, those with an answer included."""
        asked = {tuple(question.choices): question for one in self.taken for question in one.questions}
        return [question for question in (self.which_sheets, *asked.values(), self._unreadable) if question]

    @property
    def pending(self) -> Question | None:
        return next((question for question in self.questions if not question.given), None)

    def take(self, markings: Sequence[Marking]) -> None:
        for marking in self.markings:
            marking.taken = marking in markings
            if self.choices.sheets and not marking.taken:
                marking.reason = _("It is not ticked.")

    def ask_which_sheets(self, markings: Sequence[Marking], message: str) -> Question:
        self.which_sheets = WhichTable("sheet", message, {one.sheet.name: one.size for one in markings})
        return self.which_sheets

    def ask_about_faults(self) -> None:
        """A few rows that cannot be read need not stop the rest. Raises SheetError if they are not few."""
        faults, read = self.faults, sum(one.count for one in self.taken)
        if not faults:
            return
        shown = faults[:MAX_PROBLEMS]
        if len(faults) > MAX_PROBLEMS:
            shown.append(_("There are %s more.") % grouped(len(faults) - MAX_PROBLEMS))
        if not read or len(faults) > max(read, MAX_PROBLEMS):
            raise SheetError(shown)
        rows = sum(len(one.faults) for one in self.taken)
        message = ngettext(
            "%s row cannot be read. Correct it and give the file again, or go on without it.",
            "%s rows cannot be read. Correct them and give the file again, or go on without them.",
            rows,
        )
        choices = {GO_ON: _("Go on without what cannot be read")}
        self._unreadable = Question("answer", message % rows, choices, faults=shown)
        self._unreadable.given = GO_ON if GO_ON in self.choices.answers else ""

    def settle(self) -> None:
        """Raises the first question that has no answer."""
        self.ask_about_faults()
        if question := self.pending:
            raise question


class _Marked(Protocol):
    marking: Marking


Read = TypeVar("Read", bound=_Marked)


def without_sheets(found: list[Read], test: Callable[[Read], object], reason: str) -> list[Read]:
    """Unless that would leave none. Each sheet that is left out is marked with the reason."""
    unwanted = [one for one in found if test(one)] if len(found) > 1 else []
    if len(unwanted) == len(found):
        return found
    for one in unwanted:
        one.marking.reason = reason
    return [one for one in found if one not in unwanted]

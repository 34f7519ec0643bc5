"""Accounting for every figure of a sheet: each is used, or left out for a reason."""

from bisect import bisect_right
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.sheets.cells import is_figure
from common.sheets.choices import RowKind
from common.sheets.review import Marking, Review
from common.sheets.sheet import column_letter

REASONS = {
    RowKind.HEADING: gettext_lazy("In a heading"),
    RowKind.TOTAL: gettext_lazy("A total of other rows"),
    RowKind.TAX: gettext_lazy("A tax, a percentage or a payment, which is no item"),
    RowKind.WORKING: gettext_lazy("Working, such as measurements"),
    RowKind.LEFT_OUT: gettext_lazy("In a row that is left out"),
    RowKind.UNREADABLE: gettext_lazy("In a row that cannot be read"),
}


@dataclass
class LeftOut:
    marking: Marking
    reason: str
    count: int = 0
    rows: list[int] = field(default_factory=list)


@dataclass
class Account:
    used: int = 0
    left_out: list[LeftOut] = field(default_factory=list)

    @property
    def unused(self) -> int:
        return sum(one.count for one in self.left_out)

    @property
    def figures(self) -> int:
        return self.used + self.unused


def account_for(review: Review) -> Account:
    account = Account()
    for marking in review.markings:
        groups: dict[str, LeftOut] = {}
        for row, cells in enumerate(marking.sheet.rows):
            figures = [column for column, cell in enumerate(cells) if cell is not None and is_figure(cell)]
            for reason in (
                reasons_in(marking, row, figures) if marking.taken else [_untaken(marking)] * len(figures)
            ):
                if not reason:
                    account.used += 1
                    continue
                group = groups.get(reason) or groups.setdefault(reason, LeftOut(marking, reason))
                group.count += 1
                group.rows += [row] * (group.rows[-1:] != [row])
        account.left_out += groups.values()
    return account


def reasons_in(marking: Marking, row: int, columns: list[int]) -> list[str]:
    """Why each of these cells is left out, or nothing for one that is used."""
    mark, above = marking.rows.get(row), bisect_right([table.top for table in marking.tables], row)
    if not columns or mark is None or not above:
        return [_("Outside the table")] * len(columns) if columns else []
    table = marking.tables[above - 1]
    if mark.kind != RowKind.ITEM:
        # A heading's number is that of the items below it.
        numbers = [n for n in columns if mark.kind == RowKind.HEADING and table.roles.get(n) == "number"]
        return ["" if n in numbers else mark.reason or str(REASONS[mark.kind]) for n in columns]
    return [
        marking.cells.get((row, column), "")
        if column in table.roles
        else table.reasons.get(column) or _("Column %s is not read") % column_letter(column)
        for column in columns
    ]


def _untaken(marking: Marking) -> str:
    return f"{_('The sheet is not read.')} {marking.reason}".strip()

"""Checking a plan's own monthly totals against its lines."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from django.utils.translation import gettext as _

from common.money import ZERO, round_half_up, rupees
from common.periods import show_month
from common.sheets import Marking, Row, SheetError, to_text
from contracts.services.plan_lines import LineEntry

_OF_MONTHS = re.compile(r"(?i)((sub|grand)?[ -]*total|monthly)")
_WITH_PERCENTAGE = re.compile(r"(?i)premium|discount|tender")


class PlanTotals:
    def __init__(self, marking: Marking, months: dict[int, date]) -> None:
        self.marking, self.months = marking, months
        self.starts = {0}  # Where a subtotal may begin, among the lines.
        self.has_percentage = False

    def check(self, row: Row, lines: Sequence[LineEntry]) -> None:
        """Below a row of tender premium, totals include it, and the lines do not."""
        label = next(to_text(cell) for cell in row.cells if cell is not None)
        self.has_percentage |= bool(_WITH_PERCENTAGE.search(label))
        for column, month in (
            self.months.items() if _OF_MONTHS.match(label) and not self.has_percentage else ()
        ):
            with suppress(SheetError):
                if (stated := self.marking.sheet.number(row.index, column)) is None:
                    continue
                sums = [sum((line.values.get(month, ZERO) for line in lines[n:]), ZERO) for n in self.starts]
                nearest = min(sums, key=lambda known: abs(known - stated))
                if abs(nearest - stated) <= 1:
                    self.marking.agreements = [_("The sheet's own monthly totals agree with its lines.")]
                    continue
                message = _(
                    "%(place)s: the sheet's total for %(month)s is %(stated)s, but its lines come to %(sum)s."
                )
                figures = {
                    "stated": rupees(round_half_up(stated)),
                    "sum": rupees(nearest),
                    "month": show_month(month),
                }
                self.marking.differences.append(
                    message % {"place": self.marking.sheet.place(row.index), **figures}
                )
        self.starts.add(len(lines))

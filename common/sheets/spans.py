"""A period as people write it."""

import re
from contextlib import suppress
from datetime import date

from django.utils.translation import gettext as _

from common.periods import Span, month_end, month_of
from common.sheets.cells import Cell, is_mid_month, month_named, to_day, to_month, to_text

_BETWEEN = re.compile(r"\s+(?:to|till|until)\s+|[-–—]", re.IGNORECASE)
MAX_CHARACTERS = 60


def to_span(cell: Cell, *, month_first: bool = False) -> Span:
    """From "Apr 2024", "Apr-Jun 2024", "1-15 Apr 2024" or "01-04-2024 to 30-06-2024". Raises ValueError."""
    text = to_text(cell)
    if len(text) <= MAX_CHARACTERS:
        with suppress(ValueError):
            month = to_month(cell, month_first=month_first)
            if month and not is_mid_month(cell, month_first=month_first):
                return month_of(month)
        readings = set()
        for gap in _BETWEEN.finditer(text):
            with suppress(ValueError):
                readings.add(_run(text[: gap.start()].strip(), text[gap.end() :].strip(), month_first))
        if len(readings) == 1:
            return readings.pop()
    example = _("Write it as Apr 2024, Apr–Jun 2024, or 01-04-2024 to 15-04-2024.")
    raise ValueError(_("“%s” is not a period.") % text[:40] + " " + example)


def between(first: Cell, last: Cell, *, month_first: bool = False) -> Span:
    """Each end is a day, or a whole month."""
    span = Span(_end(first, month_first).first, _end(last, month_first).last)
    if span.first > span.last:
        raise ValueError(_("The period ends before it begins."))
    return span


def _run(opening: str, closing: str, month_first: bool) -> Span:
    last = _end(closing, month_first)
    if number := month_named(opening):  # "Nov–Jan 2025" begins in 2024.
        return Span(date(last.last.year - (number > last.last.month), number, 1), last.last)
    if re.fullmatch(r"\d\d?(st|nd|rd|th)?", opening) and last.days == 1:
        return between(last.last.replace(day=int(opening.rstrip("stndrh"))), last.last)
    return between(opening, closing, month_first=month_first)


def _end(cell: Cell, month_first: bool) -> Span:
    with suppress(ValueError):
        if day := to_day(cell, month_first=month_first):
            return Span(day, day)
    if month := to_month(cell, month_first=month_first):
        return Span(month, month_end(month))
    raise ValueError(_("Give both ends of the period."))

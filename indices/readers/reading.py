"""What every layout's reader shares."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

from common.money import grouped
from common.periods import add_months
from common.sheets import Cell, Layout, Row, Sheet, SheetError, to_number, to_text
from common.sheets import Question as Question
from indices.catalogue import stays_provisional
from indices.issues import PROVISIONAL_MONTHS, Issue, Quote, Quotes, When, check_value, quote_of
from indices.models import Series, Source
from indices.readers.dates import days_in, unmarked
from indices.sources import USUAL_VALUES

MAX_PUBLICATIONS = 600
MAX_SERIES = 5_000
_FIGURE = re.compile(r"(?i)[^\w]*(rs|inr)?\W*\d(?![\d,. ]*[a-z]{3}(?<!per)(?<!inr)(?<!pro))")
_ASIDE = re.compile(r"(?i)\*|(grand |annual )?(total|average)\b|(source|notes?|disclaimer)\b")
_DAY_IN_WORDS = re.compile(r"(?i)\W*(price|rate|w\W?e\W?f|as on|from|effective|\d.* to )")
_DIGIT = re.compile(r"\d")
_MARKED_PROVISIONAL = re.compile(r"\s*(\(\s*p(rov(isional|\.)?)?\s*\)|(?<=\d)\s*p)$", re.IGNORECASE)


@dataclass
class Answers:
    """What a person says of a file. Each is empty until the file fails to say it, or they know better."""

    source: str = ""
    base: str = ""
    series: Series | None = None  # For a file of one series that does not name it.
    place: str = ""
    grade: str = ""
    unit: str = ""
    publisher: str = ""
    reference: str = ""
    dated: date | None = None
    confirmed_until: date | None = None
    final: bool = False  # The latest two months of a WPI file are not provisional.
    layout: Layout | None = None
    effective: date | None = None  # For a table that has no dates.


@dataclass
class Reading:
    name: str
    answers: Answers
    issues: list[Issue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # What was taken from the file, or left out of it.

    def note(self, words: str) -> None:
        if words not in self.notes:
            self.notes.append(words)

    def check_size(self, series: int, issues: int = 0) -> None:
        if series > MAX_SERIES or issues > MAX_PUBLICATIONS:
            raise SheetError(
                _("One file may hold %(series)s series and %(orders)s orders at most. Split it.")
                % {"series": grouped(MAX_SERIES), "orders": MAX_PUBLICATIONS}
            )


def read_quote(cell: Cell, *, decimal_comma: bool) -> Quote | None:
    """Publishers write an absent figure as a blank, a dash or 0. Raises ValueError."""
    provisional = False
    if isinstance(cell, str):
        cell, marks = _MARKED_PROVISIONAL.subn("", to_text(unmarked(cell)))
        provisional = bool(marks)
    value: Decimal | None = to_number(cell, decimal_comma=decimal_comma)
    return quote_of(check_value(value), provisional) if value else None


@lru_cache(maxsize=16384)
def looks_like_a_figure(cell: Cell) -> bool:
    """Even a mistyped one."""
    return isinstance(cell, Decimal) or (isinstance(cell, str) and bool(_FIGURE.match(cell)))


def is_aside(row: Row) -> bool:
    """A footer, a row of units or a total, rather than a row of figures."""
    filled = [cell for cell in row.cells if cell is not None]
    return (
        row.is_note
        or bool(_ASIDE.match(to_text(filled[0])))
        or not any(_DIGIT.search(cell) if isinstance(cell, str) else True for cell in filled)
    )


def check_magnitude(series: Series, value: Decimal) -> None:
    """A figure ten times outside its unit's range is in another unit or notation."""
    low, high = USUAL_VALUES[series.unit]
    if series.source != Source.OTHER and not low <= value * 10 <= high * 100:
        raise ValueError(
            _("%(value)s cannot be “%(series)s” in %(unit)s. Check the unit and the decimal point.")
            % {"value": grouped(value), "series": series, "unit": series.get_unit_display()}
        )


def add_quote(quotes: Quotes, when: When, quote: Quote, series: Series) -> None:
    earlier = quotes.setdefault(when, quote)
    if earlier != quote:
        raise ValueError(
            _("the file gives “%(series)s” two figures for %(when)s: %(one)s and %(other)s.")
            % {
                "series": series,
                "when": series.show_when(*when),
                "one": grouped(earlier.value),
                "other": grouped(quote.value),
            }
        )


def month_headings(sheet: Sheet, row: int) -> dict[int, date]:
    """The month of each column that is headed by one, "INDX042026" and "Apr-26 (P)" included."""
    cells: list[Cell] = []
    for cell in sheet.rows[row]:
        if isinstance(cell, str):
            cell = _MARKED_PROVISIONAL.sub("", cell).rstrip("*# ")
            cell = re.sub(r"(?i)^inde?x[ _]*(\d\d)[ _]*(\d{4})$", r"\1/\2", cell)
            if len(cell) < 50 and len(days := days_in(cell)) in (1, 2) and _DAY_IN_WORDS.match(cell):
                cell = days[0][0]
        cells.append(cell)
    return {column: month for column, month in enumerate(sheet.months(cells)) if month}


def mark_latest_provisional(issue: Issue, reading: Reading) -> None:
    latest = issue.latest
    if any(stays_provisional(listed.series, latest) for listed in issue.listed.values()):
        reading.note(
            _("Its latest two months are provisional, and no later issue on this base confirms them.")
        )
    else:
        reading.note(_("Its latest two months are provisional until a later issue confirms them."))
    for back in range(PROVISIONAL_MONTHS):
        when = When(add_months(latest, -back))
        for listed in issue.listed.values():
            if when in listed.quotes:
                listed.quotes[when] = Quote(listed.quotes[when].value, True)


def title_lines(sheet: Sheet, heading_row: int) -> list[str]:
    """A sheet's name, and the rows above its table."""
    lines = (" ".join(to_text(cell) for cell in row if cell) for row in sheet.rows[: max(heading_row, 0)])
    return [line[:1000] for line in (sheet.name, *lines) if line]

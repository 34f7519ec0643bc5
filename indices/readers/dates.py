"""Dates as publishers write them: with a footnote's mark, within words, or as a financial year."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache

from common.sheets import Cell, to_day, to_month, to_text
from common.sheets.cells import YEARS, month_named, numeric_date

FOOTNOTE_MARKS = "*#†‡^@$ "
APRIL = 4
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DAY = re.compile(
    r"(?<!\d)(?<!\d[./-])(?:\d{1,2} ?[./-] ?\d{1,2} ?[./-] ?(?:\d{4}|\d\d)|\d{4}-\d\d-\d\d"
    rf"|\d{{1,2}}(?:st|nd|rd|th)?[ ./-]*(?:day )?(?:of )?{_MONTH}[ ,./'’-]*(?:\d{{4}}|\d\d)"
    rf"|\b{_MONTH}[ .]*\d{{1,2}}(?:st|nd|rd|th)?[ ,]+\d{{4}})(?!\d)",
    re.IGNORECASE,
)
_A_MONTH = re.compile(rf"\b({_MONTH})(?:[ ,.'’-]*(\d{{4}})|['’-](\d\d))(?!\d)", re.IGNORECASE)
_YEAR = re.compile(
    r"(?i)(?:(?:f\.? ?y\.?|financial|year|index)[ :]*)*"
    r"(\d{4})(?:\.0|\s*[-–/]\s*(\d\d|\d{4}))?(?: index)?"
)
_IN_FORCE = re.compile(
    r"(?i)(\bw\W{0,2}e\W{0,2}f|effect\w*( date)?|applicable|valid|in force|\bas (on|at|of)"
    r"|\bfrom|revis\w+ on)"
    r"(\W|from|on|the|hrs|hours|\d\d:?\d\d\b)*$"
)
_ISSUED = re.compile(r"(?i)\b(dated?|dt|issued?|printed|generated|updated)\b(\W|on|the|of issue)*$")


def unmarked(cell: Cell) -> Cell:
    """Without a footnote's mark. An error such as #REF! keeps its sign."""
    if not isinstance(cell, str) or re.fullmatch(r"#[A-Z0-9/]+[!?A]", cell):
        return cell
    return cell.strip(FOOTNOTE_MARKS) or None


def days_in(text: str, *, month_first: bool = False) -> list[tuple[date, str]]:
    """Each day that a text names, with the words before it."""
    days = []
    for found in _DAY.finditer(text):
        with suppress(ValueError):
            if day := to_day(re.sub(r"(?i)\b(day|of)\b", "", found[0]), month_first=month_first):
                days.append((day, text[max(found.start() - 60, 0) : found.start()]))
    return days


@lru_cache(maxsize=8192)
def day_of(cell: Cell, *, month_first: bool = False) -> date | None:
    """From "16-04-2025*" or "As on 1.4.14", or the first day of "1.4.14 to 15.4.14". Raises ValueError."""
    try:
        return to_day(unmarked(cell), month_first=month_first)
    except ValueError:
        days = days_in(to_text(cell), month_first=month_first)
        if len(days) == 1 or (len(days) == 2 and re.search(r"(?i)\d\s*(to|till|[-–])\s*$", days[1][1])):
            return days[0][0]
        raise


@lru_cache(maxsize=16384)
def is_a_date(cell: Cell) -> bool:
    """A day or a month. A bare number is neither, though Excel may once have meant one by it."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    if len(cell) > 50 or re.fullmatch(r"[\d,]+(\.\d+)?", cell) or not any(map(str.isdigit, cell)):
        return False
    with suppress(ValueError):
        return bool(to_month(unmarked(cell)))
    return bool(days_in(cell) or days_in(cell, month_first=True))


def year_of(cell: Cell) -> tuple[int, bool] | None:
    """The year in which it begins, and whether it is a financial year such as 2023-24."""
    found = _YEAR.fullmatch(to_text(unmarked(cell)))
    if (
        not found
        or int(found[1]) not in YEARS
        or (found[2] and int(found[2]) % 100 != (int(found[1]) + 1) % 100)
    ):
        return None
    return int(found[1]), bool(found[2])


def month_number(cell: Cell) -> int | None:
    text = to_text(unmarked(cell)).removesuffix(".0")
    return int(text) if text.isdecimal() and len(text) < 3 and 1 <= int(text) <= 12 else month_named(text)


def could_be_month_first(cells: Iterable[Cell], *, changes_daily: bool) -> bool:
    """4/1/2025, 5/1/2025, 6/1/2025: the first of three months, or three days of January?

    Date cells count too, since an Excel set for India makes days of January out of such text.
    """
    written = {}
    for cell in map(unmarked, cells):
        if parts := (cell.day, cell.month, cell.year) if isinstance(cell, date) else numeric_date(cell):
            written[parts] = to_text(cell)
        elif is_a_date(cell):
            return False
    firsts, seconds = ([parts[n] for parts in written] for n in (0, 1))
    if len(set(firsts)) < 2 or max(*firsts, *seconds) > 12:
        return False
    has_slashes = any("/" in text for text in written.values())
    if changes_daily and not has_slashes:
        return set(seconds) == {1} and sorted(firsts) != list(range(1, len(firsts) + 1))
    on_one_day = len(written) > 2 and len(set(seconds)) == 1 and not changes_daily
    return on_one_day or 3 * seconds.count(1) >= 2 * len(written)


def days_in_force(lines: Iterable[str]) -> tuple[list[date], list[date]]:
    """The days from which a title says that its figures apply, and any others that it names."""
    days = [one for line in lines for one in days_in(line)]
    in_force = {day for day, before in days if _IN_FORCE.search(before)}
    plain = {day for day, before in days if not _ISSUED.search(before)}
    likely = in_force or plain
    return sorted(likely), sorted({day for day, _before in days} - likely)


def months_in(lines: Iterable[str]) -> list[date]:
    """The months that a title names as months, and not within a day's date."""
    months = set()
    for line in lines:
        for name, long, short in _A_MONTH.findall(_DAY.sub("", line)):
            with suppress(ValueError):
                months.add(to_month(f"{name} {long or short}"))
    return sorted(month for month in months if month)

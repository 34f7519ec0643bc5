"""What one cell means. Each `to_…` gives None for an absent value, and raises ValueError for a wrong one."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Context, Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

from common.money import parse_number, plain
from common.periods import month_end, show_day
from common.sheets.limits import MAX_CELL_CHARACTERS

Cell = str | Decimal | date | None

ABSENT = {"na", "n.a.", "n.a", "n/a", "#n/a", "nil", "null", "none", "not available"}
YEARS = range(1980, 2101)
MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
EXCEL_DIGITS = Context(prec=15)
EXCEL_EPOCH = date(1899, 12, 30)
EXCEL_DAYS = range(29221, 73416)  # 1980 to 2100, as Excel counts days.

_INVISIBLE = dict.fromkeys([*range(9), *range(14, 32), 0x7F, 0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])
_SPACES = dict.fromkeys([0x0B, 0x0C, 0xA0, 0x2007, 0x2009, 0x202F], " ")
_TIME = re.compile(r"[ t]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$")
_EXPONENT = re.compile(r"[-+]?\d(?:\.(\d{1,16}))?[eE]([-+][01]?\d)")
_FIGURE = re.compile(
    r"(?i)[-−–+(@='\s]*(₹|rs\.?|inr)?[-−\s]*\.?\d[\d,. ]*(e[-+]\d+)?\s*(/-|₹|rs\.?|inr|%|\(?p\)?)?[)*#\s]*"
)
_SPACED = re.compile(r"-?\d{1,3}( \d{2,3})* \d{3}([.,]\d+)?")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_NUMERIC_DATE = re.compile(r"(\d{1,2}) ?[-/.] ?(\d{1,2}) ?[-/.] ?(\d{4}|\d\d)(?: \d{1,2}:.*)?")


def clean(raw: object) -> Cell:
    """A value from calamine or from text, as a Cell."""
    if isinstance(raw, str):
        return _clean_text(raw)
    if isinstance(raw, bool):
        return str(raw).upper()
    if isinstance(raw, (float, int)):  # A union would be built anew for each cell.
        return _clean_number(raw)
    if isinstance(raw, datetime):
        return raw.date()
    return raw if isinstance(raw, date) else str(raw)


def _clean_text(text: str) -> str | None:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").translate(_INVISIBLE | _SPACES))
    text = text.strip()
    if text.startswith('="') and text.endswith('"'):  # How exports keep a code from becoming a number.
        text = text[2:-1]
    return text[:MAX_CELL_CHARACTERS] or None


@lru_cache(maxsize=8192)
def _clean_number(number: float) -> Cell:
    """To the 15 digits that Excel shows: beyond them lies only binary noise."""
    value = Decimal(f"{number:.15g}")
    return Decimal(plain(value)) if value.is_finite() else str(number)


@lru_cache(maxsize=4096)
def heading_key(cell: Cell) -> str:
    """A heading without its case, spacing and punctuation: "Rate ( Rs. )" gives "raters"."""
    text = unicodedata.normalize("NFKC", to_text(cell)).casefold()
    return "".join(c for c in text if unicodedata.category(c)[0] in "LNM" or c == "%")


def is_absent(cell: Cell) -> bool:
    """Empty, or one of the marks for "no figure": NA, nil, a dash."""
    return cell is None or (isinstance(cell, str) and (cell.lower() in ABSENT or not cell.strip("-–—−.… ")))


def to_text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return plain(cell)
    return show_day(cell) if isinstance(cell, date) else cell or ""


def to_number(cell: Cell, *, decimal_comma: bool = False) -> Decimal | None:
    if isinstance(cell, Decimal):
        return cell
    if is_absent(cell):
        return None
    text = to_text(cell).removeprefix("'")
    if _SPACED.fullmatch(text):
        text = text.replace(" ", "")
    if decimal_comma:
        text = re.sub(r"\d[\d.,]*", lambda digits: digits[0].translate({44: ".", 46: ","}), text)
    # 1.608E+02 is whole, but 1.31402E+09 has lost its last digits.
    if (written := _EXPONENT.fullmatch(text)) and len(written[1] or "") >= int(written[2]):
        return Decimal(plain(Decimal(text)))
    try:
        number = parse_number(re.sub(r"\s*(₹|rs\.?|inr)$", "", text, flags=re.IGNORECASE))
    except ValueError:
        raise ValueError(_("“%s” is not a number. Write it as 1,23,456.78.") % _short(cell)) from None
    # Exports write 154.8 as 154.79999999999998.
    return Decimal(plain(EXCEL_DIGITS.plus(number))) if len(text) > 16 and "." in text else number


@lru_cache(maxsize=16384)
def is_figure(cell: Cell) -> bool:
    """A number, in whichever notation."""
    if not isinstance(cell, str):
        return isinstance(cell, Decimal)
    return len(cell) < 50 and bool(_FIGURE.fullmatch(cell)) and not numeric_date(cell)


@lru_cache(maxsize=4096)
def to_day(cell: Cell, *, month_first: bool = False) -> date | None:
    if is_absent(cell):
        return None
    try:
        return _checked(cell if isinstance(cell, date) else _day(_parts(cell), month_first))
    except ValueError:
        raise ValueError(_("“%s” is not a date. Write it as 31-03-2026.") % _short(cell)) from None


def to_month(cell: Cell, *, month_first: bool = False) -> date | None:
    """The month's first day, from "Apr-26", "2026-04", "04/2026" or any day in it."""
    if is_absent(cell):
        return None
    try:
        return _checked(cell if isinstance(cell, date) else _month(_parts(cell), month_first)).replace(day=1)
    except ValueError:
        raise ValueError(_("“%s” is not a month. Write it as Apr 2026.") % _short(cell)) from None


def is_mid_month(cell: Cell, *, month_first: bool = False) -> bool:
    """A day that is neither its month's first nor its last, so that it hardly stands for the month."""
    try:
        day = to_day(cell, month_first=month_first)
    except ValueError:
        return False
    return day is not None and 1 < day.day < month_end(day).day


def month_named(word: str) -> int | None:
    word = word.lower().rstrip(".")
    return next((n for n, name in enumerate(MONTHS, 1) if len(word) >= 3 and name.startswith(word)), None)


def numeric_date(cell: Cell) -> tuple[int, int, int] | None:
    """The three numbers of "04/05/2024", in the order written."""
    found = _NUMERIC_DATE.fullmatch(cell) if isinstance(cell, str) else None
    return (int(found[1]), int(found[2]), _year(found[3])) if found else None


def proves_month_first(cells: Iterable[Cell]) -> bool:
    """Some date can only be month first, and none can only be day first."""
    # A BOQ's item numbers, such as 4.13.12, are no evidence.
    dates = [
        parts
        for cell in cells
        if (parts := numeric_date(cell)) and not re.fullmatch(r"\d+\.\d+\.\d\d", str(cell))
    ]
    return any(a <= 12 < b <= 31 for a, b, _year in dates) and not any(a > 12 for a, _b, _year in dates)


def _parts(cell: Cell) -> list[str]:
    text = _WEEKDAY.sub("", _TIME.sub("", to_text(cell).lower()))
    if len(text) > 40 or re.search(r"[^\w\s,./'’–-]", text):
        raise ValueError
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))


def _day(parts: list[str], month_first: bool) -> date:
    if len(parts) == 1 and int(parts[0]) in EXCEL_DAYS:  # A date cell that has lost its format.
        return EXCEL_EPOCH + timedelta(days=int(parts[0]))
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    day, month, year = parts
    if day.isdigit() and len(day) == 4:
        day, year = year, day
    elif not day.isdigit() or (month_first and month.isdigit()):
        day, month = month, day
    if len(day) > 2 or (month.isdigit() and len(month) > 2):
        raise ValueError
    return date(_year(year), month_named(month) or int(month), int(day))


def _month(parts: list[str], month_first: bool) -> date:
    if len(parts) == 1 and len(parts[0]) == 6:
        parts = [parts[0][:4], parts[0][4:]]
    if len(parts) == 3 and parts[1] == "m":  # 2026-M04, as statistical portals write it.
        del parts[1]
    if len(parts) != 2:
        return _day(parts, month_first)
    month, year = reversed(parts) if parts[0].isdigit() and len(parts[0]) == 4 else parts
    if month.isdigit() and (len(year) != 4 or len(month) > 2):
        raise ValueError
    return date(_year(year), month_named(month) or int(month), 1)


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 80 else 2000)


def _checked(day: date) -> date:
    if day.year not in YEARS:
        raise ValueError
    return day


def _short(cell: Cell) -> str:
    return to_text(cell)[:40]

"""The one home of rounding, and of numbers as India writes them. No Django."""

import re
from decimal import Decimal
from fractions import Fraction

ZERO = Decimal(0)

_DECORATION = re.compile(r"^(?:₹|rs\.?|inr)\s*|\s*/[-=]$", re.IGNORECASE)
# Commas must group as in India or the West: "1,5" may mean 1.5, so it is not guessed at.
_NUMBER = re.compile(r"(?:\d+|[1-9]\d?(?:,\d\d)*,\d{3}|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d*)?|\.\d+")


def round_half_up(value: Decimal | Fraction | int, places: int = 2) -> Decimal:
    """Round exactly, with halves away from zero. Never gives a negative zero."""
    return _rounded(*value.as_integer_ratio(), places)


def rounded_product(
    *factors: Decimal | Fraction | int, over: Decimal | Fraction | int = 1, places: int = 2
) -> Decimal:
    """`round_half_up` of an exact product, several times faster than by Fractions. `over` is positive."""
    bottom, top = over.as_integer_ratio()
    for factor in factors:
        upper, lower = factor.as_integer_ratio()
        top, bottom = top * upper, bottom * lower
    return _rounded(top, bottom, places)


def _rounded(top: int, bottom: int, places: int) -> Decimal:
    units = (2 * abs(top) * 10**places + bottom) // (2 * bottom)
    return Decimal(f"{-units if top < 0 else units}E-{places}")


def equal_parts(amount: Decimal, count: int) -> list[Decimal]:
    """Parts that add up to the amount exactly. The odd paise go to the first parts, one each."""
    each, odd = divmod(int(abs(amount) * 100), count)
    sign = -1 if amount < 0 else 1
    return [Decimal(sign * (each + (n < odd))).scaleb(-2) for n in range(count)]


def plain(value: Decimal, min_places: int = 0) -> str:
    """Every digit, without grouping, exponent or trailing zeros beyond `min_places`."""
    whole, _, decimals = f"{value if value else ZERO:f}".partition(".")
    decimals = decimals.rstrip("0").ljust(min_places, "0")
    return f"{whole}.{decimals}" if decimals else whole


def grouped(value: Decimal | int, min_places: int = 0) -> str:
    """12,34,567.5, with a true minus sign. Nothing is rounded."""
    whole, point, decimals = plain(Decimal(value).copy_abs(), min_places).partition(".")
    if len(whole) > 3:
        whole = re.sub(r"(?<=\d)(?=(\d\d)+$)", ",", whole[:-3]) + "," + whole[-3:]
    return ("−" if value < 0 else "") + whole + point + decimals


def rupees(value: Decimal | int) -> str:
    """₹12,34,567.00"""
    return ("−₹" if value < 0 else "₹") + grouped(Decimal(value).copy_abs(), 2)


def in_words(value: Decimal) -> str:
    """The size of an amount in words: "Rupees twelve lakh five hundred and ten only"."""
    whole, paise = divmod(int(abs(round_half_up(value)) * 100), 100)
    return f"Rupees {_words(whole)}{f' and {_words(paise)} paise' if paise else ''} only"


def _words(number: int) -> str:
    from num2words import num2words

    crores, rest = divmod(number, 10**7)
    if crores:  # num2words stops short of a thousand crore.
        return f"{_words(crores)} crore" + (f" {_words(rest)}" if rest else "")
    return str(num2words(rest, lang="en_IN")).replace(",", "")


def parse_number(text: str) -> Decimal:
    """Read a number as people type it: `₹1,23,456.78`, `Rs. 500/-`, `(250)`. Raises ValueError."""
    body = _DECORATION.sub("", text.strip())
    bracketed = body.startswith("(") and body.endswith(")")
    negative = bracketed or body.startswith(("-", "−", "–"))
    if negative or body.startswith("+"):
        body = _DECORATION.sub("", (body[1:-1] if bracketed else body[1:]).strip())
    if len(body) > 40 or not _NUMBER.fullmatch(body):
        raise ValueError(f"“{text.strip()[:40]}” is not a number")
    value = Decimal(body.replace(",", ""))
    return value.copy_negate() if negative and value else value

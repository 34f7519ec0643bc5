"""Numbers and units as a BOQ writes them."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from common.sheets import Cell, to_number
from contracts.item_sheets.headings import words_of

UNIT = re.compile(
    r"((p|per|one|1|10|100|1000|प्रति) ?)*"
    r"(cu ?m(tr|t|eter|etre)?|cubic met(er|re)|sq ?m(tr|t|eter|etre)?|square met(er|re)|m ?[23]"
    r"|[cs] ?ft|sq ?ft|cu ?ft|r ?ft|r ?m(t|tr)?|running met(er|re)|m|mtr|met(er|re)|km|kg|kilogram"
    r"|m ?t|t|ton(ne)?|qtl|quintal|no|number|each|ea|set|pair|job|lot|point|pt|l ?s|lump ?sum|lit(er"
    r"|re)|ltr|kl|ha|hectare|day|month|hour|hr|bag|pc|piece|घन ?मी\S*|वर्ग ?मी\S*|घ मी|व मी|मी\S*|नग"
    r"|कि\S* ?ग्रा\S*|क्विंटल|टन|प्रत्येक|संख्या)s?"
)
LUMP_SUM = re.compile(r"(1 )?(l ?s|lump ?sum|job|lot|p ?s|provisional sum|एक ?मुश्त)")
_WITH_UNIT = re.compile(
    r"([^a-z]*?(?:rs\.?\s*)?[\d.,]*\d)\s*(?:/-)?\s*[/(]?\s*([^\W\d].*?)\)?", re.IGNORECASE
)


class Figure(NamedTuple):
    value: Decimal
    unit: str = ""  # Where the cell has both, as in "12.5 cum".


@lru_cache(maxsize=4096)
def is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 30 and bool(UNIT.fullmatch(words_of(cell)))


@lru_cache(maxsize=4096)
def is_lump_sum(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 30 and bool(LUMP_SUM.fullmatch(words_of(cell)))


def is_per_unit(cell: Cell) -> bool:
    """Such as "P.cum" or "Each", which follow a rate."""
    return isinstance(cell, str) and bool(re.match(r"(p|per|each|प्रति)( |$)|/", words_of(cell[:30]) or cell))


def figure_of(cell: Cell, decimal_comma: bool = False) -> Figure | None:
    """None for whatever is not a number."""
    if isinstance(cell, Decimal):
        return Figure(cell)
    if not isinstance(cell, str) or len(cell) > 50 or not any(map(str.isdigit, cell)):
        return None
    text = re.sub(r"^\(\s*[-−]\s*\)\s*", "-", re.sub(r"^(@|=|\(\+\)|रु[.०]?)\s*", "", cell))
    unit = ""
    if (both := _WITH_UNIT.fullmatch(text)) and is_unit(both[2]):
        text, unit = both[1], both[2]
    with suppress(ValueError):
        if (value := to_number(text, decimal_comma=decimal_comma)) is not None:
            return Figure(value, unit)
    return None


def agree(quantity: Decimal, rate: Decimal, amount: Decimal) -> bool:
    """Loosely: enough to tell which column is which."""
    slack = max(abs(amount) / 500, 1 if abs(amount) > 20 else Decimal("0.01"))
    return bool(amount) and abs(quantity * rate - amount) <= slack

"""Rows that serve a priced row without being one: its measurements, and its units written on a line apart."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from math import prod

from common.money import ZERO
from contracts.item_sheets.figures import agree, is_unit
from contracts.item_sheets.headings import words_of
from contracts.item_sheets.row import SheetRow

SUM_OF_QUANTITIES = re.compile(
    r"((sub|grand|net|gross|or|total|say|qty|quantity|rounded|rate|at|rs|योग|कुल|मात्रा) ?)+"
)
DEDUCTION = re.compile(r"\b(deduct\w*|less|ddt|minus)\b|घटा")
SIGNS = {"=", "x", "×", "*", "+", "to"}


def lend_units(rows: Sequence[SheetRow]) -> set[int]:
    """Gives a priced row the units on the line below it, or else above it. Returns the lines that lent."""
    lent = set()
    below = [(row, other) for row, other in pairwise(rows) if not other.number]
    for row, other in [*below, *((row, other) for other, row in pairwise(rows))]:
        if row.quantity is not None and not row.unit and other.index not in lent and _holds_units(other):
            row.lent_unit = other.words("unit") or other.words("quantity") or other.words("rate")
            row.lent_rate_unit = other.words("rate")
            lent.add(other.index)
    return lent


def _holds_units(row: SheetRow) -> bool:
    words = [text for key in ("unit", "quantity", "rate") if (text := row.words(key))]
    if not words or row.figures.keys() - {row.at.get("number")}:
        return False
    is_a_word = not row.text and re.fullmatch(r"\(?[^\W\d]{1,10}\.?\)?", row.words("quantity"))
    return bool(is_a_word) or all(map(is_unit, words))


def is_arithmetic(row: SheetRow) -> bool:
    """A sum worked across the row, such as "100 m to 160 m = 60 m", whatever the columns' headings."""
    if (
        row.number
        or not (row.figures or "=" in row.cells)
        or (row.quantity is not None and row.rate is not None and is_unit(row.unit))
    ):
        return False
    strays = [row.words(key) for key in row.unreadable]
    if any(re.search(r"^\W*\d|#", text) and not re.search(r"[()/=x×]", text) for text in strays):
        return False  # A figure, mistyped.
    if strays and row.at.get("unit") in row.figures:
        return True
    if row.amount and (row.rate is None or row.quantity is None or agree(row.quantity, row.rate, row.amount)):
        return False
    has_sign = any(isinstance(cell, str) and SIGNS & set(cell.lower().split()[-1:]) for cell in row.cells)
    out_of_place = strays or (row.rate is not None and row.quantity is not None)
    return bool((has_sign and out_of_place) or (strays and row.dimensions and not is_unit(row.words("unit"))))


def measurements(rows: Sequence[SheetRow]) -> set[int]:
    """The rows of lengths, breadths and counts that add up to a priced row's quantity."""
    found: set[int] = set()
    block: list[SheetRow] = []
    opening: SheetRow | None = None
    for row in rows:
        if row.is_priced or row.opens_an_item:
            found |= _within(opening, block, None if row.opens_an_item else row)
            opening, block = row, []
        if not row.is_priced:
            block.append(row)
    return found | _within(opening, block, None)


def _within(opening: SheetRow | None, block: list[SheetRow], closing: SheetRow | None) -> set[int]:
    measured = [row for row in block if row.quantity is not None or len(row.dimensions) > 1]
    if not measured:
        return set()
    below = closing is not None and closing.rate is not None and _adds_up(measured, closing)
    if not below and not (opening and opening.is_priced and _adds_up(measured, opening, above=True)):
        return set()
    last = block[-1] if below else measured[-1]
    rows = [row for row in block if measured[0].index <= row.index <= last.index]
    lead = block[block.index(measured[0]) - 1]
    if (
        any(row not in measured for row in rows)
        and lead.index < measured[0].index
        and not lead.number
        and len(lead.text) < 40
    ):
        rows.append(lead)  # The first of several small headings among the measurements.
    if below and closing:
        closing.lent_unit = closing.lent_unit or measured[-1].unit
        if closing.prices(measured[-1]):
            closing.quantity = measured[-1].quantity
    return {row.index for row in rows}


def _adds_up(measured: list[SheetRow], priced: SheetRow, *, above: bool = False) -> bool:
    parts = [row for row in measured if not is_sum_of_quantities(row)]
    if parts and all(map(_multiplies_out, parts)):
        return True
    is_bare = not above and not priced.number and (not priced.text or is_sum_of_quantities(priced))
    if is_bare and (len(parts) < len(measured) or is_sum_of_quantities(priced)):
        return True
    total, sign = Decimal(0), 1
    for row in parts:
        sign = -1 if DEDUCTION.search(words_of(row.label)) else sign
        total += min(row.quantity or ZERO, sign * (row.quantity or ZERO))
    quantity = priced.quantity or ZERO
    return (len(parts) > 1 or is_bare) and bool(quantity) and abs(total - quantity) <= abs(quantity) / 200


def _multiplies_out(row: SheetRow) -> bool:
    if row.quantity is None or not row.dimensions:
        return row.quantity is None
    return abs(abs(prod(row.dimensions, start=Decimal(1))) - abs(row.quantity)) <= max(
        abs(row.quantity) / 100, Decimal("0.01")
    )


def is_sum_of_quantities(row: SheetRow) -> bool:
    words = (cell for cell in row.cells if isinstance(cell, str) and not is_unit(cell) and len(cell) < 30)
    return len(row.text) < 30 and any(SUM_OF_QUANTITIES.fullmatch(words_of(cell)) for cell in words)

"""Telling a row that totals, taxes or discounts the items from a row that is one."""

import re

from common.money import ZERO
from contracts.item_sheets.figures import agree, is_lump_sum, is_unit
from contracts.item_sheets.headings import words_of
from contracts.item_sheets.row import SheetRow
from contracts.item_sheets.totals import ADDED, PERCENT, QUOTED, Totals, is_summary

TAX = re.compile(
    r"((add|adding|plus|extra|for|towards|provision|of|applicable|amount|reimbursement|\d+|per ?cent) )*"
    r"([csi]? ?gst|g s t|goods (and )?services? tax|((labour|labor|workers?|welfare|bocw) )*cess|vat"
    r"|(service|sales|works contract) tax|tax(es)?|जीएसटी|उपकर)(?!\w)(?! (pit|pool|office|bhawan|building))"
)
PER_CENT = re.compile(r"(?i)\W*(%|per ?cent(age)?|pc?t|प्रतिशत)\W*")


def is_summary_row(row: SheetRow, totals: Totals) -> bool:
    if _is_an_addition(row, totals) or _is_the_tender(row, totals):
        return True
    if row.quantity is not None and row.rate is not None:
        if row.unit:
            return False
        if row.amount and not agree(row.quantity, row.rate, row.amount):  # Every column added up.
            unnamed = not (row.label or row.number) and totals.explains(row.amount)
            if unnamed or is_summary(row.label):
                return True
        # "Add 18% GST | 1,00,000 | 18 | 18,000" has three figures, but no unit.
        return bool(PERCENT.search(row.label)) and is_summary(row.label)
    if is_summary(row.label):
        has_figure = bool(row.figures.keys() - {row.at.get("number")})
        return has_figure and not (row.text and (is_unit(row.unit) or is_lump_sum(row.unit)))
    if row.amount is None or row.rate is not None or is_lump_sum(row.unit):
        return False
    if row.number and row.text:  # A lump sum, unless it repeats a subtotal, as an abstract does.
        return row.quantity is None and totals.has_stated(row.amount)
    return totals.explains(row.amount)


def _is_an_addition(row: SheetRow, totals: Totals) -> bool:
    """An e-tender's form has only rows for items, so a tax gets a number, a quantity and a unit too."""
    amount, words = row.amount or (row.quantity or ZERO) * (row.rate or ZERO), words_of(row.text[:200])
    is_measured = is_unit(row.unit) and not is_lump_sum(row.unit) and row.quantity not in (None, 1)
    if not amount or len(row.text) > 160:
        return False
    if TAX.match(words):
        return not is_measured or totals.is_a_percentage(row.label, amount, row.beside)
    if PER_CENT.fullmatch(row.unit) and ADDED.search(words):
        return totals.is_a_percentage(row.label, amount, row.beside)
    return False


def _is_the_tender(row: SheetRow, totals: Totals) -> bool:
    """Below the total: "Quoted rate | Less (-) | 7.5% | 97,125"."""
    is_below = totals.is_closed or words_of(row.label[:20]).startswith("quoted")
    if not is_below or not row.figures or is_unit(row.unit) or (row.number and row.quantity):
        return False
    is_net = row.amount is not None and totals.net_percent(row.label, row.amount, row.beside) is not None
    return is_net or bool(QUOTED.search(words_of(row.label[:300])))

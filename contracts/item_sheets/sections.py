"""Cutting a sheet into tables: each is a band of headings, and the rows below it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from common.sheets import Cell, RowKind, Sheet, to_text
from common.sheets.table import numbers_the_columns
from contracts.item_sheets.figures import Figure, figure_of, is_unit
from contracts.item_sheets.headings import Heading, heading_of

WIDEST = 60
PRICING = {"quantity", "rate", "amount"}


@dataclass
class Section:
    sheet: Sheet
    top: int  # Where its headings begin.
    headings: list[Heading]
    rows: list[int]

    @cached_property
    def figures(self) -> dict[int, dict[int, Figure]]:
        """By row, then by column."""
        paise = [column for column, heading in enumerate(self.headings) if column and heading.is_paise]
        found = {}
        for index in self.rows:
            cells = enumerate(self.sheet.rows[index][:WIDEST])
            row = {n: figure for n, cell in cells if (figure := figure_of(cell, self.sheet.decimal_comma))}
            for column in paise:
                if (part := row.pop(column, None)) and (whole := row.get(column - 1)):
                    row[column - 1] = Figure(whole.value + (part.value / 100).copy_sign(whole.value))
            found[index] = row
        return found


def sections_of(sheet: Sheet, chosen: Mapping[int, RowKind]) -> list[Section]:
    """The first has no headings: it is the letterhead, or else a table that lacks them."""
    sections = [Section(sheet, 0, [Heading()] * min(sheet.width, WIDEST), [])]
    index = 0
    while index < len(sheet.rows):
        cells, current = sheet.rows[index][:WIDEST], sections[-1]
        is_a_row = chosen.get(index, RowKind.HEADING) != RowKind.HEADING
        band = range(0) if is_a_row else _band(sheet, index)
        if band:
            headings = _joined([sheet.rows[n][:WIDEST] for n in band])
            if [h[1:] for h in headings] != [h[1:] for h in current.headings]:  # Not just a new page.
                sections.append(Section(sheet, index, headings, []))
        elif any(cell is not None for cell in cells) and (is_a_row or not numbers_the_columns(cells)):
            current.rows.append(index)
        index += len(band) or 1
    return sections


def _band(sheet: Sheet, top: int) -> range:
    """The rows of headings that begin here, if any do."""
    first = _labels(sheet.rows[top][:WIDEST])
    if len(first) < 2 or not any(label.role or label.span for label in first):
        return range(0)
    end = top + 1
    while end < min(top + 3, len(sheet.rows)) and (
        _continues(sheet.rows[end][:WIDEST], first) or _divides(sheet.rows[end][:WIDEST], sheet.rows[end - 1])
    ):
        end += 1
    roles = {heading.role for heading in _joined([row[:WIDEST] for row in sheet.rows[top:end]])} - {
        "",
        "other",
    }
    is_band = len(roles & PRICING) >= 2 or (len(roles) >= 3 and roles & PRICING)
    return range(top, end) if is_band else range(0)


def _labels(cells: list[Cell]) -> list[Heading]:
    """Nothing, if the row holds a figure."""
    filled = [cell for cell in cells if cell is not None]
    if len(filled) < 1 or any(not isinstance(cell, str) or figure_of(cell) for cell in filled):
        return []
    return [heading_of(cell) for cell in filled]


def _continues(cells: list[Cell], above: list[Heading]) -> bool:
    """A lower row of headings, and not the title of the first part."""
    labels = _labels(cells)
    known = [
        label
        for label in labels
        if label.role
        or label.span
        or label.is_paise
        or re.fullmatch(r"\W*(in\s)?(rs|₹|rupees|figures|nos?|रु\S*)\W*", label.text.casefold())
    ]
    if len(labels) == 1:
        return bool(known) and len(labels[0].text) <= 12 and labels[0].role != "description"
    return 2 * len(known) > len(labels) and len(above) > 1


def _divides(cells: list[Cell], above: list[Cell]) -> bool:
    """Any words, such as "Supply" and "Fixing", below a merged heading of rates, quantities or amounts."""
    filled = [n for n, cell in enumerate(cells) if cell is not None]
    over = [next((cell for cell in above[n::-1] if cell is not None), None) for n in filled]
    if len(_labels(cells)) < 2 or any(map(is_unit, cells)) or all(above[n] is not None for n in filled):
        return False
    return all(heading_of(cell).role in PRICING for cell in over)


def _joined(band: list[list[Cell]]) -> list[Heading]:
    """A merged cell holds its text in its first column only, and covers those that have a heading below."""
    columns = [[to_text(cell) for cell in column] for column in zip(*band, strict=True)]
    headings, over = [], ""
    for upper, *lower in columns:
        below = heading_of(" ".join(filter(None, lower)))
        over = upper or (over if below.text else "")
        above = heading_of(over)
        whole = heading_of(f"{over} {below.text}".strip())
        if below.role in (*PRICING, "unit", "other") or (below.role and not upper):
            whole = Heading(whole.text, below.role, below.span or above.span)
        elif above.role in PRICING:
            span = below.span or ("up_to_date" if below.role == "total" else above.span)
            whole = Heading(whole.text, above.role, span)
        headings.append(whole)
    return headings

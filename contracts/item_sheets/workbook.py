"""Choosing the sheets of a workbook that hold its items."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.money import grouped, rupees
from common.sheets import Layout, Sheet, SheetError, TableNotFound, to_text
from contracts.item_sheets.columns import FOR_A_BILL, FOR_A_BOQ, Columns, columns_of
from contracts.item_sheets.found import SheetReading
from contracts.item_sheets.headings import Heading
from contracts.item_sheets.outline import PART
from contracts.item_sheets.sections import WIDEST, Section, sections_of
from contracts.item_sheets.walk import Walk

MOST_ROWS = 30_000
WORKINGS = re.compile(r"analysis|\blead\b|measure|\bmb\b|rates\b|\b[bsd]sr\b|\bsor\b|\bold\b", re.IGNORECASE)


class _Found(NamedTuple):
    sheet: Sheet
    reading: SheetReading
    columns: Columns


def read_items(
    sheets: Sequence[Sheet], layout: Layout | None = None, *, as_boq: bool = False
) -> SheetReading:
    """`layout` is a person's answer to which column is which. Raises TableNotFound if no item is found."""
    if sum(any(cell is not None for cell in row) for sheet in sheets for row in sheet.rows) > MOST_ROWS:
        raise SheetError(
            _("The file has more than %s filled rows. Keep only the sheet of items.") % grouped(MOST_ROWS)
        )
    if layout:
        found = [_as_pointed_out(sheets[layout["sheet"]], layout)]
    else:
        found = [one for sheet in sheets if (one := _read(sheet, FOR_A_BOQ if as_boq else FOR_A_BILL))]
    found = [one for one in found if one.reading.items or one.reading.faults]
    if not found:
        raise TableNotFound(
            _("No priced items were found. The sheet needs a description, a quantity and a rate.")
        )
    return _together(found)


def _as_pointed_out(sheet: Sheet, layout: Layout) -> _Found:
    reading, first = SheetReading(), layout["first_row"]
    rows = [index for section in sections_of(sheet) for index in section.rows if index >= first]
    unwanted = [Heading(role="other")] * min(sheet.width, WIDEST)
    Walk(reading).read(Section(sheet, first, unwanted, rows), layout["positions"])
    return _Found(sheet, reading, Columns(layout["positions"]))


def _read(sheet: Sheet, spans: list[str]) -> _Found | None:
    reading, first = SheetReading(), None
    walk, (above, *headed) = Walk(reading), sections_of(sheet)
    tables = [(section, columns_of(section, spans)) for section in headed]
    if not any(columns for _section, columns in tables) or _has_table(above):
        tables.insert(0, (above, columns_of(above, spans)))
    for section, columns in tables:
        if columns is None:
            if first and any(len(row) > 1 for row in section.figures.values()):
                reading.left_out.append(
                    _("%s: the table here has no prices, and is left out.") % sheet.place(section.top)
                )
            continue
        if section is not above and first is None:
            titles = [to_text(cell) for index in above.rows for cell in sheet.rows[index] if cell is not None]
            reading.heading = "\n".join(titles)
            walk.outline.part = next(
                (" ".join(t.split()) for t in reversed(titles) if PART.match(t) and _is_part(t)), ""
            )
        first = first or columns
        reading.doubts += columns.doubts
        span = section.headings[columns.at.get("quantity", 0)].span
        reading.basis = reading.basis or (span if span in ("up_to_date", "since_previous") else "")
        walk.read(section, columns.at)
    return _Found(sheet, reading, first) if first else None


def _has_table(section: Section) -> bool:
    return sum(len(row) >= 3 for row in section.figures.values()) > 1


def _is_part(title: str) -> bool:
    """Not the name of the whole document."""
    return not re.match(r"(?i)schedule|bill", title)


def _together(found: list[_Found]) -> SheetReading:
    """The likeliest sheet, with any that continue it: laid out alike, and holding other items."""
    best = max(
        found,
        key=lambda one: (
            not one.sheet.hidden,
            one.columns.labelled,
            not WORKINGS.search(one.sheet.name),
            len(one.reading.items),
        ),
    )
    taken, seen = [best], {item.description for item in best.reading.items}
    for one in found:
        names = {item.description for item in one.reading.items}
        alike = one.columns.at == best.columns.at and not (
            one.sheet.hidden or WORKINGS.search(one.sheet.name)
        )
        if one is not best and alike and 2 * len(names & seen) < len(names):
            taken.append(one)
            seen |= names
    whole = (
        best.reading if len(taken) == 1 else _joined([one for one in found if any(one is t for t in taken)])
    )
    for one in found:
        if not any(one is other for other in taken):
            message = _("Sheet “%(name)s” also has priced rows (%(count)s, worth %(total)s). It is not read.")
            figures = {"count": len(one.reading.items), "total": rupees(one.reading.total)}
            whole.left_out.append(message % {"name": one.sheet.name, **figures})
    return whole


def _joined(found: list[_Found]) -> SheetReading:
    whole = SheetReading(heading=found[0].reading.heading)
    names = ", ".join(f"“{one.sheet.name}”" for one in found)
    whole.doubts.append(_("The sheets %s are read as parts of one list.") % names)
    for sheet, reading, _columns in found:
        for item in reading.items:
            item.part = item.part or sheet.name
        for name in ("items", "doubts", "left_out", "faults", "other_rows"):
            getattr(whole, name).extend(getattr(reading, name))
        for name in ("basis", "percents", "paid_before"):
            setattr(whole, name, getattr(reading, name) or getattr(whole, name))
    return whole

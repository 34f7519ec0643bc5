"""Reading each sheet of a workbook, and joining those that hold its items."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from common.money import ZERO, grouped, rupees
from common.sheets import Layout, Marking, Review, RowKind, Sheet, SheetError, TableNotFound, to_text
from common.sheets.review import TableMarks
from contracts.item_sheets.columns import Columns, columns_of
from contracts.item_sheets.found import SheetReading
from contracts.item_sheets.headings import Heading
from contracts.item_sheets.outline import PART
from contracts.item_sheets.sections import WIDEST, Section, sections_of
from contracts.item_sheets.sheet_choice import Found, choose_sheets
from contracts.item_sheets.walk import Walk

MOST_ROWS = 30_000


def read_items(
    sheets: Sequence[Sheet],
    layout: Layout | None = None,
    *,
    as_boq: bool = False,
    review: Review | None = None,
) -> SheetReading:
    """Raises TableNotFound if no item is found. `layout` is a person's answer to which column is which.

    Until `review.settle()` raises no question, the reading is only the likeliest.
    """
    if sum(any(cell is not None for cell in row) for sheet in sheets for row in sheet.rows) > MOST_ROWS:
        raise SheetError(
            _("The file has more than %s filled rows. Keep only the sheet of items.") % grouped(MOST_ROWS)
        )
    review = review or Review(sheets)
    found = []
    for marking in review.markings:
        is_pointed_out = layout and layout["sheet"] == marking.number
        one = _as_pointed_out(marking, layout) if layout and is_pointed_out else _read(marking, as_boq)
        if one and (one.reading.items or one.reading.faults):
            marking.count, marking.total = len(one.reading.items), one.reading.total
            marking.differences = one.reading.differences
            found.append(one)
        else:
            marking.reason = _("No priced items were found in it.")
    ticked = review.chosen(layout)
    taken = (
        [one for one in found if one.marking in ticked]
        if ticked
        else found and choose_sheets(found, review, as_boq=as_boq)
    )
    review.take(ticked or [one.marking for one in taken])
    if len(taken) < max(len(ticked), 1):
        empty = ", ".join(f"“{one.sheet.name}”" for one in ticked if one.total is None and one.sheet.name)
        message = _("No priced items were found%s. The sheet needs a description, a quantity and a rate.")
        raise TableNotFound(message % (empty and _(" in %s") % empty))
    whole = taken[0].reading if len(taken) == 1 else _joined(taken)
    whole.cautions += [caution for one in taken for caution in one.marking.sheet.cautions]
    for one in found:
        if one not in taken:
            message = _("Sheet “%(name)s” also has priced rows (%(count)s, worth %(total)s). It is not read.")
            figures = {"count": len(one.reading.items), "total": rupees(one.reading.total)}
            (whole.cautions if ticked else whole.left_out).append(
                message % {"name": one.marking.name, **figures}
            )
    return whole


def _as_pointed_out(marking: Marking, layout: Layout) -> Found:
    sheet, reading, first = marking.sheet, SheetReading(), layout["first_row"]
    rows = [n for section in sections_of(sheet, marking.chosen_rows) for n in section.rows if n >= first]
    marks = marking.add_table(0)
    columns = Columns(marks.overrule(layout["positions"]))
    unwanted = [Heading(role="other")] * min(sheet.width, WIDEST)
    _walk(Walk(reading, marking), Section(sheet, first, unwanted, rows), columns, marks)
    return Found(marking, reading, columns)


def _read(marking: Marking, as_boq: bool) -> Found | None:
    sheet, reading, first = marking.sheet, SheetReading(), None
    walk, (above, *headed) = Walk(reading, marking), sections_of(sheet, marking.chosen_rows)
    marks = [marking.add_table(section.top) for section in (above, *headed)]
    for row in set(range(len(sheet.rows))).difference(*(section.rows for section in (above, *headed))):
        marking.mark(row, RowKind.HEADING)
    if headed and not _has_table(above):  # A row of the letterhead that a person calls an item.
        headed[0].rows[:0] = [row for row in above.rows if marking.chosen_rows.get(row) == RowKind.ITEM]
    tables = [(s, m, columns_of(s, m, marking.ask, as_boq)) for s, m in zip(headed, marks[1:], strict=True)]
    if not any(columns for *_both, columns in tables) or _has_table(above):
        tables.insert(0, (above, marks[0], columns_of(above, marks[0], marking.ask, as_boq)))
    for section, table, columns in tables:
        if columns is None:
            table.roles = dict(table.chosen)
            _leave_table(section, marking, reading if first else None)
            continue
        if section is not above and first is None:
            _read_letterhead(above, walk)
        first = first or columns
        span = section.headings[columns.at.get("quantity", 0)].span
        reading.basis = reading.basis or (span if span in ("up_to_date", "since_previous") else "")
        _walk(walk, section, columns, table)
    return Found(marking, reading, first) if first else None


def _walk(walk: Walk, section: Section, columns: Columns, marks: TableMarks) -> None:
    marks.roles = {column: key.partition("+")[0] for key, column in columns.at.items()}
    walk.reading.cautions += columns.cautions
    walk.read(section, columns.at)
    if walk.totals.checked and not walk.reading.differences:
        name = walk.marking.sheet.name
        words = (
            _("The totals in “%s” agree with its lines.") % name
            if name
            else _("The sheet's own totals agree with its lines.")
        )
        walk.marking.agreements = [words]
    else:
        walk.marking.agreements = []


def _leave_table(section: Section, marking: Marking, reading: SheetReading | None) -> None:
    for row in section.rows if section.top else ():
        marking.mark(row, RowKind.LEFT_OUT, _("The table has no prices"))
    if reading and any(len(row) > 1 for row in section.figures.values()):
        message = _("%s: the table here has no prices, and is left out.")
        reading.left_out.append(message % section.sheet.place(section.top))


def _read_letterhead(above: Section, walk: Walk) -> None:
    titles = [to_text(cell) for index in above.rows for cell in above.sheet.rows[index] if cell is not None]
    walk.reading.heading = "\n".join(titles)
    parts = (" ".join(title.split()) for title in reversed(titles) if PART.match(title) and _is_part(title))
    walk.outline.part = next(parts, "")
    for row in above.rows:
        kind = walk.marking.chosen_rows.get(row, RowKind.HEADING)
        walk.marking.mark(row, RowKind.LEFT_OUT if kind == RowKind.ITEM else kind)  # Until it is read as one.


def _has_table(section: Section) -> bool:
    return sum(len(row) >= 3 for row in section.figures.values()) > 1


def _is_part(title: str) -> bool:
    """Not the name of the whole document."""
    return not re.match(r"(?i)schedule|bill", title)


def _joined(found: list[Found]) -> SheetReading:
    whole = SheetReading(heading=found[0].reading.heading)
    names = ", ".join(f"“{one.marking.name}”" for one in found)
    whole.cautions.append(_("The sheets %s are read as parts of one list.") % names)
    readings = [one.reading for one in found]
    for one in found:
        for item in one.reading.items:
            item.part = item.part or one.marking.name
        for name in ("items", "cautions", "differences", "left_out", "faults", "other_rows"):
            getattr(whole, name).extend(getattr(one.reading, name))
        for name in ("basis", "percents", "paid_before"):
            setattr(whole, name, getattr(one.reading, name) or getattr(whole, name))
    if len({tuple(reading.percents) for reading in readings if reading.percents}) > 1:
        whole.cautions.append(_("The sheets give different tender percentages, but a contract has only one."))
    if any(reading.stated_total is not None for reading in readings):
        whole.stated_total = sum(
            (r.total if r.stated_total is None else r.stated_total for r in readings), ZERO
        )
    return whole

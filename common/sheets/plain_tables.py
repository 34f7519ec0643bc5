"""For importers whose table is one row of known headings, and a record in each row below it."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from common.sheets.choices import RowKind
from common.sheets.errors import TableNotFound
from common.sheets.review import Marking, Review
from common.sheets.table import Column, Layout, Table, find_tables, likely_headings, match_headings, no_table


def chosen_tables(
    review: Review, columns: Sequence[Column], layout: Layout | None, question: str
) -> list[Table]:
    """Those of the ticked sheets. `question` is asked if none is ticked and more than one has a table."""
    tables = {one: table for one in review.markings if (table := _table(one, columns, layout))}
    for marking in review.markings:
        if marking in tables:
            marking.count = sum(not row.is_note for row in tables[marking].rows())
        marking.reason = _("It is hidden.") if marking in tables else _("It lacks the headings.")
    shown = [marking for marking in tables if not marking.sheet.hidden] or list(tables)
    filled = [marking for marking in shown if marking.count] or shown[:1]
    wanted = review.chosen(layout) or filled
    review.take(wanted)
    if not wanted or any(marking not in tables for marking in wanted):
        raise no_table(columns)
    if len(wanted) > 1 and not review.ticked:
        raise review.ask_which_sheets(wanted, question)
    return [tables[marking] for marking in wanted]


def _table(marking: Marking, columns: Sequence[Column], layout: Layout | None) -> Table | None:
    sheet, marks = marking.sheet, marking.add_table(0)
    if layout and layout["sheet"] == marking.number:
        found = [Table(sheet, layout["first_row"], layout["positions"])]
    else:
        try:
            found = find_tables([sheet], columns)
        except TableNotFound:
            if not (marks.chosen or layout or marking.choices.sheets):
                raise
            found = []
    if not found and marks.chosen:
        top = likely_headings(sheet, columns)
        found = [Table(sheet, top + 1, match_headings(sheet.rows[top], columns))]
    if not found:
        return None
    table = Table(sheet, found[0].first_row, marks.overrule(found[0].positions), marking.chosen_rows)
    marks.top, marks.roles = max(table.first_row - 1, 0), {n: key for key, n in table.positions.items()}
    for row in range(marks.top, len(sheet.rows)):
        if row < table.first_row or sheet.rows[row] == table.headings:
            marking.mark(row, RowKind.HEADING)
        elif row in marking.chosen_rows:
            marking.mark(row, marking.chosen_rows[row])
    return table if all(column.key in table.positions for column in columns if column.required) else None

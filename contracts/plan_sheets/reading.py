"""Reading a filled-in sheet, or a Table 1 laid out as in the circular. Nothing is stored here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import ZERO, round_half_up
from common.periods import Span, month_end, show_month
from common.sheets import Problems, Sheet, SheetError, TableNotFound, find_table, find_tables, is_absent
from common.sheets.sheet import column_letter
from common.sheets.table import Layout, Row, Table, match_headings
from contracts.models import Activity, Contract
from contracts.plan_sheets import columns
from contracts.plan_sheets.items import ItemFinder
from contracts.selectors.plans import plannable_items, plannable_period
from contracts.services.plan_lines import LineEntry
from contracts.services.plans import ActivityEntry

# The label of a row of sums. "Total station survey" is an item, so a row with a quantity is never one.
SUMS = re.compile(
    r"(sub|grand)?[ -]*total|monthly|quarterly|tender (premium|discount)|amount of|left to plan|sign", re.I
)


@dataclass
class PlanRead:
    activities: list[ActivityEntry]
    warnings: list[str]


@dataclass
class _Gathered:
    parameters: str = ""
    lines: dict[int, LineEntry] = field(default_factory=dict)


def read_plan(
    sheets: Sequence[Sheet], contract: Contract, only: Activity | None = None, layout: Layout | None = None
) -> PlanRead:
    """The whole plan, or one activity's lines."""
    table = _table(sheets, only, layout)
    months, heading_row = _months(table)
    finder, allowed, problems = ItemFinder(plannable_items(contract)), plannable_period(contract), Problems()
    found: dict[str, _Gathered] = {}
    name = ""
    for row in table.rows():
        if row.index <= heading_row or _numbers_the_columns(row) or _is_sum(row):
            continue
        name = row.text("activity") or name  # A merged cell has its text in the first row alone.
        with problems:
            values = _values(row, months, allowed)
            if row.is_note or (not values and not row.number("quantity")):
                continue
            _check_name(row, name, only, found)
            gathered = found.setdefault(name, _Gathered(row.text("parameters")))
            item = finder.find(row, gathered.lines)
            quantity = row.need("quantity", row.number("quantity")) if item.quantity else ZERO
            gathered.lines[item.pk] = LineEntry(item, round_half_up(quantity, 6), values)
    problems.raise_any()
    if not found:
        raise SheetError(_("No row has a quantity or a planned value."))
    activities = [_entry(name, gathered, contract, only) for name, gathered in found.items()]
    return PlanRead(activities, _unread(table, months, heading_row))


def _table(sheets: Sequence[Sheet], only: Activity | None, layout: Layout | None) -> Table:
    wanted = columns.FOR_AN_ACTIVITY if only else columns.FOR_A_PLAN
    if not layout and sum(not table.sheet.hidden for table in find_tables(sheets, wanted)) > 1:
        raise TableNotFound(_("More than one sheet holds a plan. Choose the one to read."))
    return find_table(sheets, wanted, layout)


def _months(table: Table) -> tuple[dict[int, date], int]:
    """The month of each column, and the row that names them: the circular has it below the other headings."""
    sheet, named = table.sheet, table.positions.values()
    for index in (table.first_row - 1, table.first_row, table.first_row + 1, table.first_row - 2):
        if not 0 <= index < len(sheet.rows):
            continue
        cells = [None if n in named else cell for n, cell in enumerate(sheet.rows[index])]
        if index >= table.first_row and isinstance(sheet.rows[index][table.positions["quantity"]], Decimal):
            continue
        months = {column: month for column, month in enumerate(sheet.months(cells)) if month}
        for column, month in months.items():
            if list(months.values()).count(month) > 1:
                raise sheet.error(index, column, _("%s heads more than one column.") % show_month(month))
        if months:
            return months, index
    text = _("no column is headed by a month. Write each with its year, as Apr 2026.")
    raise sheet.error(max(table.first_row - 1, 0), None, text)


def _numbers_the_columns(row: Row) -> bool:
    """The circular's row of (1), (2), (3)."""
    texts = [row.table.sheet.text(row.index, n) for n, cell in enumerate(row.cells) if cell is not None]
    return row.index < row.table.first_row + 2 and [t.strip("()-") for t in texts[:4]] == ["1", "2", "3", "4"]


def _is_sum(row: Row) -> bool:
    quantity = row.cell("quantity")
    if isinstance(quantity, Decimal) or any(c.isdigit() for c in row.text("quantity")):
        named = [row.text(key) for key in ("number", "brief", "activity") if row.text(key)]
        return len(named) == 1 and named[0].casefold().rstrip(": ") in ("total", "grand total")
    first = next(n for n, cell in enumerate(row.cells) if cell is not None)
    return bool(SUMS.match(row.table.sheet.text(row.index, first))) and not row.text("number")[:1].isdigit()


def _values(row: Row, months: dict[int, date], allowed: Span) -> dict[date, Decimal]:
    """A formula such as amount ÷ 3 leaves fractions of a paisa: rounding the running total keeps the sum."""
    sheet, values = row.table.sheet, {}
    exact = rounded = ZERO
    for column, month in {} if row.is_note else months.items():
        if row.cells[column] is None or not (value := sheet.number(row.index, column)):
            continue
        if not allowed.holds(month):
            text = _("%(month)s is outside the contract's time, %(allowed)s, extensions included.")
            raise sheet.error(
                row.index, column, text % {"month": show_month(month), "allowed": allowed.label}
            )
        exact += value
        values[month] = round_half_up(exact) - rounded
        rounded += values[month]
    return values


def _check_name(row: Row, name: str, only: Activity | None, found: dict[str, _Gathered]) -> None:
    if only and found and name not in found:
        raise row.error("activity", _("this is a second activity. Upload a whole plan on the plan's page."))
    if not only and not name:
        raise row.error("activity", _("give the activity's name."))
    for key, text, field_name in (
        ("activity", name, "name"),
        ("parameters", row.text("parameters"), "parameters"),
    ):
        limit = getattr(Activity._meta.get_field(field_name), "max_length", 0)
        if len(text) > limit:
            raise row.error(key, _("this is longer than %s letters.") % limit)


def _entry(name: str, gathered: _Gathered, contract: Contract, only: Activity | None) -> ActivityEntry:
    lines = list(gathered.lines.values())
    months = [month for line in lines for month in line.values]
    if only:
        months += [month for month in (only.first_month, only.last_month) if month]
    months = months or [contract.start.replace(day=1), contract.completion]
    period = Span(min(months), month_end(max(months)))
    return ActivityEntry(only.name if only else name, period, lines, gathered.parameters)


def _unread(table: Table, months: dict[int, date], heading_row: int) -> list[str]:
    """A misspelt month would otherwise be dropped without a word."""
    sheet = table.sheet
    known = {*table.positions.values(), *months, *match_headings(table.headings, columns.DERIVED).values()}
    body = sheet.rows[max(table.first_row, heading_row + 1) :]
    text = _("Column %(letter)s (“%(heading)s”) has figures, but was not read: its heading is not a month.")
    return [
        text % {"letter": column_letter(n), "heading": sheet.text(heading_row, n)[:40]}
        for n in range(table.positions["quantity"], sheet.width)
        if n not in known and any(not is_absent(row[n]) and str(row[n])[:1].isdigit() for row in body)
    ]

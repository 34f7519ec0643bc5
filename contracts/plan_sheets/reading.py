"""Reading a filled-in sheet, or a Table 1 laid out as in the circular. Nothing is stored here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import ZERO, round_half_up
from common.periods import Span, month_end, show_month
from common.sheets import Marking, Review, RowKind, Sheet, SheetError, is_absent
from common.sheets.choices import LEFT_OUT
from common.sheets.plain_tables import chosen_tables
from common.sheets.sheet import column_letter
from common.sheets.table import Layout, Row, Table, match_headings, numbers_the_columns
from contracts.models import Activity, Contract
from contracts.plan_sheets import columns
from contracts.plan_sheets.items import ItemFinder
from contracts.plan_sheets.totals import PlanTotals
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
    sheets: Sequence[Sheet],
    contract: Contract,
    only: Activity | None = None,
    layout: Layout | None = None,
    review: Review | None = None,
) -> PlanRead:
    """The whole plan, or one activity's lines."""
    review, reader = review or Review(sheets), _Reader(contract, only)
    wanted = columns.FOR_AN_ACTIVITY if only else columns.FOR_A_PLAN
    for table in chosen_tables(
        review, wanted, layout, _("More than one sheet holds a plan. Which is to be read?")
    ):
        reader.read(table, review.marking_of(table.sheet))
    review.settle()
    if not reader.found:
        raise SheetError(_("No row has a quantity or a planned value."))
    activities = [_entry(name, gathered, contract, only) for name, gathered in reader.found.items()]
    return PlanRead(activities, reader.warnings)


class _Reader:
    def __init__(self, contract: Contract, only: Activity | None) -> None:
        self.only, self.allowed = only, plannable_period(contract)
        self.finder = ItemFinder(plannable_items(contract))
        self.found: dict[str, _Gathered] = {}
        self.warnings: list[str] = []

    def read(self, table: Table, marking: Marking) -> None:
        marks = marking.tables[0]
        months, heading_row = _months(table, {n for n, key in marks.chosen.items() if key == LEFT_OUT})
        marks.roles |= dict.fromkeys(months, "value")
        self.warnings += _unread(table, {*months, *marks.chosen}, heading_row)
        name, lines, totals = "", list[LineEntry](), PlanTotals(marking, months)
        for row in table.rows():
            is_chosen = row.index in table.chosen
            if row.index <= heading_row or (
                not is_chosen and row.index < table.first_row + 2 and numbers_the_columns(row.cells)
            ):
                marking.mark(row.index, RowKind.HEADING)
            elif not is_chosen and _is_sum(row):
                marking.mark(row.index, RowKind.TOTAL)
                totals.check(row, lines)
            else:
                name = row.text("activity") or name  # A merged cell has its text in the first row alone.
                try:
                    line = self._line(row, name, months)
                except SheetError as fault:
                    marking.add_fault(row.index, fault)
                    continue
                lines += [line] if line else []
                kind = RowKind.ITEM if line else RowKind.HEADING if row.is_note else RowKind.LEFT_OUT
                marking.mark(row.index, kind, _("Nothing is planned") if kind == RowKind.LEFT_OUT else "")
        marking.count, marking.total = (
            len(lines),
            sum((sum(line.values.values(), ZERO) for line in lines), ZERO),
        )

    def _line(self, row: Row, name: str, months: dict[int, date]) -> LineEntry | None:
        values = _values(row, months, self.allowed)
        if row.is_note or (not values and not row.number("quantity")):
            return None
        _check_name(row, name, self.only, self.found)
        gathered = self.found.get(name) or _Gathered(row.text("parameters"))
        item = self.finder.find(row, gathered.lines)
        quantity = row.need("quantity", row.number("quantity")) if item.quantity else ZERO
        gathered.lines[item.pk] = LineEntry(item, round_half_up(quantity, 6), values)
        self.found[name] = gathered
        return gathered.lines[item.pk]


def _months(table: Table, unwanted: set[int]) -> tuple[dict[int, date], int]:
    """The month of each column, and the row that names them: the circular has it below the other headings."""
    sheet, named = table.sheet, {*table.positions.values(), *unwanted}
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
            text = _("%(month)s is outside the contract's time, %(allowed)s, with its EOTs.")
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


def _unread(table: Table, settled: set[int], heading_row: int) -> list[str]:
    """A misspelt month would otherwise be dropped without a word."""
    sheet = table.sheet
    known = {*table.positions.values(), *settled, *match_headings(table.headings, columns.DERIVED).values()}
    body = sheet.rows[max(table.first_row, heading_row + 1) :]
    text = _("Column %(letter)s (“%(heading)s”) has figures, but was not read: its heading is not a month.")
    return [
        text % {"letter": column_letter(n), "heading": sheet.text(heading_row, n)[:40]}
        for n in range(table.positions["quantity"], sheet.width)
        if n not in known and any(not is_absent(row[n]) and str(row[n])[:1].isdigit() for row in body)
    ]

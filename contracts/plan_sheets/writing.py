"""The sheet that a clerk fills in: the plan as it stands, and then the items that it still lacks."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from common.exports import HEADING, MONEY_FORMAT, Formula, Styled, Workbook
from common.money import ZERO, round_half_up
from common.periods import show_month
from common.sheets.sheet import column_letter
from contracts.models import Activity, BoqItem, Contract, PlanLine
from contracts.plan_sheets import columns
from contracts.selectors.plans import Planned, follow_item, plannable_items, plannable_period, summed
from contracts.tabulations.layout import brief

WIDTHS = {
    columns.ACTIVITY.label: 22,
    columns.PARAMETERS.label: 14,
    columns.PART.label: 14,
    columns.NUMBER.label: 9,
    columns.BRIEF.label: 36,
    columns.UNIT.label: 7,
    columns.IN_BOQ.label: 11,
    columns.QUANTITY.label: 12,
    columns.RATE.label: 12,
    columns.AMOUNT.label: 16,
    columns.LEFT.label: 16,
}
MONEY = {"num_format": MONEY_FORMAT}
TEXT = {"num_format": "@"}  # Or Excel makes item 1.10 into 1.1 when the cell is edited.


def sheet_to_fill(contract: Contract, activities: Sequence[Planned], only: Planned | None = None) -> bytes:
    months = (only.period if only else plannable_period(contract)).months()
    book = Workbook()
    sheet = book.add_sheet(_("Work plan"), [*WIDTHS.values(), *[15] * len(months)])
    book.write_row(sheet, 0, [Styled(str(label), HEADING) for label in (*WIDTHS, *map(show_month, months))])
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 5)
    first, last = column_letter(len(WIDTHS)), column_letter(len(WIDTHS) + len(months) - 1)
    for row, (activity, item, line) in enumerate(_rows(contract, activities, only), 2):
        values = line.values
        left = Formula(
            f"=ROUND(J{row}-SUM({first}{row}:{last}{row}),2)", line.amount - sum(values.values(), ZERO)
        )
        cells = [
            *(
                activity.name,
                activity.parameters,
                item.part,
                Styled(item.number, TEXT),
                brief(item.description),
            ),
            *(item.unit, item.quantity, line.quantity or None, item.rate),
            *(Styled(value, MONEY) for value in (_amount(item, line, row), left, *map(values.get, months))),
        ]
        book.write_row(sheet, row - 1, cells)
    return book.content()


def _rows(
    contract: Contract, activities: Sequence[Planned], only: Planned | None
) -> Iterator[tuple[Activity, BoqItem, PlanLine]]:
    items = {item.pk: item for item in plannable_items(contract)}
    for one in [only] if only else activities:
        yield from ((one.activity, items[line.item_id], line) for line in one.lines if line.item_id in items)
    taken = summed({line.item_id: line.quantity} for one in activities for line in one.lines)
    for pk, item in items.items():
        if pk not in taken and item.amount:
            # On one activity's sheet, an item whose quantity is left empty stays out.
            activity = only.activity if only else Activity(name=item.part or _("Other items"))
            yield activity, item, follow_item(PlanLine(item=item, quantity=ZERO if only else item.quantity))


def _amount(item: BoqItem, line: PlanLine, row: int) -> Formula | Decimal:
    if not item.quantity or item.amount == round_half_up(item.quantity * item.rate):
        return Formula(f"=ROUND(H{row}*I{row},2)", line.amount) if item.quantity else line.amount
    return Formula(f"=ROUND(H{row}/G{row}*{item.amount},2)", line.amount)

"""The pre-filled sheet for the next RA bill, and reading it back."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from common.exports import HEADING, Styled, Workbook
from common.money import round_half_up
from common.sheets import Column, Problems, Row, Sheet, SheetError, Table, find_tables
from contracts.models import BillLine, Contract, RunningBill
from contracts.selectors.positions import positions_after
from contracts.works.drafts import Draft, next_heading, row_of

UP_TO_DATE, SINCE_PREVIOUS = RunningBill.Basis.UP_TO_DATE, RunningBill.Basis.SINCE_PREVIOUS
# Not translated: the sheet is known by these when it comes back.
ITEM_ID = Column("item_id", "Samayojan item ID")
GIVEN = (
    "Part",
    "Item number",
    "Description",
    "Unit",
    "BOQ quantity",
    "BOQ rate",
    "Quantity in earlier bills",
)
TO_FILL = [
    Column(UP_TO_DATE, "Quantity up to date", required=False),
    Column(SINCE_PREVIOUS, "Quantity since previous", required=False),
    Column("rate", "Rate now paid", required=False),
    Column("measured_on", "Date of measurement", required=False),
    Column("mb_number", "MB number", required=False),
    Column("mb_page", "MB page", required=False),
    Column("executed_on", "Date of execution", required=False),
]
INPUT = {"bg_color": "#FFF9E5", "border": 1, "border_color": "#D3DAE3"}


def next_bill_sheet(contract: Contract) -> bytes:
    book = Workbook()
    sheet = book.add_sheet("RA bill", [10, 14, 9, 55, 8, *[13] * 10])
    book.write(sheet, 0, 0, Styled(str(contract), {"bold": True}))
    advice = _(
        "Fill in one of the two quantity columns, for the items that changed. "
        "For a second date of measurement, copy the item's row."
    )
    book.write(sheet, 1, 0, advice)
    labels = [ITEM_ID.label, *GIVEN, *(column.label for column in TO_FILL)]
    book.write_row(sheet, 2, [Styled(label, HEADING) for label in labels])
    positions = positions_after(list(contract.running_bills.all()))
    for index, item in enumerate(contract.items.all(), 3):
        position = positions[item.pk]
        given = [
            item.part,
            item.number,
            item.description,
            item.unit,
            item.quantity,
            item.rate,
            position.quantity,
        ]
        part_rate = position.last_rate if position.last_rate != item.rate else None
        filled = [None, None, part_rate, None, None, None, None]
        book.write_row(sheet, index, [item.pk, *given, *(Styled(cell, INPUT) for cell in filled)])
    sheet.freeze_panes(3, 4)
    sheet.set_landscape()
    return book.content()


def our_table(sheets: Sequence[Sheet]) -> Table | None:
    return next(iter(find_tables(sheets, [ITEM_ID, *TO_FILL])), None)


def read_next_bill(contract: Contract, table: Table) -> Draft:
    draft, problems = Draft(heading=next_heading(contract)), Problems()
    positions = positions_after(list(contract.running_bills.all()))
    ids, bases = set(contract.items.values_list("pk", flat=True)), set[str]()
    for row in table.rows():
        with problems:
            quantities = {
                basis: q for basis in (UP_TO_DATE, SINCE_PREVIOUS) if (q := row.number(basis)) is not None
            }
            if not quantities and row.number("rate") is None:
                continue
            item_id = row.number("item_id") or 0
            if item_id not in ids:
                raise row.error(
                    "item_id", _("this is not an item of this contract's BOQ. Add it there first.")
                )
            bases.update(quantities)
            if len(bases) > 1:
                raise row.error(None, _("fill in quantities up to date or since previous, not both."))
            line = _line(row)
            line.quantity = round_half_up(max(quantities.values()), 6) if quantities else None
            if line.rate == positions[int(item_id)].last_rate:
                line.rate = None  # As it was pre-filled.
            if line.quantity is not None or line.rate is not None:
                draft.rows.setdefault(int(item_id), []).append(row_of(line))
    problems.raise_any()
    if not draft.rows:
        raise SheetError(_("No quantity or rate has been filled in."))
    draft.heading["basis"] = bases.pop() if bases else draft.heading["basis"]
    return draft


def _line(row: Row) -> BillLine:
    rate = row.number("rate")
    days = {name: row.day(name) for name in ("measured_on", "executed_on")}
    book = {name: row.text(name) for name in ("mb_number", "mb_page")}
    return BillLine(rate=None if rate is None else round_half_up(rate, 6), **days, **book)

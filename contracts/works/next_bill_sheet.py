"""The pre-filled sheet for the next RA bill, and reading it back."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from common.exports import HEADING, Styled, Workbook
from common.money import plain, round_half_up
from common.sheets import Column, Problems, Row, Sheet, SheetError, Table, find_tables
from contracts.models import BillLine, Contract, RunningBill
from contracts.selectors.positions import positions_of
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
AT_PART_RATES = "Of the earlier quantity, at part rates"
TO_FILL = [
    Column(UP_TO_DATE, "Quantity up to date", required=False),
    Column(SINCE_PREVIOUS, "Quantity since previous", required=False),
    Column("rate", "Rate now paid", required=False),
    Column("measured_on", "Date of measurement", required=False),
    Column("mb_number", "MB number", required=False),
    Column("mb_page", "MB page", required=False),
    Column("executed_on", "Date of execution", required=False),
    Column("balance", "Balance of a part rate (yes)", required=False),
]
INPUT = {"bg_color": "#FFF9E5", "border": 1, "border_color": "#D3DAE3"}


def next_bill_sheet(contract: Contract) -> bytes:
    book = Workbook()
    sheet = book.add_sheet("RA bill", [10, 14, 9, 55, 8, *[13] * 11, 30])
    book.write(sheet, 0, 0, Styled(str(contract), {"bold": True}))
    advice = _(
        "Fill in one of the two quantity columns, for the items that changed. "
        "For a second date of measurement, or work at a part rate, copy the item's row. "
        "An empty rate is the BOQ's."
    )
    book.write(sheet, 1, 0, advice)
    labels = [ITEM_ID.label, *GIVEN, *(column.label for column in TO_FILL), AT_PART_RATES]
    book.write_row(sheet, 2, [Styled(label, HEADING) for label in labels])
    positions = positions_of(contract)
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
        unpaid = "; ".join(
            f"{plain(size)} at {plain(rate)}" for rate, size in position.at_part_rates().items()
        )
        book.write_row(sheet, index, [item.pk, *given, *(Styled(None, INPUT) for _column in TO_FILL), unpaid])
    sheet.freeze_panes(3, 4)
    sheet.set_landscape()
    return book.content()


def our_table(sheets: Sequence[Sheet]) -> Table | None:
    return next(iter(find_tables(sheets, [ITEM_ID, *TO_FILL])), None)


def read_next_bill(contract: Contract, table: Table) -> Draft:
    draft, problems = Draft(heading=next_heading(contract)), Problems()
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
    if (balance := row.text("balance").casefold()) not in ("", "yes", "y", "no", "n"):
        raise row.error("balance", _("write yes, or leave it empty."))
    rate = None if rate is None else round_half_up(rate, 6)
    return BillLine(rate=rate, balance=balance.startswith("y"), **days, **book)

"""An RA bill while it is being entered. It is kept as typed, a page at a time, until it is saved."""

from collections import Counter
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _
from pydantic import BaseModel

from common.money import plain
from common.periods import show_day, show_month
from contracts.models import BillLine, BoqItem, Contract, RunningBill
from contracts.record.numbering import serial_of
from contracts.record.stated import Line, StatedRaBill
from contracts.selectors.positions import lines_of
from contracts.works.review import items_of

Typed = dict[str, str]
PURPOSE = "ra_bill:"  # Of the held upload that keeps it. The contract's id follows.
LUMP_SUM = 0  # In place of an item's id.
SHARED = ("measured_on", "mb_number", "mb_page")  # Given once for the bill, and on a line that differs.
LINE_FIELDS = ("quantity", "rate", "amount", "executed_on", "extra", "work_class_id", "base_month", *SHARED)
BALANCE, DIFFERENCE = (
    "balance",
    "difference",
)  # A row's "kind" is one of these, or the id of a bill it corrects.
HEADING_FIELDS = (
    "number",
    "date",
    "basis",
    "paid",
    "advance_granted",
    "advance_recovered",
    "first_day",
    "last_day",
)
COVERS = {"all": "yes", "opening": "no", "nothing": "neither"}  # As the page asks it.


class NewItem(BaseModel):
    """An item that an imported bill adds to the BOQ."""

    part: str
    number: str
    description: str
    unit: str
    quantity: Decimal
    rate: Decimal
    amount: Decimal
    kind: str


class EarlierWork(BaseModel):
    """What an imported bill says was paid before, where those bills are not entered."""

    amount: Decimal
    measured_on: date
    paid: date | None = None

    def number(self, bill: RunningBill) -> str:
        return _("Before %s") % bill.number[:150]


class Draft(BaseModel):
    bill_id: int | None = None
    version: int = 1
    by_totals: bool = False  # It is entered without items, even if the contract has a BOQ.
    heading: Typed = {}
    rows: dict[int, list[Typed]] = {}  # By item. The first new item is −1, the second −2.
    new_items: list[NewItem] = []
    last_item_id: int = 0  # Of the BOQ in which the new items were not found.
    earlier: EarlierWork | None = None
    tender_percent: Decimal | None = None  # To become the contract's.
    sheet_total: Decimal | None = None  # What an imported sheet comes to, on the bill's basis.
    checked: Typed = {}  # What was typed at the check step.

    def items(self, contract: Contract) -> dict[int, BoqItem]:
        new = (
            BoqItem(pk=-n, contract=contract, **item.model_dump()) for n, item in enumerate(self.new_items, 1)
        )
        return items_of(contract) | {item.pk: item for item in new}

    def unsaved(self, bill: RunningBill) -> list[StatedRaBill]:
        """The bill of earlier work that saving this one would add."""
        if not (earlier := self.earlier):
            return []
        day, lines = earlier.measured_on, [Line(earlier.measured_on, amount=earlier.amount)]
        number = earlier.number(bill)
        return [
            StatedRaBill.model_construct(
                number=number, date=day, paid=earlier.paid, basis="since_previous", lines=lines
            )
        ]

    def bill(self, contract: Contract) -> RunningBill:
        """With the version that its editor began from."""
        bill = contract.running_bills.filter(pk=self.bill_id or 0).first() or RunningBill(pk=self.bill_id)
        bill.contract, bill.version = contract, self.version
        return bill


def as_typed(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else ""
    if isinstance(value, date):
        return show_day(value)
    return plain(value) if isinstance(value, Decimal) else str(value or "")


def next_heading(contract: Contract) -> Typed:
    last = contract.running_bills.filter(opening=False).last()
    serial = serial_of(last.number) if last else None if contract.running_bills.exists() else 0
    usual = RunningBill.Basis.UP_TO_DATE if contract.items.exists() else RunningBill.Basis.SINCE_PREVIOUS
    return {"number": "" if serial is None else str(serial + 1), "basis": last.basis if last else usual}


def draft_of(bill: RunningBill) -> Draft:
    lines = lines_of(bill)
    heading = {name: as_typed(getattr(bill, name) or None) for name in HEADING_FIELDS}
    for name in SHARED:
        given = Counter(as_typed(getattr(line, name)) for line in lines if line.item_id)
        heading[name] = "" if not given or "" in given else given.most_common(1)[0][0]
    heading["covers"] = COVERS.get(bill.covers, "")
    draft = Draft(bill_id=bill.pk, version=bill.version, heading=heading)
    for line in lines:
        row = row_of(line)
        if line.item_id:
            row = {name: text for name, text in row.items() if name not in SHARED or text != heading[name]}
        draft.rows.setdefault(line.item_id or LUMP_SUM, []).append(row)
    return draft


def row_of(line: BillLine) -> Typed:
    kind = BALANCE if line.balance else DIFFERENCE if line.difference else str(line.corrects_id or "")
    row = {name: as_typed(getattr(line, name)) for name in LINE_FIELDS} | {"kind": kind}
    row["base_month"] = show_month(line.base_month) if line.base_month else ""
    return {name: text for name, text in row.items() if text}

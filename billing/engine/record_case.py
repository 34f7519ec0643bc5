"""A case file that holds a contract's record: a BOQ, an opening position, or RA bills' lines."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from billing.engine.case import Case, FromRecord
from billing.engine.classes import sort_faults
from common.money import ZERO
from contracts.clauses.schema import Day, Flag, Name, Number, Record, Text
from contracts.record import ContractRecord, Derived
from contracts.record.priced import DEDUCTIONS, USUAL, Sort
from contracts.record.stated import (
    MOST_ITEMS,
    Figure,
    Item,
    OpeningItem,
    OpeningRow,
    Percentages,
    StatedRaBill,
    opening_numbers,
)

RECORD_KEYS = {"boq", "opening", "contractor"}
BILL_KEYS = {"lines", "basis", "covers", "stated"}


def _as_item(value: Any) -> Any:
    return value if isinstance(value, dict | OpeningItem) else {"quantity": value}


class Opening(Record):
    rows: list[OpeningRow] = Field(default_factory=list)
    items: dict[Name, Annotated[OpeningItem, BeforeValidator(_as_item)]] = Field(default_factory=dict)
    materials_out: Flag = True  # Of R already, where the clause takes materials out.
    paid: Number = ZERO  # The adjustment already paid. Negative for a recovery.
    paid_through: Day | None = None
    reference: Text = ""


class RecordCase(Case):
    contractor: Name | None = None
    boq: Annotated[list[Item], Field(max_length=MOST_ITEMS)] = []
    opening: Opening = Opening()
    ra_bills: list[StatedRaBill]  # type: ignore[assignment]

    def record(self) -> ContractRecord:
        rows, terms = sorted(self.opening.rows, key=lambda row: row.date), self.contract
        numbers = opening_numbers(len(rows), {bill.number for bill in self.ra_bills})
        return ContractRecord(
            clause=self.rules,
            percentages=Percentages.of(terms, self.settings.with_gst),
            items={item.key: item for item in self.boq},
            bills=[*map(OpeningRow.as_bill, rows, numbers), *map(_with_figures, self.ra_bills)],
            opening_items=self.opening.items,
            out_of_opening=self.taken_out if self.opening.materials_out else {},
            left_out_materials=self.settings.left_out_materials,
        )

    def priced(self, derived: Derived) -> Case:
        from_record = FromRecord(
            doubts=derived.warnings, opening_mark=derived.opening_mark, paid_through=self.opening.paid_through
        )
        kept = {name: getattr(self, name) for name in self.model_fields_set & set(Case.model_fields)}
        case = Case(**kept | {"ra_bills": derived.ra_bills(), "from_record": from_record})
        case._file = self
        return case

    def as_json(self, indent: int | None = None) -> str:
        data = self.model_dump(mode="json", exclude_unset=True)
        brief = self.model_dump(mode="json", exclude_defaults=True, include={"boq", "opening", "ra_bills"})
        return json.dumps(data | brief, indent=indent)


def holds_a_record(data: dict[str, Any]) -> bool:
    bills = data.get("ra_bills")
    stated = isinstance(bills, list) and any(isinstance(b, dict) and BILL_KEYS & b.keys() for b in bills)
    return stated or bool(RECORD_KEYS & data.keys())


def _with_figures(bill: StatedRaBill) -> StatedRaBill:
    """Beside `lines`, a bill's `gross`, deductions and `materials` are stated figures."""
    if bill.lines is None:
        return bill
    given = [what for what in DEDUCTIONS if what in bill.model_fields_set and getattr(bill, what) is not None]
    figures = [Figure(what=what, value=getattr(bill, what)) for what in given]
    figures += [
        Figure(
            component=use.component,
            value=use.quantity,
            date=use.date,
            executed=use.executed,
            issued_by_department=use.issued_by_department,
        )
        for use in bill.materials
    ]
    return bill.model_copy(update={"stated": [*bill.stated, *figures], "materials": []})


def record_faults(case: RecordCase) -> Iterator[str]:
    """Those that `derive` cannot be asked about. Each begins with the key."""
    materials = {one.name for one in case.components if case.rules.kind(one.kind).by_quantity}
    keys, start = Counter(item.key for item in case.boq), case.contract.start
    record = ContractRecord(case.rules)
    billed = {line.item for bill in case.ra_bills for line in bill.lines or []} | case.opening.items.keys()
    for n, item in enumerate(case.boq):
        counts = item.key in billed and record.counts(item)
        yield from (f"boq[{n}].{f}" for f in sort_faults(case, item.sort, item.kind == "extra", counts))
        if not item.key or keys[item.key] > 1:
            yield f"boq[{n}].number: is blank or repeated, so the item needs an `id` of its own"
        yield from (f"boq[{n}].uses: {_no_material(name)}" for name in item.uses.keys() - materials)
    for key in case.opening.items.keys() - keys.keys():
        yield f"opening.items: “{key}” is not in the boq"
    for n, row in enumerate(case.opening.rows):
        sort = Sort(row.work_class, row.base_month)
        yield from (f"opening.rows[{n}].{f}" for f in sort_faults(case, sort, True, bool(row.value)))
        yield from _date_faults(f"opening.rows[{n}]", start, row.first_day or row.date, None)
        if row.first_day and row.first_day > row.date:
            yield f"opening.rows[{n}].from: is after the date"
        yield from (
            f"opening.rows[{n}].materials: {_no_material(m)}" for m in row.materials.keys() - materials
        )
    if (paid := case.opening.paid_through) and case.through < paid:
        yield f"through: is before {paid}, the day up to which adjustment was paid"
    for n, bill in enumerate(case.ra_bills):
        yield from (f"ra_bills[{n}].{fault}" for fault in _bill_faults(bill, start, set(keys), materials))
        for m, line in enumerate(bill.lines or []):
            if line.item and line.sort != USUAL:
                yield f"ra_bills[{n}].lines[{m}]: an item's class and base_month are given in the boq"
            elif not line.item:
                counts = not case.rules.r.leaves_out(line.extra, False, bool(line.base_month))
                yield from (
                    f"ra_bills[{n}].lines[{m}].{f}" for f in sort_faults(case, line.sort, line.extra, counts)
                )


def _bill_faults(bill: StatedRaBill, start: date, items: set[str], materials: set[str]) -> Iterator[str]:
    if bill.lines is None:
        yield from (f"{key}: goes with lines" for key in sorted(BILL_KEYS) if getattr(bill, key))
        return
    if bill.work or bill.opening or bill.working:
        yield "lines: a bill has lines or work, never both"
    if not bill.basis:
        yield "basis: is required with lines"
    for n, line in enumerate(bill.lines):
        yield from _date_faults(f"lines[{n}]", start, line.date, line.executed)
        if line.item and line.item not in items:
            yield f"lines[{n}].item: “{line.item}” is not in the boq"
        elif line.item and (line.extra or line.difference):
            yield f"lines[{n}]: only a lump sum is marked extra or difference"
        elif line.item and (line.quantity, line.rate, line.amount) == (None, None, None) and not line.balance:
            yield f"lines[{n}].quantity: is required"
        elif not line.item and (line.amount is None or (line.quantity, line.rate) != (None, None)):
            yield f"lines[{n}].amount: a line with no item is a lump sum, which has an amount alone"
    figures = _with_figures(bill).stated
    for n, figure in enumerate(bill.stated):
        if figure.what == "material" and figure.component not in materials:
            yield f"stated[{n}].component: {_no_material(figure.component or '')}"
        elif figure.what != "material" and (
            figure.component or sum(f.what == figure.what for f in figures) > 1
        ):
            yield f"stated[{n}].what: {figure.what} is stated once, and has no component"
        if figure.date:
            yield from _date_faults(f"stated[{n}]", start, figure.date, figure.executed)


def _date_faults(key: str, start: date, day: date, executed: date | None) -> Iterator[str]:
    if fault := date_fault(start, day, executed):
        yield f"{key}.{fault}"


def date_fault(start: date, day: date, executed: date | None) -> str:
    if day < start:
        return f"date: {day} is before the contract's start, {start}"
    if executed and not start <= executed <= day:
        return f"executed: must be between the contract's start, {start}, and the date, {day}"
    return ""


def _no_material(name: str) -> str:
    return f"“{name}” is not a component that is adjusted by quantity"

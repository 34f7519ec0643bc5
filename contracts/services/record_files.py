"""Storing a case file's BOQ, opening position and RA bills in a new contract. `work_out` must follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from common.money import rounded_product
from contracts.models import (
    BillLine,
    BoqItem,
    Component,
    Consumption,
    Contract,
    MaterialUse,
    Measurement,
    OpeningQuantity,
    RunningBill,
    StatedFigure,
)
from contracts.record import ContractRecord
from contracts.record.priced import DEDUCTIONS, HEADING, RaBill, Sort
from contracts.record.stated import Figure, StatedRaBill
from contracts.selectors.classes import class_names
from contracts.selectors.plans import percent_in_r
from contracts.works.pieces import material_use_of
from contracts.works.refusals import check_item

Components = Mapping[str, Component]


def store_record(
    contract: Contract, record: ContractRecord, priced: Sequence[RaBill], components: Components
) -> None:
    """`priced` is what the record gives."""
    items, bills = _items(contract, record, components), dict[str, RunningBill]()
    OpeningQuantity.objects.bulk_create(
        OpeningQuantity(item=items[key], quantity=stood.quantity, amount=stood.amount)
        for key, stood in record.opening_items.items()
    )
    working = {bill.number: bill.working.stated for bill in priced if bill.working}
    for bill in sorted(record.bills, key=lambda bill: bill.place):
        if bill.lines is None:
            bills[bill.number] = store_priced_bill(contract, bill, components)
            continue
        bills[bill.number] = row = _with_lines(contract, bill, items, bills)
        derived = {(one.what, one.component): one.derived for one in working.get(bill.number, [])}
        StatedFigure.objects.bulk_create(
            _figure(
                figure if figure.confirmed is not None else replace(figure, derived=derived[figure.key]),
                row,
                components,
            )
            for figure in bill.stated
            if figure.key in derived
        )


def store_priced_bill(contract: Contract, bill: RaBill, components: Components) -> RunningBill:
    row = RunningBill.objects.create(
        contract=contract,
        premium_included=bool(percent_in_r(contract)) and not bill.opening,
        **{name: getattr(bill, name) for name in (*HEADING, *DEDUCTIONS)},
    )
    sort = _sorter(contract)
    Measurement.objects.bulk_create(
        Measurement(
            bill=row,
            measured_on=work.date,
            executed_on=work.executed,
            amount=work.amount,
            extra=work.extra,
            variation=work.variation,
            **sort(work.sort),
        )
        for work in bill.work
    )
    MaterialUse.objects.bulk_create(
        material_use_of(row, use, components[use.component].pk) for use in bill.materials
    )
    return row


def _sorter(contract: Contract) -> Callable[[Sort], dict[str, Any]]:
    ids = {name: pk for pk, name in class_names(contract).items()}
    return lambda sort: {"work_class_id": ids.get(sort.work_class or ""), "base_month": sort.base_month}


def _items(contract: Contract, record: ContractRecord, components: Components) -> dict[str, BoqItem]:
    copied = ("number", "part", "description", "unit", "quantity", "rate", "kind", "sanction")
    sort = _sorter(contract)
    items = {
        key: BoqItem(
            contract=contract,
            position=position,
            amount=rounded_product(item.quantity, item.rate) if item.amount is None else item.amount,
            **{name: getattr(item, name) for name in copied},
            **sort(item.sort),
        )
        for position, (key, item) in enumerate(record.items.items(), 1)
    }
    for item in items.values():
        check_item(item)
    BoqItem.objects.bulk_create(items.values(), batch_size=500)
    Consumption.objects.bulk_create(
        Consumption(item=items[key], component=components[name], coefficient=coefficient)
        for key, item in record.items.items()
        for name, coefficient in item.uses.items()
    )
    return items


def _with_lines(
    contract: Contract, bill: StatedRaBill, items: Mapping[str, BoqItem], earlier: Mapping[str, RunningBill]
) -> RunningBill:
    heading = {name: getattr(bill, name) for name in (*HEADING, "basis")}
    row = RunningBill.objects.create(contract=contract, from_lines=True, covers=bill.covers or "", **heading)
    copied = ("quantity", "rate", "amount", "balance", "extra", "difference", "mb_number", "mb_page")
    sort = _sorter(contract)
    lines = (
        BillLine(
            bill=row,
            item=items[line.item] if line.item else None,
            measured_on=line.date,
            executed_on=line.executed,
            corrects=earlier[line.corrects] if line.corrects else None,
            **{name: getattr(line, name) for name in copied},
            **sort(line.sort),
        )
        for line in bill.lines or []
    )
    BillLine.objects.bulk_create(lines, batch_size=1000)
    return row


def _figure(figure: Figure, bill: RunningBill, components: Components) -> StatedFigure:
    return StatedFigure(
        bill=bill,
        component=components[figure.component] if figure.component else None,
        used_on=figure.date,
        executed_on=figure.executed,
        confirmed=figure.confirmed is not False,
        reason=figure.reason[:300],
        **{
            name: getattr(figure, name)
            for name in ("what", "value", "own", "issued_by_department", "derived")
        },
    )

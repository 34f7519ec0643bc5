"""A stored contract's record, as `contracts.record.derive` takes it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from contracts.models import (
    BillLine,
    BoqItem,
    Consumption,
    Contract,
    OpeningQuantity,
    RunningBill,
    StatedFigure,
)
from contracts.record import ContractRecord
from contracts.record.priced import HEADING, given
from contracts.record.stated import Figure, Item, Line, OpeningItem, StatedRaBill
from contracts.selectors.classes import class_names
from contracts.selectors.terms import percentages_of
from contracts.selectors.work import as_stated, taken_out_of

# In the order of Line's own fields.
LINE_FIELDS = (
    *("measured_on", "item_id", "executed_on", "quantity", "rate", "amount", "balance", "corrects_id"),
    *("extra", "difference", "mb_number", "mb_page", "work_class_id", "base_month"),
)


def record_of(
    contract: Contract,
    bills: Sequence[RunningBill] | None = None,
    items: Iterable[BoqItem] | None = None,
    numbers: Mapping[int, str] | None = None,
) -> ContractRecord:
    """Items are keyed by their ids. `bills`, `items` and all bills' `numbers` stand in for those stored."""
    bills = list(contract.running_bills.all()) if bills is None else bills
    stood = OpeningQuantity.objects.filter(item__contract=contract)
    return ContractRecord(
        clause=contract.rules,
        percentages=percentages_of(contract),
        items=_items(contract, contract.items.all() if items is None else items),
        bills=_bills(contract, bills, numbers or dict(contract.running_bills.values_list("pk", "number"))),
        opening_items={
            str(one.item_id): OpeningItem.model_construct(quantity=one.quantity, amount=one.amount)
            for one in stood
        },
        out_of_opening=taken_out_of(contract) if contract.opening_materials_out else {},
        left_out_materials=contract.settings.get("left_out_materials", False),
    )


def stated_bill(
    bill: RunningBill, lines: Iterable[BillLine], figures: Iterable[StatedFigure], numbers: Mapping[int, str]
) -> StatedRaBill:
    """One that need not be saved. `numbers` has the other bills' numbers, by id."""
    rows = ([getattr(line, name) for name in LINE_FIELDS] for line in lines)
    classes = class_names(bill.contract)
    return _with_lines(bill, [_line(row, numbers, classes) for row in rows], figures)


def material_names(contract: Contract) -> dict[int, str]:
    kinds = [kind.key for kind in contract.rules.kinds if kind.by_quantity]
    return dict(contract.components.filter(kind__in=kinds).values_list("pk", "name"))


def _items(contract: Contract, items: Iterable[BoqItem]) -> dict[str, Item]:
    names, classes = material_names(contract), class_names(contract)
    uses: dict[int, dict[str, Decimal]] = defaultdict(dict)
    rows = Consumption.objects.filter(component__in=list(names)).order_by("component")
    for item, component, coefficient in rows.values_list("item", "component", "coefficient"):
        uses[item][names[component]] = coefficient
    copied = ("number", "part", "description", "unit", "quantity", "rate", "amount", "kind", "sanction")
    return {
        str(item.pk): Item(
            id=str(item.pk),
            uses=uses[item.pk],
            work_class=classes.get(item.work_class_id or 0),
            base_month=item.base_month,
            **{name: getattr(item, name) for name in copied},
        )
        for item in items
    }


def _bills(
    contract: Contract, bills: Collection[RunningBill], numbers: Mapping[int, str]
) -> list[StatedRaBill]:
    lines: dict[int, list[Line]] = defaultdict(list)
    classes = class_names(contract)
    rows = BillLine.objects.filter(bill__in=[bill.pk for bill in bills]).order_by("id")
    for bill_id, *row in rows.values_list("bill", *LINE_FIELDS):
        lines[bill_id].append(_line(row, numbers, classes))
    figures: dict[int, list[StatedFigure]] = defaultdict(list)
    for figure in StatedFigure.objects.filter(bill__contract=contract).select_related("component"):
        figures[figure.bill_id].append(figure)
    priced = [bill for bill in bills if not (bill.from_lines or lines[bill.pk])]
    data = as_stated([contract], priced)
    return [
        StatedRaBill.model_validate(data[bill.pk])
        if bill.pk in data
        else _with_lines(bill, lines[bill.pk], figures[bill.pk])
        for bill in bills
    ]


def _line(row: Sequence[Any], numbers: Mapping[int, str], classes: Mapping[int, str]) -> Line:
    line = Line(*row)
    line.item = row[1] and str(row[1])
    line.corrects = row[7] and numbers.get(row[7], "that was deleted")
    line.work_class = classes.get(row[12])
    return line


def _with_lines(bill: RunningBill, lines: list[Line], figures: Iterable[StatedFigure]) -> StatedRaBill:
    heading = given({name: getattr(bill, name) for name in (*HEADING, "covers")})
    return StatedRaBill.model_construct(
        **heading, basis=str(bill.basis), lines=lines, stated=[*map(_figure, figures)]
    )


def _figure(figure: StatedFigure) -> Figure:
    """One that is not saved yet is being stated now, against the lines as they are."""
    return Figure(
        what=figure.what,  # type: ignore[arg-type]
        component=figure.component.name if figure.component else None,
        value=figure.value,
        own=figure.own,
        date=figure.used_on,
        executed=figure.executed_on,
        issued_by_department=figure.issued_by_department,
        derived=figure.derived,
        reason=figure.reason,
        confirmed=figure.confirmed if figure.pk else None,
    )

"""What an RA bill asks for under its clause, and the figures proposed for the clerk to confirm."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.money import ZERO, round_half_up
from contracts.clauses.vocabulary import Clause
from contracts.models import Component, Consumption, Contract, MaterialUse, Measurement


class Uses(NamedTuple):
    advance: bool
    date_paid: bool
    deductions: bool
    span: bool


def uses_of(clause: Clause) -> Uses:
    return Uses(
        advance=clause.r.secured_advance,
        date_paid=clause.r.dated_by == "payment",
        deductions=clause.r.basis == "gross_less_deductions",
        span="ra_bill" in map(clause.grid_of, clause.kinds),
    )


def materials_of(contract: Contract) -> list[Component]:
    """The components that are adjusted by quantity."""
    return [part for part in contract.components.all() if contract.rules.kind(part.kind).by_quantity]


def unit_of(contract: Contract, material: Component) -> str:
    return contract.rules.kind(material.kind).quantity_unit or ""


def proposed_materials(contract: Contract, measurements: Iterable[Measurement]) -> list[MaterialUse]:
    """Quantity × coefficient, to the kilogram or millimetre, for each material and date."""
    coefficients: dict[int | None, list[tuple[int, Decimal]]] = defaultdict(list)
    rows = Consumption.objects.filter(component__in=materials_of(contract))
    for item, component, coefficient in rows.values_list("item", "component", "coefficient"):
        coefficients[item].append((component, coefficient))
    used: dict[tuple[int, date, date], Decimal] = defaultdict(Decimal)
    for entry in measurements:
        if entry.extra and not contract.rules.r.extra_items:
            continue  # Paid at current rates, materials and all.
        for component, coefficient in coefficients[entry.item_id]:
            used[component, entry.measured_on, entry.done_on] += entry.quantity * coefficient
    return [
        MaterialUse(
            component_id=component, used_on=day, executed_on=done if done < day else None, quantity=size
        )
        for (component, day, done), quantity in sorted(used.items())
        if (size := round_half_up(quantity, 3))
    ]


def proposed_deductions(contract: Contract, measurements: Iterable[Measurement]) -> dict[str, Decimal]:
    """The gross amount and what comes off it, by the names of an RA bill's fields."""
    measured = at_tendered_rates = ZERO
    for entry in measurements:
        measured += entry.amount
        at_tendered_rates += ZERO if entry.extra else entry.amount
    premium = round_half_up(at_tendered_rates * contract.tender_percent / 100)
    seigniorage = round_half_up(measured * contract.seigniorage_percent / 100)
    gst = round_half_up((measured + premium + seigniorage) * contract.gst_percent / 100)
    return {
        "gross": measured + premium + seigniorage + gst,
        # The estimate's rates already include it, as an addition on cost.
        "cpoh": round_half_up(measured * contract.cpoh_percent / (100 + contract.cpoh_percent)),
        "premium": premium,
        "reimbursables": seigniorage + gst,
    }

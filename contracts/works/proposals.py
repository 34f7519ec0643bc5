"""What an RA bill asks for under its clause."""

from typing import NamedTuple

from contracts.clauses.vocabulary import Clause
from contracts.models import Component, Contract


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

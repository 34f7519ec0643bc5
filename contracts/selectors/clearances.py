"""How much is on record in a period, for a clearance to cover."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from common.money import ZERO
from contracts.models import Component, Contract
from contracts.record.value import parts_of_r
from contracts.selectors.terms import timeline_of
from contracts.selectors.work import priced_bills, taken_out_of


def on_record(
    contract: Contract, component: Component, period: date, without: Collection[int] = ()
) -> Decimal:
    """A material's quantity, or for a share R, in the period that begins on that day.

    `without` has the ids of RA bills to leave out.
    """
    clause, timeline, taken_out = contract.rules, timeline_of(contract), taken_out_of(contract)
    kind, total = clause.kind(component.kind), ZERO
    grid = clause.grid_of(kind)
    for bill in (bill for pk, bill in priced_bills(contract).items() if pk not in without):
        sizes: list[tuple[date | None, Decimal]]
        if kind.by_quantity:
            own = (use for use in bill.materials if use.component == component.name)
            sizes = [(use.date, use.quantity) for use in own if not use.issued_by_department]
        else:
            parts = parts_of_r(bill, clause, timeline, taken_out)
            sizes = [(bill.paid if clause.r.dated_by == "payment" else p.measured, p.size) for p in parts]
        for day, size in sizes:
            if day and (bill.span if grid == "ra_bill" else timeline.period(grid, day)).first == period:
                total += size
    return total

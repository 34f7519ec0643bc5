"""The opening position of a contract that was under way before it was entered."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Min
from django.utils import timezone

from common.money import ZERO
from common.periods import DAY, add_months
from contracts.models import Contract, Measurement, OpeningQuantity
from contracts.selectors.terms import periods_of


@dataclass
class OpeningRow:
    """Work and materials measured on one day, or over a period that ends on it."""

    day: date
    value: Decimal = ZERO  # R, without any advance.
    quantities: dict[int, Decimal] = field(default_factory=dict)  # By component's id.
    paid: date | None = None
    first_day: date | None = None  # Where each RA bill is a period of adjustment.
    advance: Decimal = ZERO  # Secured advance granted, less that recovered.
    work_class: int | None = None  # Its id.
    base_month: date | None = None  # The row is then of extra items, which have this one.


def opening_rows(contract: Contract) -> list[OpeningRow]:
    bills = contract.running_bills.filter(opening=True).prefetch_related("measurements", "materials")
    return [
        OpeningRow(
            day=bill.date,
            value=sum((work.amount for work in bill.measurements.all()), ZERO),
            quantities={use.component_id: use.quantity for use in bill.materials.all()},
            paid=bill.paid,
            first_day=bill.first_day,
            advance=bill.advance_granted - bill.advance_recovered,
            work_class=work.work_class_id,
            base_month=work.base_month,
        )
        for bill in bills
        for work in bill.measurements.all()[:1] or [Measurement()]
    ]


def suggested_days(contract: Contract) -> list[date]:
    """Each past day, before the first RA bill's work, on which a period or a standing of work ends."""
    clause = contract.rules
    kinds = [component.rules for component in contract.components.all()]
    days = {period.last for grid in set(map(clause.grid_of, kinds)) for period in periods_of(contract, grid)}
    days |= {contract.completion, *(eot.until for eot in contract.extensions.all())}
    days |= {add_months(contract.start, kind.threshold.months) - DAY for kind in kinds if kind.threshold}
    work = Measurement.objects.filter(bill__contract=contract, counts_in=None).aggregate(
        first=Min("measured_on")
    )
    ended = contract.completed or contract.terminated or date.max
    return sorted({min(day, ended) for day in days if day < (work["first"] or timezone.localdate())})


def opening_items(contract: Contract) -> list[OpeningQuantity]:
    rows = OpeningQuantity.objects.filter(item__contract=contract).select_related("item")
    return list(rows.order_by("item__position", "item"))


def paid_through(contract: Contract, row_days: Iterable[date] | None = None) -> date | None:
    """The day up to which adjustment was paid outside Samayojan. No cut-off may be earlier.

    Where only the amount is given, it was paid on all the opening position's work.
    """
    if contract.paid_before_through or not contract.paid_before:
        return contract.paid_before_through
    if row_days is None:
        row_days = contract.running_bills.filter(opening=True).values_list("date", flat=True)
    return max(row_days, default=None)


def takes_materials_out(contract: Contract) -> bool:
    return any(kind.taken_out_of_r for kind in contract.rules.kinds)

"""The BOQ and RA bills, as their pages show them."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F, OuterRef, QuerySet, Subquery, Sum

from common.money import ZERO
from contracts.clauses.timeline import Standing
from contracts.models import BoqItem, Contract, Measurement, RunningBill
from contracts.selectors.positions import at_boq_rates, bills_before
from contracts.selectors.terms import timeline_of
from contracts.selectors.work import DayOfWork, totals_by_bill, work_by_bill
from contracts.works.bridge import bridge


def _quantity_in(measurements: QuerySet[Measurement]) -> Subquery:
    return Subquery(measurements.values("item").annotate(sum=Sum("quantity")).values("sum"))


def items_with_measured(contract: Contract) -> QuerySet[BoqItem]:
    return contract.items.annotate(measured=_quantity_in(Measurement.objects.filter(item=OuterRef("pk"))))


def measurements_of(bill: RunningBill) -> QuerySet[Measurement]:
    so_far = Measurement.objects.filter(item=OuterRef("item"), bill__in=[*bills_before(bill), bill])
    rows = bill.measurements.select_related("item").annotate(up_to_date=_quantity_in(so_far))
    return rows.order_by(F("item__position").asc(nulls_last=True), "id")


def value_before(bill: RunningBill) -> Decimal:
    """At the BOQ's rates."""
    earlier = bills_before(bill)
    totals = totals_by_bill(earlier)
    opening = sum((totals[other.pk] for other in earlier if other.opening), ZERO)
    return sum(totals.values(), ZERO) - opening + at_boq_rates(bill.contract, opening)


class BillRow(NamedTuple):
    bill: RunningBill
    serial: int
    number: str
    dated: date
    paid: date | None
    last_measured: date | None
    measured: Decimal
    up_to_date: Decimal
    value: Decimal


def bill_rows(contract: Contract) -> list[BillRow]:
    work, rows, up_to_date = work_by_bill([contract]), [], ZERO
    for serial, bill in enumerate(contract.running_bills.prefetch_related("materials__component")):
        days = work[bill.pk]
        measured = sum((day.amount for day in days), ZERO)
        measured = at_boq_rates(contract, measured) if bill.opening else measured
        up_to_date += measured
        last = days[-1].measured_on if days else None
        value = bridge(bill, days, bill.materials.all())[-1].amount
        rows.append(
            BillRow(bill, serial, bill.number, bill.date, bill.paid, last, measured, up_to_date, value)
        )
    return rows


def summary_of(bill: RunningBill, days: Sequence[DayOfWork], carried: Decimal = ZERO) -> dict[str, Any]:
    """What `ra_bills/summary.html` shows. `carried` is earlier work that is not stored yet."""
    timeline = timeline_of(bill.contract)
    before, measured = value_before(bill) + carried, sum((day.amount for day in days), ZERO)
    standings: list[tuple[DayOfWork, Standing]] = [
        (day, timeline.standing(day.executed_on or day.measured_on)) for day in days
    ]
    return {"before": before, "measured": measured, "up_to_date": before + measured, "days": standings}

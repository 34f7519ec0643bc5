"""The BOQ and RA bills, as their pages show them."""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import ExpressionWrapper, F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from common.money import ZERO
from contracts.clauses.timeline import TimeStatus
from contracts.models import BoqItem, Contract, Measurement, RunningBill
from contracts.record.priced import RaBill
from contracts.record.value import Step, steps_to_r
from contracts.selectors.positions import at_boq_rates, bills_before
from contracts.selectors.terms import timeline_of
from contracts.selectors.work import DayOfWork, priced_bills, taken_out_of, totals_by_bill


def _quantity_in(measurements: QuerySet[Measurement], opening: str) -> Coalesce:
    """With the opening position's quantity."""
    measured = Subquery(measurements.values("item").annotate(sum=Sum("quantity")).values("sum"))
    field = Measurement._meta.get_field("quantity")
    both = ExpressionWrapper(measured + F(opening), field)
    return Coalesce(both, measured, F(opening), output_field=field)


def items_with_measured(contract: Contract) -> QuerySet[BoqItem]:
    measurements = Measurement.objects.filter(item=OuterRef("pk"))
    return contract.items.annotate(measured=_quantity_in(measurements, "opening__quantity"))


def measurements_of(bill: RunningBill) -> QuerySet[Measurement]:
    so_far = Measurement.objects.filter(item=OuterRef("item"), bill__in=[*bills_before(bill), bill])
    rows = bill.measurements.select_related("item", "counts_in").defer("counts_in__worked")
    rows = rows.annotate(up_to_date=_quantity_in(so_far, "item__opening__quantity"))
    return rows.order_by(F("item__position").asc(nulls_last=True), "id")


def own_totals(contract: Contract, bills: Collection[RunningBill]) -> dict[int, Decimal]:
    """At the BOQ's rates, by bill's id."""
    totals = totals_by_bill(bills)
    in_r = {bill.pk for bill in bills if bill.opening or bill.premium_included}
    return {
        bill.pk: at_boq_rates(contract, totals[bill.pk]) if bill.pk in in_r else totals[bill.pk]
        for bill in bills
    }


def value_before(bill: RunningBill) -> Decimal:
    """At the BOQ's rates."""
    return sum(own_totals(bill.contract, bills_before(bill)).values(), ZERO)


def steps_of(contract: Contract, bill: RaBill) -> list[Step]:
    return steps_to_r(bill, contract.rules, timeline_of(contract), taken_out_of(contract))


class RaBillRow(NamedTuple):
    bill: RunningBill
    serial: int
    number: str
    dated: date
    paid: date | None
    last_measured: date | None
    measured: Decimal
    up_to_date: Decimal
    value: Decimal


def ra_bill_rows(contract: Contract) -> list[RaBillRow]:
    bills, rows, up_to_date = contract.running_bills.in_bulk(), [], ZERO
    totals, timeline, taken_out = (
        own_totals(contract, bills.values()),
        timeline_of(contract),
        taken_out_of(contract),
    )
    for serial, (pk, priced) in enumerate(priced_bills(contract).items()):
        if not (bill := bills.get(pk)):  # It was saved between the two queries.
            continue
        measured = totals[pk]
        up_to_date += measured
        last = max((work.date for work in priced.work), default=None)
        value = steps_to_r(priced, contract.rules, timeline, taken_out)[-1].amount
        rows.append(
            RaBillRow(bill, serial, bill.number, bill.date, bill.paid, last, measured, up_to_date, value)
        )
    return rows


def summary_of(
    bill: RunningBill, days: Sequence[DayOfWork], carried: Decimal = ZERO, own: Decimal | None = None
) -> dict[str, Any]:
    """What `ra_bills/summary.html` shows. `carried` is earlier work that is not stored yet.

    `own` is the bill's own total, where corrections make that differ from the `days` that count in it.
    """
    timeline, before = timeline_of(bill.contract), value_before(bill) + carried
    measured = sum((day.amount for day in days), ZERO) if own is None else own
    standings: list[tuple[DayOfWork, TimeStatus]] = [
        (day, timeline.standing(day.executed_on or day.measured_on)) for day in days
    ]
    return {"before": before, "measured": measured, "up_to_date": before + measured, "days": standings}

"""The value of work by RA bill and day: the one source of R, for Tables 3 and 4 and for PA bills."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Sum

from common.money import ZERO, round_half_up
from contracts.models import Contract, Measurement, RunningBill


class DayOfWork(NamedTuple):
    measured_on: date
    executed_on: date | None
    extra: bool
    amount: Decimal  # At the BOQ's rates.
    premium: Decimal  # Negative for a discount.

    @property
    def value(self) -> Decimal:
        return self.amount + self.premium


def work_by_bill(contracts: Collection[Contract]) -> dict[int, list[DayOfWork]]:
    """By RA bill's id, in two queries. The sums are read straight from an index."""
    percent = {contract.pk: _percent_in_r(contract) for contract in contracts}
    bills = RunningBill.objects.filter(contract__in=list(percent)).order_by()
    # An opening position includes the premium already.
    added = {
        pk: ZERO if opening else percent[contract]
        for pk, contract, opening in bills.values_list("pk", "contract", "opening")
    }
    rows = (
        Measurement.objects.filter(bill__in=bills.values("pk"))
        .values_list("bill", "measured_on", "executed_on", "extra")
        .annotate(Sum("amount"))
        .order_by()
    )
    found: dict[int, list[DayOfWork]] = defaultdict(list)
    for bill, measured_on, executed_on, extra, amount in rows:
        if bill in added:  # Or else it was saved between the two queries.
            found[bill].append(_day(measured_on, executed_on, extra, amount, added[bill]))
    for days in found.values():
        days.sort(key=_in_order)
    return found


def days_of(contract: Contract, measurements: Iterable[Any]) -> list[DayOfWork]:
    """The same for one bill, from its measurements (stored or not) or rows of their fields."""
    sums: dict[tuple[date, date | None, bool], Decimal] = defaultdict(Decimal)
    for entry in measurements:
        sums[entry.measured_on, entry.executed_on, entry.extra] += entry.amount
    return sorted(
        (_day(*key, amount, _percent_in_r(contract)) for key, amount in sums.items()), key=_in_order
    )


def totals_by_bill(bills: Collection[RunningBill]) -> dict[int, Decimal]:
    rows = Measurement.objects.filter(bill__in=bills).values_list("bill").annotate(Sum("amount")).order_by()
    return defaultdict(Decimal, rows)


def _percent_in_r(contract: Contract) -> Decimal:
    """A clause that starts from the gross bill takes the premium out there."""
    return contract.tender_percent if contract.rules.r.basis == "measured" else ZERO


def _day(
    measured_on: date, executed_on: date | None, extra: bool, amount: Decimal, percent: Decimal
) -> DayOfWork:
    # Extra items are at current rates, which carry no premium.
    premium = round_half_up(amount * percent / 100) if percent and not extra else ZERO
    return DayOfWork(measured_on, executed_on, extra, amount, premium)


def _in_order(day: DayOfWork) -> tuple[date, date, bool]:
    return day.measured_on, day.executed_on or date.max, day.extra

"""The value of work by RA bill and day: the one source of R, for Tables 3 and 4 and for PA bills."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from common.money import ZERO, round_half_up
from contracts.models import Contract, Measurement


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
    """By RA bill's id, in one query."""
    # A clause that starts from the gross bill takes the premium out there.
    percent = {c.pk: c.tender_percent if c.rules.r.basis == "measured" else ZERO for c in contracts}
    rows = (
        Measurement.objects.filter(bill__contract__in=list(percent))
        .values_list("bill__contract", "bill", "bill__opening", "measured_on", "executed_on", "extra")
        .annotate(Sum("amount"))
        .order_by()
    )
    found: dict[int, list[DayOfWork]] = defaultdict(list)
    for contract, bill, opening, measured_on, executed_on, extra, amount in rows:
        # Extra items are at current rates, which carry no premium. An opening position includes it.
        due = percent[contract] and not (extra or opening)
        premium = round_half_up(amount * percent[contract] / 100) if due else ZERO
        found[bill].append(DayOfWork(measured_on, executed_on, extra, amount, premium))
    for days in found.values():
        days.sort(key=lambda day: (day.measured_on, day.executed_on or date.max, day.extra))
    return found

"""Where a contract's items stand after some of its RA bills."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Q

from common.money import round_half_up
from contracts.models import BillLine, Contract, Measurement, RunningBill
from contracts.works.measuring import LUMP_SUMS, Key, Position, Positions, key_of

FIELDS = ("item_id", "extra", "kind", "measured_on", "executed_on", "quantity", "rate", "amount")
MOST_IDS_IN_A_QUERY = 900


def place_of(bill: RunningBill) -> tuple[bool, date, bool, int]:
    """Bills follow one another by date. One not yet saved is the last of its day."""
    return not bill.opening, bill.date, bill.pk is None, bill.pk or 0


def bills_before(bill: RunningBill) -> list[RunningBill]:
    others = bill.contract.running_bills.exclude(pk=bill.pk)
    return [other for other in others if place_of(other) < place_of(bill)]


def among(keys: Collection[Key] | None) -> Q:
    """Narrows lines or measurements to about these keys: it may let others through."""
    if keys is None or len(keys) > MOST_IDS_IN_A_QUERY:
        return Q()
    return Q(item__in=[key for key in keys if isinstance(key, int)]) | Q(item=None)


def positions_after(bills: Sequence[RunningBill], keys: Collection[Key] | None = None) -> Positions:
    positions: Positions = defaultdict(Position)
    if openings := [bill for bill in bills if bill.opening]:
        for entry in Measurement.objects.filter(bill__in=openings):
            positions[key_of(None, entry.extra)].amount += entry.amount
        positions[LUMP_SUMS].amount = at_boq_rates(openings[0].contract, positions[LUMP_SUMS].amount)
    rows = Measurement.objects.filter(among(keys), bill__in=[bill for bill in bills if not bill.opening])
    for row in rows.order_by("bill__date", "bill_id", "id").values_list(*FIELDS, "earlier_rate", named=True):
        positions[key_of(row.item_id, row.extra)].add(row)
    return positions


def at_boq_rates(contract: Contract, value_of_work: Decimal) -> Decimal:
    """An opening position states R, while a bill's lines are at the BOQ's rates."""
    if contract.rules.r.basis == "measured":
        return before_premium(value_of_work, contract.tender_percent)
    return round_half_up(value_of_work * (100 + contract.cpoh_percent) / 100)


def before_premium(amount: Decimal, percent: Decimal) -> Decimal:
    return round_half_up(amount * 100 / (100 + percent))


def lines_of(bill: RunningBill) -> list[BillLine]:
    """As entered. A bill that came from a case file has only measurements, which serve as its lines."""
    return list(bill.lines.order_by("id")) or [
        BillLine(
            **{name: getattr(entry, name) for name in FIELDS if name not in ("kind", "quantity")},
            quantity=entry.quantity if entry.item_id else None,
        )
        for entry in bill.measurements.order_by("id")
    ]

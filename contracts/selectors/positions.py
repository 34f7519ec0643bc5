"""Where a contract's items stand after some of its RA bills."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import Q

from common.money import round_half_up
from contracts.models import BillLine, Contract, RunningBill
from contracts.record import derive
from contracts.record.position import Position
from contracts.record.stated import Percentages, place
from contracts.selectors.record import record_of

Key = int | str  # An item's id, or one of `contracts.record.derivation.key_of`'s names for lump sums.
Positions = defaultdict[Key, Position]

FIELDS = ("item_id", "extra", "kind", "measured_on", "executed_on", "quantity", "rate", "amount")
MOST_IDS_IN_A_QUERY = 900


def place_of(bill: RunningBill) -> tuple[bool, date, int, str]:
    return place(bill.opening, bill.date, bill.number)


def bills_before(bill: RunningBill) -> list[RunningBill]:
    others = bill.contract.running_bills.exclude(pk=bill.pk)
    return sorted((other for other in others if place_of(other) < place_of(bill)), key=place_of)


def among(keys: Collection[Key] | None) -> Q:
    """Narrows lines or measurements to about these keys: it may let others through."""
    if keys is None or len(keys) > MOST_IDS_IN_A_QUERY:
        return Q()
    return Q(item__in=[key for key in keys if isinstance(key, int)]) | Q(item=None)


def positions_after(bills: Sequence[RunningBill], keys: Collection[Key] | None = None) -> Positions:
    """Of every item, whatever `keys` asks for: an opening position without items ties them together."""
    return positions_of(bills[0].contract, bills) if bills else defaultdict(Position)


def positions_of(contract: Contract, bills: Sequence[RunningBill] | None = None) -> Positions:
    found = derive(record_of(contract, bills)).positions.items()
    return defaultdict(Position, {int(key) if position.item else key: position for key, position in found})


def at_boq_rates(contract: Contract, value_of_work: Decimal) -> Decimal:
    """An opening position states R, while a bill's lines are at the BOQ's rates."""
    return Percentages.of(contract).at_boq_rates(contract.rules, value_of_work)


def before_premium(amount: Decimal, percent: Decimal) -> Decimal:
    return round_half_up(amount * 100 / (100 + percent))


def lines_of(bill: RunningBill) -> list[BillLine]:
    """As entered. A bill that came from a case file has only measurements, which serve as its lines."""
    if (lines := list(bill.lines.order_by("id"))) or bill.from_lines:
        return lines
    for entry in bill.measurements.order_by("id"):
        line = BillLine(**{name: getattr(entry, name) for name in FIELDS if name not in ("kind", "quantity")})
        line.quantity = entry.quantity if entry.item_id else None
        line.difference = entry.amount < 0 and not entry.item_id
        if bill.premium_included and not entry.extra:
            line.amount = at_boq_rates(bill.contract, entry.amount)
        lines.append(line)
    return lines

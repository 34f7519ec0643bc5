"""Where a contract's items stand after some of its RA bills."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date

from django.db.models import Q

from contracts.models import BillLine, Measurement, RunningBill
from contracts.works.measuring import Key, Position, Positions, key_of

FIELDS = ("item_id", "extra", "kind", "measured_on", "executed_on", "quantity", "rate", "amount")
MOST_IDS_IN_A_QUERY = 900


def place_of(bill: RunningBill) -> tuple[bool, date, bool, int]:
    """Bills follow one another by date. One not yet saved is the last of its day."""
    return not bill.opening, bill.date, bill.pk is None, bill.pk or 0


def among(keys: Collection[Key] | None) -> Q:
    """Narrows lines or measurements to about these keys: it may let others through."""
    if keys is None or len(keys) > MOST_IDS_IN_A_QUERY:
        return Q()
    return Q(item__in=[key for key in keys if isinstance(key, int)]) | Q(item=None)


def positions_after(bills: Iterable[RunningBill], keys: Collection[Key] | None = None) -> Positions:
    positions: Positions = defaultdict(Position)
    rows = Measurement.objects.filter(among(keys), bill__in=[bill.pk for bill in bills])
    in_order = rows.order_by("-bill__opening", "bill__date", "bill_id", "id")
    for row in in_order.values_list(*FIELDS, "earlier_rate", named=True):
        positions[key_of(row.item_id, row.extra)].add(row)
    return positions


def lines_of(bill: RunningBill) -> list[BillLine]:
    """As entered. A bill that came from a case file has only measurements, which serve as its lines."""
    return list(bill.lines.order_by("id")) or [
        BillLine(
            **{name: getattr(entry, name) for name in FIELDS if name not in ("kind", "quantity")},
            quantity=entry.quantity if entry.item_id else None,
        )
        for entry in bill.measurements.order_by("id")
    ]

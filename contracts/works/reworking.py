"""Working a run of RA bills out again, so that their sum is always the value up to date."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from common.money import ZERO, plain
from contracts.models import BillLine, BoqItem, Measurement, RunningBill
from contracts.selectors.positions import FIELDS, among, place_of, positions_after
from contracts.works.measuring import Key, Position, key_of, measure

Row = TypeVar("Row", BillLine, Measurement)


def total_of(measurements: Iterable[Measurement]) -> Decimal:
    return sum((entry.amount for entry in measurements), ZERO)


def keys_of(rows: Iterable[Row]) -> set[Key]:
    return {key_of(row.item_id, row.extra) for row in rows}


@dataclass
class Reworked:
    """Another bill whose measurements must change, although its lines do not."""

    bill: RunningBill
    old: list[Measurement]
    new: list[Measurement]

    @property
    def change(self) -> Decimal:
        return total_of(self.new) - total_of(self.old)


@dataclass
class Outcome:
    measurements: list[Measurement] = field(default_factory=list)
    after: dict[Key, Position] = field(default_factory=dict)
    reworked: list[Reworked] = field(default_factory=list)

    @property
    def fingerprint(self) -> str:
        """Differs if anything that the check step showed has changed since."""
        days = [(e.measured_on, e.executed_on, plain(e.quantity), plain(e.amount)) for e in self.measurements]
        later = [(one.bill.pk, plain(one.change)) for one in self.reworked]
        return hashlib.sha256(repr((days, later)).encode()).hexdigest()


def work_out(
    settled: Sequence[RunningBill],
    following: Sequence[RunningBill],
    items: Mapping[int, BoqItem],
    keys: Collection[Key],
    entered: tuple[RunningBill, Sequence[BillLine]] | None = None,
    carried: Sequence[Measurement] = (),
) -> Outcome:
    """Go through the `following` bills and the one `entered`, for these keys, from where `settled` end.

    `carried` is earlier work that is not stored yet.
    """
    positions, outcome = positions_after(settled, keys), Outcome()
    for entry in carried:
        positions[key_of(entry.item_id, entry.extra)].add(entry)
    lines = _by_bill(BillLine.objects.filter(among(keys), bill__in=following).order_by("id"), keys)
    stored = _by_bill(Measurement.objects.filter(among(keys), bill__in=following).order_by("id"), keys)
    for bill in sorted([*following, *([entered[0]] if entered else [])], key=place_of):
        if entered and bill is entered[0]:
            outcome.measurements = measure(bill, entered[1], items, positions)
            outcome.after = {key: positions[key].copy() for key in keys}
        elif lines[bill.pk]:
            old, new = stored[bill.pk], measure(bill, lines[bill.pk], items, positions)
            if _content(old) != _content(new):
                outcome.reworked.append(Reworked(bill, old, new))
        else:
            for entry in stored[bill.pk]:
                positions[key_of(entry.item_id, entry.extra)].add(entry)
    return outcome


def _by_bill(rows: Iterable[Row], keys: Collection[Key]) -> dict[int, list[Row]]:
    found: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        if key_of(row.item_id, row.extra) in keys:
            found[row.bill_id].append(row)
    return found


def _content(measurements: Iterable[Measurement]) -> dict[Key, list[list[object]]]:
    found: dict[Key, list[list[object]]] = defaultdict(list)
    for entry in measurements:
        values = [getattr(entry, name) for name in (*FIELDS, "earlier_quantity", "earlier_rate")]
        found[key_of(entry.item_id, entry.extra)].append(values)
    return found

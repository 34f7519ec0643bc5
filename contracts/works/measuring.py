"""From a bill's lines to measurements: what each line adds to where its item stood."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.money import ZERO, grouped, round_half_up
from common.periods import show_day
from contracts.models import BillLine, BoqItem, Measurement, RunningBill

Kind = Measurement.Kind
Key = int | str  # An item's id, or one of these:
LUMP_SUMS, EXTRA_LUMP_SUMS = "lump", "extra"
# Offices round each amount to the rupee. More than that is shown as a measurement of its own.
ROUNDING = Decimal(1)
STRAY_PAISE = Decimal("0.05")


def key_of(item_id: int | None, extra: bool) -> Key:
    return item_id or (EXTRA_LUMP_SUMS if extra else LUMP_SUMS)


class Layer(NamedTuple):
    """A quantity that was measured together, and the rate at which it now stands."""

    measured_on: date
    done_on: date
    quantity: Decimal
    rate: Decimal


@dataclass
class Position:
    """Where an item stands."""

    quantity: Decimal = ZERO
    amount: Decimal = ZERO
    last_rate: Decimal | None = None
    layers: list[Layer] = field(default_factory=list)

    def add(self, entry: Any) -> None:
        """Take in a measurement, or a row of the same fields."""
        self.quantity += entry.quantity
        self.amount += entry.amount
        if entry.kind == Kind.CORRECTION:
            for index, taken in self.latest(-entry.quantity, entry.measured_on):
                layer = self.layers[index]
                self.layers[index] = layer._replace(quantity=layer.quantity - taken)
        elif entry.kind == Kind.RATE:
            self.layers = [
                layer._replace(rate=entry.rate) if layer.rate == entry.earlier_rate else layer
                for layer in self.layers
            ]
            self.last_rate = entry.rate
        elif entry.quantity and entry.rate is not None:
            done_on = entry.executed_on or entry.measured_on
            self.layers.append(Layer(entry.measured_on, done_on, entry.quantity, entry.rate))
            self.last_rate = entry.rate

    def latest(self, quantity: Decimal, day: date) -> list[tuple[int, Decimal]]:
        """What a correction on that day takes from each layer: the latest measured by then goes first."""
        order = sorted(
            enumerate(self.layers), key=lambda n: (n[1].measured_on <= day, n[1].measured_on, n[0])
        )
        taken = []
        for index, layer in reversed(order):
            if quantity > 0 and layer.quantity > 0:
                taken.append((index, min(quantity, layer.quantity)))
                quantity -= layer.quantity
        return taken

    def copy(self) -> "Position":
        return Position(self.quantity, self.amount, self.last_rate, list(self.layers))

    @property
    def exact_value(self) -> Decimal:
        return round_half_up(sum((layer.quantity * layer.rate for layer in self.layers), ZERO))


Positions = defaultdict[Key, Position]


def measure(
    bill: RunningBill, lines: Iterable[BillLine], items: Mapping[int, BoqItem], positions: Positions
) -> list[Measurement]:
    """The bill's measurements. Moves `positions` on past the bill."""
    up_to_date = bill.basis == RunningBill.Basis.UP_TO_DATE
    found: list[Measurement] = []
    # On one day the higher rate goes first, so that it does not raise that day's part-rate quantity.
    for line in sorted(lines, key=lambda line: (line.measured_on, line.rate is not None, -(line.rate or 0))):
        position = positions[key_of(line.item_id, line.extra)]
        if line.item_id:
            found += _ItemLine(bill, line, items[line.item_id], position).measurements()
        elif amount := (line.amount or ZERO) - (position.amount if up_to_date else ZERO):
            found.append(_measurement(line, amount=amount, extra=line.extra))
            position.add(found[-1])
    return found


def _measurement(line: BillLine, **values: Any) -> Measurement:
    copied = ("item_id", "measured_on", "executed_on", "mb_number", "mb_page")
    return Measurement(**{name: getattr(line, name) for name in copied} | values)


class _ItemLine:
    def __init__(self, bill: RunningBill, line: BillLine, item: BoqItem, position: Position) -> None:
        self.bill, self.line, self.item, self.position = bill, line, item, position
        self.up_to_date = bill.basis == RunningBill.Basis.UP_TO_DATE
        self.rate = next(rate for rate in (line.rate, position.last_rate, item.rate) if rate is not None)
        before = position.quantity if self.up_to_date else ZERO
        self.change = ZERO if line.quantity is None else line.quantity - before

    def measurements(self) -> list[Measurement]:
        position, found = self.position, []
        was_exact = position.amount == position.exact_value
        for step in (self._corrections, self._changes_of_rate, self._work):
            for entry in list(step()):
                position.add(entry)
                found.append(entry)
        difference = self._difference(found, was_exact)
        position.amount += difference
        if found and abs(difference) <= ROUNDING:
            found[-1].amount += difference
        elif difference:
            found.append(self._entry(Kind.DIFFERENCE, difference))
        return found

    def _corrections(self) -> Iterator[Measurement]:
        """Each takes back the rate, and the standing, of the work that it corrects."""
        if self.change >= 0 or self.item.quantity < 0:
            return
        if (left := self.position.quantity + self.change) < 0:
            message = _("%(bill)s, item %(item)s: the quantity up to date would be %(left)s on %(day)s.")
            day = show_day(self.line.measured_on)
            raise ValidationError(
                message % {"bill": self.bill, "item": self.item, "left": grouped(left), "day": day}
            )
        for index, taken in self.position.latest(-self.change, self.line.measured_on):
            layer = self.position.layers[index]
            values = {"quantity": -taken, "rate": layer.rate, "executed_on": self._executed(layer)}
            yield self._entry(Kind.CORRECTION, -taken * layer.rate, **values)

    def _changes_of_rate(self) -> Iterator[Measurement]:
        """A rise pays for finishing the work, so it is this line's own. A cut is a correction."""
        if self.line.rate is None:
            return
        # New work at a part rate leaves alone what was finished and paid in full before.
        may_fall = self.up_to_date or not self.change
        changed: dict[tuple[Decimal, date | None], Decimal] = defaultdict(Decimal)
        for layer in self.position.layers:
            if layer.quantity and layer.rate < self.rate:
                changed[layer.rate, self.line.executed_on] += layer.quantity
            elif layer.quantity and layer.rate > self.rate and may_fall:
                changed[layer.rate, self._executed(layer)] += layer.quantity
        for (earlier, executed_on), quantity in changed.items():
            values = {"earlier_quantity": quantity, "earlier_rate": earlier, "executed_on": executed_on}
            yield self._entry(Kind.RATE, quantity * (self.rate - earlier), rate=self.rate, **values)

    def _work(self) -> Iterator[Measurement]:
        if self.change > 0 or (self.change and self.item.quantity < 0):
            yield self._entry(Kind.WORK, self.change * self.rate, quantity=self.change, rate=self.rate)

    def _difference(self, found: list[Measurement], was_exact: bool) -> Decimal:
        """What brings the item to the amount that the bill states, or else to quantity × rate."""
        stated, position = self.line.amount, self.position
        if stated is not None and self.up_to_date:
            return stated - position.amount
        if stated is not None:
            return stated - sum((entry.amount for entry in found if entry.quantity or not self.change), ZERO)
        drift = position.exact_value - position.amount
        return drift if found and (self.up_to_date or was_exact or abs(drift) <= STRAY_PAISE) else ZERO

    def _executed(self, layer: Layer) -> date | None:
        return self.line.executed_on or (layer.done_on if layer.done_on < self.line.measured_on else None)

    def _entry(self, kind: str, amount: Decimal, **values: Any) -> Measurement:
        extra = self.item.kind == BoqItem.Kind.EXTRA
        return _measurement(self.line, kind=kind, amount=round_half_up(amount), extra=extra, **values)

"""Where one item stands: its quantity in layers, each of which knows in which bills it was paid."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from common.money import ZERO, rounded_product
from contracts.record.stated import Item, ItemKind, Line

PieceKind = Literal["work", "correction", "rate", "difference", "earlier"]


class Source(NamedTuple):
    """Where some value counts. Whatever else tells work apart in a statement belongs here too."""

    bill: str
    measured_on: date
    executed_on: date | None
    kind: ItemKind


class Pool(list[Source]):
    """Earlier work without items, such as the opening position's rows. Its latest is taken back first."""


@dataclass(slots=True)
class Share:
    """A layer's first payment, or a balance allowed on it."""

    source: Source | Pool
    rate: Decimal
    amount: Decimal


@dataclass(slots=True)
class Layer:
    """A quantity that was measured together, and the rate at which it now stands."""

    bill: str
    quantity: Decimal
    rate: Decimal
    shares: list[Share]
    averaged: bool = False  # The opening position gave an amount, which may be of several rates.

    @property
    def amount(self) -> Decimal:
        return sum((share.amount for share in self.shares), ZERO)


@dataclass(slots=True)
class Piece:
    """What one line adds to, or takes from, one source. Amounts are at the BOQ's rates."""

    kind: PieceKind
    source: Source | Pool
    line: Line
    item: Item | None
    amount: Decimal
    quantity: Decimal = ZERO
    rate: Decimal | None = None
    # For a change of rate: how much had been paid at what rate.
    earlier_quantity: Decimal | None = None
    earlier_rate: Decimal | None = None


@dataclass
class Position:
    """Lump sums have no item, and are measured in rupees at a rate of 1."""

    item: Item | None = None
    quantity: Decimal = ZERO
    amount: Decimal = ZERO
    layers: list[Layer] = field(default_factory=list)  # Oldest first.

    @property
    def last_rate(self) -> Decimal | None:
        return self.layers[-1].rate if self.layers else None

    def at_part_rates(self) -> dict[Decimal, Decimal]:
        """The quantity at each rate below the BOQ's."""
        found: dict[Decimal, Decimal] = {}
        for layer in self.layers:
            if self.item and layer.rate < self.item.rate:
                found[layer.rate] = found.get(layer.rate, ZERO) + layer.quantity
        return found

    def add(self, layer: Layer, oldest: bool = False) -> None:
        self.layers.insert(0 if oldest else len(self.layers), layer)
        self.quantity += layer.quantity
        self.amount += layer.amount

    def remove(self, layer: Layer) -> None:
        del self.layers[self._index(layer)]
        self.quantity -= layer.quantity
        self.amount -= layer.amount

    def split(self, layer: Layer, quantity: Decimal) -> Layer:
        """Returns its older part, of this quantity. The layer keeps the rest."""
        shares = [
            Share(share.source, share.rate, rounded_product(share.amount, quantity, over=layer.quantity))
            for share in layer.shares
        ]
        for share, older in zip(layer.shares, shares, strict=True):
            share.amount -= older.amount
        layer.quantity -= quantity
        part = replace(layer, quantity=quantity, shares=shares)
        self.layers.insert(self._index(layer), part)
        return part

    def pick(self, layers: Iterable[Layer], quantity: Decimal, latest: bool = False) -> list[Layer]:
        """As many of these as make the quantity. Of the last, its older part, unless `latest`."""
        picked = []
        for layer in list(layers):
            if quantity <= 0:
                break
            if layer.quantity > quantity:
                older = self.split(layer, layer.quantity - quantity if latest else quantity)
                layer = layer if latest else older
            picked.append(layer)
            quantity -= layer.quantity
        return picked

    def take_back(self, layer: Layer, line: Line) -> Iterator[Piece]:
        """With the balances allowed on it."""
        self.remove(layer)
        for n, share in enumerate(layer.shares):
            quantity = -layer.quantity if self.item and not n else ZERO
            if quantity or share.amount:
                rate = share.rate if self.item else None
                yield Piece("correction", share.source, line, self.item, -share.amount, quantity, rate)

    def change_rate(self, layer: Layer, rate: Decimal, source: Source, line: Line) -> Iterator[Piece]:
        """A rise is a balance, which counts at `source`. A cut is taken back, balances first."""
        change, was = rounded_product(layer.quantity, rate - layer.rate), layer.rate
        layer.rate = rate
        self.amount += change

        def piece(counts_at: Source | Pool, amount: Decimal) -> Piece:
            return Piece("rate", counts_at, line, self.item, amount, ZERO, rate, layer.quantity, was)

        if change > 0:
            layer.shares.append(Share(source, rate - was, change))
            yield piece(source, change)
        for share in reversed(layer.shares):
            if change >= 0:
                break
            if cut := -change if share is layer.shares[0] else min(-change, max(share.amount, ZERO)):
                share.amount -= cut
                share.rate -= cut / layer.quantity
                change += cut
                yield piece(share.source, -cut)

    def adjust(self, source: Source | Pool, amount: Decimal) -> bool:
        """Add to the latest share that counts at `source`, if there is one."""
        for layer in reversed(self.layers):
            for share in reversed(layer.shares):
                if share.source == source:
                    share.amount += amount
                    self.amount += amount
                    return True
        return False

    def _index(self, layer: Layer) -> int:
        return next(n for n in reversed(range(len(self.layers))) if self.layers[n] is layer)

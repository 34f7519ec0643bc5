"""From one item's lines in one bill to pieces of work, moving the item's position on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from typing import Literal, NamedTuple

from common.money import ZERO, grouped, round_half_up, rounded_product, rupees
from common.periods import show_day
from contracts.record.position import Layer, Piece, PieceKind, Position, Share, Source
from contracts.record.stated import ItemKind, Line, StatedRaBill

ONE = Decimal(1)
ROUNDING = ONE  # Offices round each amount to the rupee.


class Finding(NamedTuple):
    """A fault stops the pricing. A question is put to the clerk. Both it and a warning reach the signer."""

    level: Literal["fault", "question", "warning"]
    text: str
    bill: str = ""


@dataclass
class Measuring:
    bill: StatedRaBill
    position: Position
    kind: ItemKind
    findings: list[Finding]
    # Gives the item some quantity, at some rate, out of an opening position that has no items.
    draw: Callable[[Position, Decimal, Decimal], None]
    pieces: list[Piece] = field(default_factory=list)

    def measure(self, lines: Sequence[Line]) -> list[Piece]:
        item = self.position.item
        lines = sorted(lines, key=self._order)
        if lines[0].difference or (item and item.is_credit):
            self._credit(lines)
            return self.pieces
        for line in (line for line in lines if line.corrects):
            self._fall(line)
        lines = [line for line in lines if not line.corrects]
        if self.bill.basis == "up_to_date":
            for n, (_, run) in enumerate(groupby(lines, key=lambda line: line.dates)):
                self._restate(list(run), again=n > 0)
        else:
            for line in lines:
                self._change(line)
        return self.pieces

    def _order(self, line: Line) -> tuple[object, ...]:
        """On one day: new work, then balances, then falls."""
        size = self._quantity(line)
        turn = 0 if self.bill.basis == "up_to_date" else 2 if size < 0 else int(line.balance)
        return line.date, turn, line.executed or line.date, -self._rate(line), size, line.corrects or ""

    def _quantity(self, line: Line) -> Decimal:
        return (line.quantity if self.position.item else line.amount) or ZERO

    def _named_rate(self, line: Line) -> Decimal:
        item = self.position.item
        return ONE if not item else item.rate if line.rate is None else line.rate

    def _rate(self, line: Line) -> Decimal:
        """What its amount makes the rate, where that is more than rounding away from the one named."""
        rate = self._named_rate(line)
        if line.quantity and line.amount is not None and abs(line.amount - line.quantity * rate) > ROUNDING:
            return line.amount / line.quantity
        return rate

    def _value(self, line: Line, quantity: Decimal) -> Decimal:
        return rounded_product(quantity, self._named_rate(line)) if line.amount is None else line.amount

    def _source(self, line: Line) -> Source:
        executed = line.executed if line.executed != line.date else None
        return Source(self.bill.number, line.date, executed, self.kind, (self.position.item or line).sort)

    def _piece(self, kind: PieceKind, line: Line, amount: Decimal, quantity: Decimal = ZERO) -> None:
        item = self.position.item
        rate = self._named_rate(line) if item and quantity else None
        self.pieces.append(
            Piece(kind, self._source(line), line, item, amount, quantity if item else ZERO, rate)
        )

    def _say(self, level: Literal["fault", "question", "warning"], text: str) -> None:
        about = f"item {self.position.item}" if self.position.item else "lump sums"
        self.findings.append(Finding(level, f"RA bill {self.bill.number}, {about}: {text}", self.bill.number))

    def _credit(self, lines: Sequence[Line]) -> None:
        """Negative work on its own dates, which takes nothing back."""
        position = self.position
        for _, run in groupby(lines, key=lambda line: line.dates):
            day = list(run)
            quantity = sum(map(self._quantity, day), ZERO)
            amount = sum((self._value(line, self._quantity(line)) for line in day), ZERO)
            if self.bill.basis == "up_to_date":
                quantity, amount = quantity - position.quantity, amount - position.amount
            position.quantity += quantity
            position.amount += amount
            if quantity or amount:
                self._piece("work" if position.item else "difference", day[0], amount, quantity)
        if position.item and position.amount > 0:
            self._say("question", "it is a credit in the BOQ, but its lines add to the work.")

    def _change(self, line: Line) -> None:
        quantity = self._quantity(line)
        if line.balance:
            self._balance(line)
        elif quantity < 0:
            self._fall(line)
        elif quantity:
            self._work(line, quantity, self._value(line, quantity))
        elif line.amount:
            self._difference(line, line.amount)
        elif line.rate is not None and line.quantity is None:
            self._say("fault", "a rate needs its quantity. To raise a part rate, mark the line as a balance.")

    def _work(self, line: Line, quantity: Decimal, amount: Decimal) -> None:
        rate = self._rate(line)
        self.position.add(Layer(self.bill.number, quantity, rate, [Share(self._source(line), rate, amount)]))
        apart = (
            ZERO if rate == (named := self._named_rate(line)) else amount - rounded_product(quantity, named)
        )
        self._piece("work", line, amount - apart, quantity)
        if apart:
            self._piece("difference", line, apart)

    def _difference(self, line: Line, amount: Decimal) -> None:
        position = self.position
        position.amount += amount
        if position.layers:
            position.layers[-1].shares.append(Share(self._source(line), ZERO, amount))
        self._piece("difference", line, amount)

    def _settle(self, line: Line, start: int, amount: Decimal) -> None:
        """Bring the pieces from `start` on to the amount that the bill states."""
        left = amount - sum((piece.amount for piece in self.pieces[start:]), ZERO)
        last = self.pieces[-1] if self.pieces[start:] else None
        if left and last and self.position.adjust(last.source, left):
            last.amount += left
        elif left:
            self._difference(line, left)

    def _fall(self, line: Line) -> None:
        position, quantity, start = self.position, -self._quantity(line), len(self.pieces)
        if not line.corrects and quantity > position.quantity:
            self.draw(position, quantity - position.quantity, self._rate(line))
        layers = [layer for layer in reversed(position.layers) if line.corrects in (None, layer.bill)]
        there = sum((layer.quantity for layer in layers), ZERO)
        if quantity > there and line.corrects:
            sizes = grouped(quantity), line.corrects, grouped(there)
            self._say("fault", "it takes {} back from RA bill {}, which has only {} left.".format(*sizes))
        elif quantity > there:
            self._below_nil(line, there - quantity)
        if line.rate is not None:  # It names the work that it corrects.
            layers.sort(key=lambda layer: layer.rate != line.rate)
        self._take_back(layers, quantity, line)
        taken = sum((piece.amount for piece in self.pieces[start:]), ZERO)
        if quantity <= there and abs(taken - self._value(line, -quantity)) > ROUNDING:
            counted = (
                "The line's amount is counted." if line.amount is not None else "That is what it takes back."
            )
            self._say("warning", f"the work that it corrects was paid {rupees(-taken)}. {counted}")
        if line.amount is not None and quantity <= there:
            self._settle(line, start, line.amount)

    def _below_nil(self, line: Line, left: Decimal) -> None:
        what = "quantity" if self.position.item else "amount"
        self._say("fault", f"the {what} up to date would be {grouped(left)} on {show_day(line.date)}.")

    def _take_back(self, layers: list[Layer], quantity: Decimal, line: Line) -> None:
        for layer in self.position.pick(layers, quantity, latest=True):
            self.pieces += self.position.take_back(layer, line)

    def _balance(self, line: Line) -> None:
        position, item, start = self.position, self.position.item, len(self.pieces)
        assert item
        unpaid = sum(position.at_part_rates().values(), ZERO)
        quantity = abs(line.quantity or unpaid)
        if not quantity:
            self._say("fault", "no quantity is at a part rate, so there is no balance to pay.")
            return
        amount = line.amount
        if amount is None and line.rate is not None:
            amount = rounded_product(line.quantity or quantity, line.rate)
        step = None if amount is None else amount / quantity
        if (
            step is not None
            and line.rate is not None
            and abs(abs(line.rate) - abs(step)) * quantity <= ROUNDING
        ):
            step = line.rate.copy_sign(step)
        if step is not None and step < 0:
            layers = sorted(position.layers, key=lambda layer: layer.rate)[::-1]
        else:
            if step and quantity > unpaid:
                self.draw(position, quantity - unpaid, item.rate - step)
                unpaid = sum(position.at_part_rates().values(), ZERO)
            layers = sorted(position.layers, key=lambda layer: layer.rate >= item.rate)
            if unpaid < quantity <= position.quantity:
                sizes = grouped(quantity), grouped(unpaid)
                self._say(
                    "question", "a balance is paid on {}, but only {} is at a part rate.".format(*sizes)
                )
        if quantity > position.quantity:
            sizes = grouped(quantity), grouped(position.quantity)
            self._say("fault", "a balance is paid on {}, but only {} has been measured.".format(*sizes))
        for layer in position.pick(layers, quantity):
            self._set_rate(layer, max(item.rate, layer.rate) if step is None else layer.rate + step, line)
        if amount is not None:
            self._settle(line, start, amount)

    def _set_rate(self, layer: Layer, rate: Decimal, line: Line) -> None:
        if rate < 0:
            self._say("fault", "the cut is more than the rate that was paid.")
        for piece in self.position.change_rate(layer, rate, self._source(line), line):
            last = self.pieces[-1] if self.pieces else None
            alike = piece.source, piece.rate, piece.earlier_rate
            if last and last.line is line and (last.source, last.rate, last.earlier_rate) == alike:
                last.amount += piece.amount
                last.earlier_quantity = (last.earlier_quantity or ZERO) + layer.quantity
            else:
                self.pieces.append(piece)

    def _restate(self, lines: list[Line], again: bool) -> None:
        """The item's whole position on one day, with the highest rate first."""
        position, first, start = self.position, lines[0], len(self.pieces)
        sizes = [self._quantity(line) for line in lines]
        if position.item and len(lines) == 1 and first.quantity is None:  # A new rate for all of it.
            sizes = [position.quantity]
        quantity = sum(sizes, ZERO)
        if min(sizes) < 0:
            self._below_nil(first, min(sizes))
            return
        change = sum(map(self._value, lines, sizes), ZERO) - position.amount
        if quantity < position.quantity:
            if again:
                days = f"from {grouped(position.quantity)} to {grouped(quantity)} on {show_day(first.date)}"
                self._say("question", f"its figure up to date falls within the bill, {days}.")
            self._take_back(position.layers[::-1], position.quantity - quantity, first)
        new = self._match(lines, sizes)
        for line, size in zip(lines, new, strict=True):
            if size:
                self._work(line, size, rounded_product(size, self._rate(line)))
        self._settle(first, start, change)

    def _match(self, lines: list[Line], sizes: list[Decimal]) -> list[Decimal]:
        """Give the quantity already measured its rates. Returns what is left of each line, as new work."""
        position, left = self.position, list(sizes)
        rates = [self._rate(line) for line in lines]
        if len(lines) == 1 and all(layer.rate == rates[0] for layer in position.layers):
            return [sizes[0] - position.quantity]
        cut, n = ZERO, 0
        # The oldest takes the highest rate, unless later work stands higher already.
        for layer in sorted(position.layers, key=lambda layer: -layer.rate):
            parts, rest = [], layer.quantity
            while rest:
                n = next(n for n, size in enumerate(left) if size)
                size = min(rest, left[n])
                left[n], rest = left[n] - size, rest - size
                parts.append((position.split(layer, size) if rest else layer, n))
            if layer.averaged:
                _spread([(part, rates[n]) for part, n in parts])
            for part, n in parts:
                if abs(rates[n] - part.rate) * part.quantity <= ROUNDING:
                    part.rate = rates[n]
                    continue
                if position.item and rates[n] < position.item.rate <= part.rate:
                    cut += part.quantity
                self._set_rate(part, rates[n], lines[n])
        if cut:
            text = (
                f"the rate is cut on {grouped(cut)} that was finished and paid in full. "
                "If only new work is at a part rate, give the finished work a line of its own."
            )
            self._say("question", text)
        return left


def _spread(parts: list[tuple[Layer, Decimal]]) -> None:
    """Share an opening item's amount as the bill's rates do, so that only a change in all of it counts."""
    amount = left = sum((part.amount for part, _ in parts), ZERO)
    whole = sum((part.quantity * rate for part, rate in parts), ZERO)
    for part, rate in parts:
        part.averaged = False
        if whole and len(parts) > 1 and len(part.shares) == 1:
            share = part.shares[0]
            share.rate = part.rate = rate * amount / whole
            share.amount = left if part is parts[-1][0] else round_half_up(part.quantity * part.rate)
            left -= share.amount

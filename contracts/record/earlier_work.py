"""Work that was entered without items: the opening position's rows, and lump sums that items take in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from common.money import ZERO, rounded_product, rupees
from contracts.record.account import PLACES, Account, PricedAccount
from contracts.record.measuring import ONE, ROUNDING, Finding
from contracts.record.position import Layer, Piece, Pool, Position, Share, Source
from contracts.record.priced import USUAL, Sort
from contracts.record.stated import ContractRecord, Line, StatedRaBill

# In place of an item's key, and of a bill's number. Neither can end in a space.
LUMP_SUMS, EXTRA_LUMP_SUMS, OPENING = "lump sums ", "extra lump sums ", "opening "
SMALL_GAP = 100  # Rupees. Less than this between two totals is rounding.


def key_for(key: str, sort: Sort) -> str:
    """Lump sums of one sort never correct, or stand for, work of another."""
    return key if sort == USUAL else f"{key}{sort.base_month} {sort.work_class} "


class EarlierWork:
    """Of one sort."""

    def __init__(
        self,
        record: ContractRecord,
        sort: Sort,
        positions: Mapping[str, Position],
        accounts: Mapping[str, Account],
        findings: list[Finding],
    ) -> None:
        self._record, self._positions, self._accounts, self._findings = record, positions, accounts, findings
        self._sort, self._rows = sort, Pool()
        self._items = {key: item for key, item in record.items.items() if item.sort == sort}
        self._lump_sums, self._extras = (
            positions[key_for(key, sort)] for key in (LUMP_SUMS, EXTRA_LUMP_SUMS)
        )
        self._with_coefficients = {name for item in record.items.values() for name in item.uses}
        self._beside_items = {OPENING}  # Bills whose lump sums a bill of items has come after.
        self.lacks_items = False  # The opening has rows and no items, and no bill has said where they stand.

    def open(self) -> None:
        """Call once the opening position's rows have their accounts."""
        record = self._record
        self._rows += (
            row for one in self._accounts.values() for row in one.amounts if row.sort == self._sort
        )
        rows = left = sum((self._accounts[row.bill].amounts[row] for row in self._rows), ZERO)
        standing = {key: stood for key, stood in record.opening_items.items() if key in self._items}
        for key, stood in standing.items():
            item, position = record.items[key], self._positions[key]
            full = rounded_product(stood.quantity, item.rate)
            amount = full if stood.amount is None else stood.amount
            left -= amount if record.counts(item) else ZERO
            if stood.quantity <= 0 or item.is_credit:
                position.quantity, position.amount = stood.quantity, amount
                continue
            averaged = abs(amount - full) > ROUNDING
            rate = amount / stood.quantity if averaged else item.rate
            position.add(Layer(OPENING, stood.quantity, rate, [Share(self._rows, rate, amount)], averaged))
        if left > 0:
            self._lump_sums.add(Layer(OPENING, left, ONE, [Share(self._rows, ONE, left)]))
        self.lacks_items = rows > 0 and not record.opening_items
        if record.opening_items and abs(left) >= SMALL_GAP:
            of_class = f" of class {self._sort.work_class}" if self._sort.work_class else ""
            text = (
                f"The opening position's items{of_class} come to {rupees(rows - left)} at the BOQ's rates, "
                f"and its rows to {rupees(rows)} at those rates. The difference is {rupees(abs(left))}. "
                "Check the rows, and the amount of any item that was paid at a part rate."
            )
            self._findings.append(Finding("warning", text))

    def add_priced(self, account: PricedAccount) -> None:
        """A case file's `work` stands as lump sums for the bills after it."""
        for source, amount in sorted(account.amounts.items(), key=lambda pair: pair[0].measured_on):
            if source.sort != self._sort:
                continue
            position = self._extras if source.kind == "extra" else self._lump_sums
            if amount > 0:
                position.add(Layer(source.bill, amount, ONE, [Share(source, ONE, amount)]))
            for layer in position.pick(position.layers[::-1], -amount, latest=True):
                position.remove(layer)

    def draw(self, position: Position, quantity: Decimal, rate: Decimal) -> None:
        """A line shows that the opening position had this much of an item."""
        lump_sums, amount = self._lump_sums, rounded_product(quantity, rate)
        layers = [layer for layer in lump_sums.layers if layer.bill == OPENING]
        if not (self.lacks_items and position.item and rate > 0):
            return
        if self._record.counts(position.item):
            if amount > sum(layer.quantity for layer in layers):
                return
            for layer in lump_sums.pick(layers, amount):
                lump_sums.remove(layer)
        position.add(Layer(OPENING, quantity, rate, [Share(self._rows, rate, amount)]), oldest=True)

    def take_in(self, bill: StatedRaBill, pieces: list[Piece]) -> list[Account]:
        """Take what its quantities up to date include off the bill's earliest work. Returns whose that is."""
        stating = [
            line
            for line in bill.lines or []
            if (line.item in self._items if line.item else line.sort == self._sort)
            and not (line.corrects or line.difference)
        ]
        if bill.basis != "up_to_date" or not (listed := {line.item for line in stating if line.item}):
            self.lacks_items &= bill.basis != "up_to_date" or all(line.extra for line in stating)
            return []
        opens, self.lacks_items = self.lacks_items, False
        self._ask_about_lump_sums(bill, stating)
        if opens and bill.covers == "nothing":
            text = (
                f"RA bill {bill.number} says that its quantities up to date leave out the opening position's "
                "work, so both are counted."
            )
            self._findings.append(Finding("question", text, bill.number))
        if bill.covers != "all" and (bill.covers == "nothing" or not opens):
            return []
        unlisted = [
            item for key, item in self._items.items() if item.kind == "original" and key not in listed
        ]
        covered: dict[str, Account] = {}
        for position, extra in ((self._lump_sums, False), (self._extras, True)):
            layers = [layer for layer in position.layers if bill.covers == "all" or layer.bill == OPENING]
            pool = Pool(dict.fromkeys(source for layer in layers for source in _sources(layer)))
            covered |= {source.bill: self._accounts[source.bill] for source in pool}
            whole = sum((layer.quantity for layer in layers), ZERO)
            short = self._absorb(bill, pieces, pool, whole, extra)
            for layer in position.pick(layers, whole - short):
                position.remove(layer)
            if short and not any(not line.item and line.extra == extra for line in stating):
                self._fall_short(bill, pieces, position, short, whole, bool(unlisted), stating[0])
        if opens and unlisted:
            text = (
                f"RA bill {bill.number} is the first up to date after an opening position that has no items, "
                "so it must list them all. "
                f"It leaves out {len(unlisted)} of them, such as item {unlisted[0]}, "
                "and these are taken as not begun."
            )
            self._findings.append(Finding("question", text, bill.number))
        return list(covered.values())

    def _ask_about_lump_sums(self, bill: StatedRaBill, lines: list[Line]) -> None:
        """Lump sums that are entered afterwards, before a bill of items, could count twice."""
        layers = [n for n in self._lump_sums.layers if n.bill not in self._beside_items]
        self._beside_items |= {bill.number, *(layer.bill for layer in layers)}
        if layers and not bill.covers and all(line.item for line in lines):
            text = (
                f"RA bill {bill.number} does not say whether its quantities up to date include the lump sums "
                f"of RA bill {layers[0].bill}, so both are counted. If they do, change RA bill {bill.number}."
            )
            self._findings.append(Finding("question", text, bill.number))

    def _absorb(
        self, bill: StatedRaBill, pieces: list[Piece], pool: Pool, amount: Decimal, extra: bool
    ) -> Decimal:
        """Returns how much the bill's new work falls short of the amount."""
        order = {key: n for n, key in enumerate(self._record.items)}
        new = [p for p in pieces if p.kind == "work" and p.item and p.quantity > 0 and self._takes(p, extra)]
        for piece in sorted(new, key=lambda p: (p.line.dates, order[p.line.item or ""])):
            position = self._positions[piece.line.item or ""]
            new_layers = (layer for layer in position.layers if layer.shares[0].source == piece.source)
            layer = next((layer for layer in new_layers if layer.quantity == piece.quantity), None)
            if not layer or (taken := min(amount, layer.amount)) <= 0:
                continue
            quantity = rounded_product(layer.quantity, taken, over=layer.amount, places=PLACES)
            position.remove(layer)
            layer.quantity -= quantity
            layer.shares[0].amount -= taken
            if layer.quantity:
                position.add(layer)
            if quantity:
                position.add(
                    Layer(OPENING, quantity, layer.rate, [Share(pool, layer.rate, taken)]), oldest=True
                )
            pieces.append(replace(piece, kind="earlier", quantity=quantity, amount=ZERO))
            piece.quantity, piece.amount = piece.quantity - quantity, piece.amount - taken
            amount -= taken
        pieces[:] = [piece for piece in pieces if piece.quantity or piece.amount]
        return amount

    def _takes(self, piece: Piece, extra: bool) -> bool:
        assert piece.item
        if piece.item.sort != self._sort:
            return False
        return piece.item.kind == "extra" if extra else self._record.counts(piece.item)

    def _fall_short(
        self,
        bill: StatedRaBill,
        pieces: list[Piece],
        position: Position,
        short: Decimal,
        whole: Decimal,
        has_unlisted: bool,
        line: Line,
    ) -> None:
        text = (
            f"RA bill {bill.number}: its items come to {rupees(whole - short)} up to date. That is less than "
            f"the earlier work, {rupees(whole)}, which they should include. "
        )
        if has_unlisted:
            text += "List every item with its quantity up to date, or give the opening position its items."
        else:
            text += "The difference is taken back from that work."
        if short >= SMALL_GAP:
            self._findings.append(Finding("fault" if has_unlisted else "question", text, bill.number))
        layers = [
            layer for layer in reversed(position.layers) if bill.covers == "all" or layer.bill == OPENING
        ]
        for layer in position.pick(layers, short, latest=True):
            pieces += position.take_back(layer, line)

    def placed(self, piece: Piece, bill: StatedRaBill) -> Iterator[Piece]:
        """Takes a piece of earlier work back from the latest rows, and yields its part of each."""
        pool, left = piece.source, -piece.amount
        assert isinstance(pool, Pool)
        if piece.item and not self._record.counts(piece.item):  # It is in no row's R.
            source = Source(bill.number, piece.line.date, None, piece.item.kind, self._sort)
            self._accounts[bill.number].add(source, piece.amount, {})
            yield replace(piece, source=source)
            return
        for name, each in self._record.uses_of(piece.item).items():
            quantity = rounded_product(-piece.quantity, each, places=PLACES)
            for account in self._priced(pool):
                quantity = account.use_less(name, quantity)
        quantity = piece.quantity
        for source in reversed(pool):
            amount = min(left, self._accounts[source.bill].amounts[source])
            if amount > 0 or (quantity and not left):
                part = replace(piece, source=source, amount=-max(amount, ZERO), quantity=quantity)
                self.take_back(part, whole_item=bool(piece.quantity))
                left, quantity = left + part.amount, ZERO
                yield part
        if left > ROUNDING:
            text = (
                f"RA bill {bill.number} takes back {rupees(left)} more than the opening position's rows hold."
            )
            self._findings.append(Finding("fault", text, bill.number))

    def take_back(self, piece: Piece, whole_item: bool = False) -> None:
        """Of work without items, a material that has no coefficients goes in proportion to the value."""
        assert isinstance(piece.source, Source)
        account = self._accounts[piece.source.bill]
        for name in account.names():
            by_value = not piece.item or (whole_item and name not in self._with_coefficients)
            if by_value and isinstance(account, PricedAccount):
                account.shrink(name, piece.amount)
        account.take_back(piece.source, piece.amount, {})

    def _priced(self, pool: Sequence[Source]) -> Iterator[PricedAccount]:
        accounts = (self._accounts[source.bill] for source in reversed(pool))
        return (account for account in accounts if isinstance(account, PricedAccount))


def _sources(layer: Layer) -> Sequence[Source]:
    source = layer.shares[0].source
    return source if isinstance(source, Pool) else [source]

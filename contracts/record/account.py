"""What counts in one RA bill, as later bills take some of it back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.money import ZERO, round_half_up, rounded_product
from contracts.record.position import Source
from contracts.record.priced import DEDUCTIONS, DayOfWork, Material, What
from contracts.record.stated import ContractRecord, ItemKind, StatedRaBill

Dates = tuple[date, date | None]  # Of measurement or use, and of execution.
PLACES = 6  # Of a quantity, as the database keeps it.


@dataclass
class Use:
    dates: Dates | None  # None: shared among the bill's work.
    quantity: Decimal
    issued_by_department: bool = False


@dataclass
class StatedMaterial:
    """It shrinks in proportion as the work behind it is taken back."""

    uses: list[Use]
    by_quantity: bool  # Its weights are derived quantities, or else values.
    weight: Decimal  # Their total when it was stated.


class Account:
    """Of a bill with lines."""

    def __init__(self, record: ContractRecord, bill: StatedRaBill) -> None:
        self.record, self.bill = record, bill
        self.amounts: dict[Source, Decimal] = defaultdict(Decimal)  # At the BOQ's rates.
        self.taken_back = ZERO
        self.derived: dict[str, dict[Dates, Decimal]] = {}
        self.stated: dict[str, StatedMaterial] = {}
        self._deductions: dict[
            What, tuple[Decimal, Decimal]
        ] = {}  # A stated figure, and the work it was for.

    @property
    def amount(self) -> Decimal:
        return sum(self.amounts.values(), ZERO)

    @property
    def extra(self) -> Decimal:
        return sum((amount for source, amount in self.amounts.items() if source.kind == "extra"), ZERO)

    def add(self, source: Source, amount: Decimal, materials: Mapping[str, Decimal]) -> None:
        self.amounts[source] += amount
        for name, quantity in materials.items():
            by_dates, dates = self.derived.setdefault(name, {}), (source.measured_on, source.executed_on)
            by_dates[dates] = by_dates.get(dates, ZERO) + quantity

    def take_back(self, source: Source, amount: Decimal, materials: Mapping[str, Decimal]) -> None:
        """`amount` is negative. No more of a material goes than counted on those dates."""
        dates = source.measured_on, source.executed_on
        there = {name: max(self.derived.get(name, {}).get(dates, ZERO), ZERO) for name in materials}
        self.add(source, amount, {name: max(size, -there[name]) for name, size in materials.items()})
        self.taken_back += amount

    def leave_out(self, name: str, quantity: Decimal) -> None:
        """Material that counted before this bill, off its earliest work."""
        by_dates = self.derived.get(name, {})
        for dates in sorted(by_dates, key=_in_order):
            taken = max(min(by_dates[dates], quantity), ZERO)
            by_dates[dates] -= taken
            quantity -= taken

    def days(self) -> list[DayOfWork]:
        premium_on, clause = self.record.percentages.premium_on, self.record.clause
        days = (
            _day(source, amount, premium_on(clause, amount, source.kind == "extra"))
            for source, amount in self.amounts.items()
        )
        return sorted(days, key=lambda day: day.order)

    def state_deduction(self, what: What, amount: Decimal) -> None:
        self._deductions[what] = amount, self.amount

    def deductions(self) -> dict[What, Decimal]:
        found = self.record.percentages.deductions(self.record.clause, self.amount, self.extra)
        for what, (amount, work) in self._deductions.items():
            found[what] = rounded_product(amount, Fraction(self.amount) / Fraction(work)) if work else amount
        return found

    def state_material(self, name: str, uses: list[Use], fallback: Dates) -> None:
        """Without work to share it among, it goes on the `fallback` dates."""
        by_quantity = bool(sum(self.derived.get(name, {}).values()))
        weight = sum(self._weights(name, by_quantity).values(), ZERO)
        for use in uses:
            use.dates = use.dates or (None if weight else fallback)
        self.stated[name] = StatedMaterial(uses, by_quantity, weight)

    def uses(self, name: str) -> list[Use]:
        if not (stated := self.stated.get(name)):
            by_dates = self.derived.get(name, {})
            return [Use(dates, round_half_up(quantity, PLACES)) for dates, quantity in by_dates.items()]
        weights = self._weights(name, stated.by_quantity)
        weight = sum(weights.values(), ZERO)
        left = Fraction(weight) / Fraction(stated.weight) if stated.weight else 1
        found: list[Use] = []
        for use in stated.uses:
            quantity = rounded_product(use.quantity, left, places=PLACES)
            shares = {use.dates: quantity} if use.dates else _shared(quantity, weights)
            found += (Use(dates, size, use.issued_by_department) for dates, size in shares.items())
        return found

    def quantity_of(self, name: str) -> Decimal:
        return sum((use.quantity for use in self.uses(name)), ZERO)

    def derived_quantity_of(self, name: str) -> Decimal:
        """What is stated stands in where no coefficient gives one."""
        return sum(self.derived[name].values(), ZERO) if name in self.derived else self.quantity_of(name)

    def names(self) -> list[str]:
        return sorted({*self.derived, *self.stated})

    def materials(self) -> Iterator[Material]:
        for name in self.names():
            sums: dict[tuple[Dates, bool], Decimal] = defaultdict(Decimal)
            for use in self.uses(name):
                assert use.dates
                sums[use.dates, use.issued_by_department] += use.quantity
            for dates, issued in sorted(sums, key=lambda key: (_in_order(key[0]), key[1])):
                if quantity := sums[dates, issued]:
                    yield Material.model_construct(
                        date=dates[0],
                        executed=dates[1],
                        component=name,
                        quantity=quantity,
                        issued_by_department=issued,
                    )

    def _weights(self, name: str, by_quantity: bool) -> dict[Dates, Decimal]:
        if by_quantity:
            return self.derived[name]
        counted = [source for source in self.amounts if self.record.counts(source)]
        found: dict[Dates, Decimal] = defaultdict(Decimal)
        for source in counted or self.amounts:
            found[source.measured_on, source.executed_on] += self.amounts[source]
        return found


class PricedAccount(Account):
    """Of a row of the opening position, or a case file's `work`. Both are priced as they are."""

    def __init__(self, record: ContractRecord, bill: StatedRaBill) -> None:
        super().__init__(record, bill)
        self._values: dict[Source, Decimal] = defaultdict(Decimal)
        self._uses: dict[str, list[Use]] = defaultdict(list)
        for use in bill.materials:
            self._uses[use.component].append(
                Use((use.date, use.executed), use.quantity, use.issued_by_department)
            )
        for work in bill.work:
            kind: ItemKind = "extra" if work.extra else "variation" if work.variation else "original"
            self._values[Source(bill.number, work.date, work.executed, kind, work.sort)] += work.amount
        prices = record.out_of_opening if bill.opening else {}
        # The engine takes these out of R, so they go back in first.
        self.put_back = sum((use.quantity * prices.get(use.component, ZERO) for use in bill.materials), ZERO)
        if self.put_back:
            self._values[Source(bill.number, bill.date, None, "original")] += self.put_back
        for source, value in self._values.items():
            at_boq_rates = record.percentages.at_boq_rates(record.clause, value, source.kind == "extra")
            self.amounts[source] = at_boq_rates if self._is_r else value
        if not bill.opening:
            for what in DEDUCTIONS:
                self.state_deduction(what, bill.gross_amount if what == "gross" else getattr(bill, what))

    @property
    def _is_r(self) -> bool:
        return self.bill.opening or self.record.clause.r.basis == "measured"

    def take_back(self, source: Source, amount: Decimal, materials: Mapping[str, Decimal]) -> None:
        """Its materials go by `shrink` and `use_less`."""
        self.amounts[source] += amount
        if not self.amounts[source]:
            amount = -self._values[source]
        elif self._is_r:
            amount = self.record.percentages.r_of(self.record.clause, amount, source.kind == "extra")
        self._values[source] += amount
        self.taken_back += amount

    def shrink(self, name: str, amount: Decimal) -> None:
        """In proportion to the work that is about to be taken back."""
        if self.amount > 0:
            for use in self._uses[name]:
                use.quantity = rounded_product(
                    use.quantity, self.amount + amount, over=self.amount, places=PLACES
                )

    def use_less(self, name: str, quantity: Decimal) -> Decimal:
        """Returns what it could not give."""
        for use in reversed(self._uses.get(name, [])):
            taken = max(min(use.quantity, quantity), ZERO)
            use.quantity -= taken
            quantity -= taken
        return quantity

    def days(self) -> list[DayOfWork]:
        return sorted(
            (_day(source, value, ZERO) for source, value in self._values.items()), key=lambda d: d.order
        )

    def uses(self, name: str) -> list[Use]:
        return self._uses.get(name, [])

    def names(self) -> list[str]:
        return sorted(self._uses)


def _day(source: Source, amount: Decimal, premium: Decimal) -> DayOfWork:
    extra, variation = source.kind == "extra", source.kind == "variation"
    return DayOfWork(source.measured_on, source.executed_on, extra, amount, premium, variation, source.sort)


def _in_order(dates: Dates) -> tuple[date, date]:
    return dates[0], dates[1] or dates[0]


def _shared(quantity: Decimal, weights: Mapping[Dates, Decimal]) -> dict[Dates, Decimal]:
    """The last takes the remainder."""
    whole, keys = sum(weights.values(), ZERO), sorted(filter(weights.get, weights), key=_in_order)
    if not whole:
        return {}
    each = Fraction(quantity) / Fraction(whole)
    shares = {dates: rounded_product(weights[dates], each, places=PLACES) for dates in keys[:-1]}
    return shares | {keys[-1]: quantity - sum(shares.values(), ZERO)}

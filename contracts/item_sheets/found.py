from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from common.money import ZERO, round_half_up


@dataclass
class SheetItem:
    """One priced row, with the sheet's own figures."""

    place: str
    quantity: Decimal
    rate: Decimal
    amount: Decimal
    unit: str = ""
    part: str = ""
    number: str = ""
    description: str = ""
    per: int = 1  # The rate is for this many units.
    amount_given: bool = True
    part_rate: bool = False
    kind: str = ""
    work_class: str = ""
    sanction: str = ""
    # What a bill may give besides.
    agreed_quantity: Decimal | None = None
    agreed_rate: Decimal | None = None
    measured_on: date | None = None
    executed_on: date | None = None
    mb_number: str = ""
    mb_page: str = ""

    @property
    def stored_quantity(self) -> Decimal:
        return round_half_up(self.quantity, 6)

    @property
    def stored_rate(self) -> Decimal:
        return round_half_up(self.unit_rate, 6)

    @property
    def stored_amount(self) -> Decimal:
        return round_half_up(self.amount)

    @property
    def unit_rate(self) -> Decimal:
        return self.rate / self.per

    @property
    def product(self) -> Decimal:
        return round_half_up(self.quantity * self.unit_rate)

    @property
    def disagrees(self) -> bool:
        """By more than rounding to the rupee explains."""
        return abs(self.amount - self.product) > 1


@dataclass
class SheetReading:
    items: list[SheetItem] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)  # Between the sheet's own totals and its lines.
    left_out: list[str] = field(default_factory=list)  # May be items, but are not priced.
    faults: list[str] = field(default_factory=list)  # Items that cannot be read.
    other_rows: list[tuple[str, Decimal]] = field(default_factory=list)  # Totals, premium, tax.
    heading: str = ""  # The text above the table.
    basis: str = ""  # Of a bill, where the sheet shows it.
    stated_total: Decimal | None = None  # Only where it is not the sum of the items.
    percents: list[Decimal] = field(default_factory=list)  # The tender's: as stated, then as worked.
    paid_before: Decimal | None = None

    @property
    def total(self) -> Decimal:
        return sum((item.stored_amount for item in self.items), ZERO)

    @property
    def warnings(self) -> list[str]:
        return [*self.differences, *self.faults, *self.left_out, *self.cautions]

    @property
    def doubts(self) -> list[str]:  # As release 0.1.0 named it.
        return self.cautions

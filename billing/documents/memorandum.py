"""The memorandum of payment: from a bill's amount to the net that the contractor is paid."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Self

from pydantic import BaseModel

from common.money import ZERO, rounded_product

# Each needs a rate, if only 0. Stored rates and vouchers name them by these words.
USUAL_DEDUCTIONS = ("Income-tax TDS", "GST TDS", "Labour cess", "Security deposit")


class Deduction(BaseModel):
    name: str
    percent: Decimal | None = None  # None where no rate is set.
    with_gst: bool = False  # Whether its base includes GST.
    authority: str = ""
    for_contract: bool = False  # The contract's own rate, in place of the office's.
    base: Decimal | None = None
    amount: Decimal | None = None  # None where there is no rate, and no amount was typed.

    @property
    def by_rate(self) -> Decimal | None:
        if self.percent is None or self.base is None:
            return None
        return rounded_product(self.base, self.percent, over=100, places=0)

    @property
    def is_typed(self) -> bool:
        return self.amount != self.by_rate


class Memorandum(BaseModel):
    as_on: date  # The rates are those in force on this day.
    adjustment: Decimal  # The bill's net amount; negative for a recovery.
    gst_percent: Decimal | None = None
    gst: Decimal = ZERO
    settled: Decimal = ZERO  # Set off or paid before this voucher.
    deductions: list[Deduction] = []
    reason: str = ""  # For amounts that do not follow the rates.

    @property
    def with_gst(self) -> Decimal:
        return self.adjustment + self.gst

    @property
    def gross(self) -> Decimal:
        return self.with_gst - self.settled

    @property
    def gross_before_gst(self) -> Decimal:
        """What is left after a set-off has GST in the same proportion as the bill."""
        return rounded_product(self.gross, self.adjustment, over=self.with_gst)

    @property
    def unknown(self) -> list[str]:
        return [one.name for one in self.deductions if one.amount is None]

    @property
    def deducted(self) -> Decimal:
        return sum((one.amount or ZERO for one in self.deductions), ZERO)

    @property
    def net(self) -> Decimal | None:
        """None while any deduction is unknown."""
        return None if self.unknown else self.gross - self.deducted

    def at_rates(self, rates: Sequence[Deduction]) -> Self:
        """Nothing is deducted from a recovery, or from a nil bill."""
        if self.gross <= 0:
            return self
        based = [
            rate.model_copy(update={"base": self.gross if rate.with_gst else self.gross_before_gst})
            if rate.percent is not None
            else rate
            for rate in rates
        ]
        deductions = [one.model_copy(update={"amount": one.by_rate}) for one in based]
        return self.model_copy(update={"deductions": deductions})

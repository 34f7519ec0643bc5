"""What a change does to a contract's R, and to its adjustment to date."""

from collections.abc import Sequence
from decimal import Decimal

from pydantic import BaseModel

from common.money import ZERO, round_half_up
from contracts.models import Contract
from contracts.record.priced import RaBill
from contracts.record.value import parts_of_r
from contracts.selectors.pricing import pricing
from contracts.selectors.set_up import fingerprint
from contracts.selectors.terms import timeline_of
from contracts.selectors.work import priced_bills, taken_out_of


class Totals(BaseModel):
    r: Decimal
    adjustment: Decimal | None  # None while the contract cannot be priced.
    waiting: bool  # Some period is left out, since it lacks a figure.


class Effect(BaseModel):
    before: Totals
    after: Totals

    @property
    def r_change(self) -> Decimal:
        return self.after.r - self.before.r

    @property
    def adjustment_change(self) -> Decimal | None:
        before, after = self.before.adjustment, self.after.adjustment
        return None if before is None or after is None else after - before

    @property
    def moves_money(self) -> bool:
        """Finishing a set-up, so that the contract can be priced at last, moves none."""
        lost = self.after.adjustment is None and bool(self.before.adjustment)
        return bool(self.r_change or self.adjustment_change) or lost

    @property
    def token(self) -> str:
        return fingerprint(self.model_dump_json())


def totals_of(contract: Contract, ra_bills: Sequence[RaBill] | None = None) -> Totals:
    """As it is stored, or with these RA bills in place of its own."""
    contract = Contract.objects.select_related("clause").get(pk=contract.pk)
    bills = list(priced_bills(contract).values()) if ra_bills is None else ra_bills
    timeline, taken_out = timeline_of(contract), taken_out_of(contract)
    r = sum((p.size for bill in bills for p in parts_of_r(bill, contract.rules, timeline, taken_out)), ZERO)
    adjustment, waiting = pricing().adjustment_to_date(contract, ra_bills) if bills else (ZERO, False)
    return Totals(r=round_half_up(r), adjustment=adjustment, waiting=waiting)

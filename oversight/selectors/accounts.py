"""What has been billed on contracts, and how much work each has left."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Max, Sum

from billing.engine.case import Case, RaBill
from billing.models import APPROVED_STATES, Bill, State
from common.money import ZERO, round_half_up
from contracts.models import BoqItem, Contract, RunningBill
from contracts.selectors.positions import at_boq_rates


@dataclass
class Account:
    approved: Decimal = ZERO
    in_approval: Decimal = ZERO
    outstanding: Decimal = ZERO  # Approved, and still to pay; negative if still to recover.
    through: date | None = None  # The latest cut-off of those bills.
    opened: date | None = None  # The last day of the opening position's work.
    variations: Decimal = ZERO  # Sanctioned, at the BOQ's rates.

    def billed(self, contract: Contract) -> Decimal:
        return contract.paid_before + self.approved + self.in_approval


def accounts_of(contract_ids: Collection[int]) -> dict[int, Account]:
    found: dict[int, Account] = defaultdict(Account)
    bills = Bill.objects.filter(contract__in=contract_ids, state__in=[State.SUBMITTED, *APPROVED_STATES])
    rows = bills.order_by("pk").values_list("contract", "state", "net", "outstanding", "through")
    for pk, state, net, outstanding, through in rows:
        found[pk].outstanding += outstanding.copy_sign(net)
        found[pk].through = through
        if state == State.SUBMITTED:
            found[pk].in_approval += net
        else:
            found[pk].approved += net
    openings = RunningBill.objects.filter(contract__in=contract_ids, opening=True)
    for pk, day in openings.order_by().values_list("contract").annotate(Max("date")):
        found[pk].opened = day
    variations = BoqItem.objects.filter(contract__in=contract_ids, kind=BoqItem.Kind.VARIATION)
    for pk, amount in variations.order_by().values_list("contract").annotate(Sum("amount")):
        found[pk].variations = amount
    return found


def work_done(contract: Contract, case: Case, bills: Collection[RaBill]) -> Decimal:
    """At the agreement's rates, as the contract's value is, and without extra items."""
    if case.rules.r.basis == "measured":
        return sum([work.amount for bill in bills for work in bill.work if not work.extra], ZERO)
    measured = sum(
        [work.amount for bill in bills if not bill.opening for work in bill.work if not work.extra], ZERO
    )
    opened = sum([bill.measured for bill in bills if bill.opening], ZERO)  # R, which is without CPOH.
    return _with_premium(contract, measured + at_boq_rates(contract, opened))


def work_left(contract: Contract, case: Case, account: Account) -> Decimal:
    if contract.completed or contract.terminated:
        return ZERO
    whole = contract.value + _with_premium(contract, account.variations)
    return max(whole - work_done(contract, case, case.ra_bills), ZERO)


def work_to_pay(contract: Contract, case: Case, account: Account) -> Decimal:
    """The work left, and the RA bills after the last that was paid.

    Where no payment is recorded at all, every RA bill is taken as paid: that errs towards an early warning.
    """
    last_paid = max((bill.date for bill in case.ra_bills if bill.paid), default=date.max)
    unpaid = [bill for bill in case.ra_bills if not bill.paid and bill.date >= last_paid]
    return work_left(contract, case, account) + max(work_done(contract, case, unpaid), ZERO)


def _with_premium(contract: Contract, amount: Decimal) -> Decimal:
    return amount + round_half_up(amount * contract.tender_percent / 100)

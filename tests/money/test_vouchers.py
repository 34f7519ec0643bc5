"""Sanctions, payments, recoveries and their reversal."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from billing.models import State, Step
from billing.services.approval import return_bill
from billing.services.settlement import (
    record_payment,
    reopen_contract_account,
    reverse_entry,
    sanction_bill,
    set_off,
)
from tests.bills import advance, bill_at
from tests.money.steps import FEBRUARY, JANUARY, MARCH, refused

DAY = timedelta(days=1)


@pytest.fixture
def voucher(cast):
    def record(bill, reference="V 1", amount=None, **more):
        more = {"dated": timezone.localdate(), "by": cast.accountant} | more
        return record_payment(bill=bill, reference=reference, amount=amount and Decimal(amount), **more)

    return record


@pytest.fixture
def recovery(seesaw):
    """Of ₹42,500."""
    bill_at("approved", seesaw, JANUARY)
    return bill_at("sanctioned", seesaw, FEBRUARY)


def test_one_voucher_is_not_accepted_twice(recovery, voucher):
    voucher(recovery, "V 1", "10000")
    for reference, amount in [("V 1", "10000"), (" v 1 ", "10000"), ("V 1", "500"), ("V 1", None)]:
        with refused("already recorded"):
            voucher(recovery, reference, amount)
    assert recovery.outstanding == 32_500
    last = voucher(recovery, "V 2")
    assert (last.kind, last.amount, recovery.state) == (Step.Kind.RECOVERED, 32_500, State.RECOVERED)


def test_a_payment_is_of_the_whole_bill_with_its_gst_and_is_made_once(seesaw, voucher):
    bill = bill_at("sanctioned", seesaw, JANUARY, gst_percent=Decimal(18))
    for amount in ("50000", "85000", "100299.99", "100300.01"):
        with refused("whole bill, ₹1,00,300.00"):
            voucher(bill, amount=amount)
    assert (bill.state, bill.outstanding) == (State.SANCTIONED, 100_300)
    paid = voucher(bill, amount="100300")
    assert (paid.kind, paid.amount, bill.state, bill.outstanding) == (Step.Kind.PAID, 100_300, State.PAID, 0)
    with refused("not yet settled"):
        voucher(bill, "V 2")


def test_an_instalment_is_whole_paise_above_nil_and_within_what_is_left(recovery, voucher):
    for amount in ("0", "-0.01", "42500.01", "1.005"):
        with refused("above nil and up to ₹42,500.00"):
            voucher(recovery, amount=amount)
    voucher(recovery, amount="0.01")
    assert (recovery.state, recovery.outstanding) == (State.SANCTIONED, Decimal("42499.99"))


def test_sanction_and_payment_come_in_order_with_a_number_and_a_possible_date(seesaw, cast, voucher):
    bill, today = bill_at("submitted", seesaw, JANUARY), timezone.localdate()

    def sanction(bill, **more):
        sanction_bill(bill=bill, **{"reference": "SO 1", "dated": today, "by": cast.ee} | more)

    with refused("Only an approved bill"):
        sanction(bill)
    advance(bill, "approved")
    with refused("needs a bill that is sanctioned"):
        voucher(bill)
    with refused("not in approval"):
        return_bill(bill=bill, remarks="Too late", by=cast.ee)
    for step in (sanction, voucher):
        with refused("future"):
            step(bill, dated=today + DAY)
        with refused("only on"):
            step(bill, dated=today - DAY)
        with refused("Enter the"):
            step(bill, reference=" ")
        with pytest.raises(PermissionDenied):
            step(bill, by=cast.clerk)
        step(bill)
        with refused("Only an approved bill"):
            sanction(bill)
    assert bill.state == State.PAID


def test_entries_are_reversed_last_first_once_each_and_by_whoever_makes_them(seesaw, cast, voucher):
    bill = bill_at("sanctioned", seesaw, JANUARY)
    sanction, paid = bill.steps.get(kind=Step.Kind.SANCTIONED), voucher(bill)
    with refused("A voucher has been recorded under this sanction"):
        reverse_entry(entry=sanction, reason="Wrong", by=cast.ee)
    for entry, by, other, state, amount in [
        (paid, cast.accountant, cast.ee, State.SANCTIONED, -85_000),
        (sanction, cast.ee, cast.accountant, State.APPROVED, 0),
    ]:
        with pytest.raises(PermissionDenied):
            reverse_entry(entry=entry, reason="Wrong", by=other)
        with refused("Say what was wrong"):
            reverse_entry(entry=entry, reason=" ", by=by)
        assert reverse_entry(entry=entry, reason="Wrong", by=by).amount == amount
        with refused("only once"):
            reverse_entry(entry=entry, reason="Wrong", by=by)
        bill.refresh_from_db()
        assert (bill.state, bill.outstanding) == (state, 85_000)


def test_a_set_off_is_the_accountants_with_a_voucher_and_a_possible_date(seesaw, cast):
    unpaid, recovery = (bill_at("sanctioned", seesaw, day) for day in (JANUARY, FEBRUARY))
    today = timezone.localdate()
    entry = {"bill": recovery, "against": unpaid, "reference": "TE 1", "dated": today, "by": cast.accountant}
    for change, why in [
        ({"dated": today - DAY}, "sanctioned only on"),
        ({"dated": today + DAY}, "future"),
        ({"reference": " "}, "Enter the"),
    ]:
        with refused(why):
            set_off(**entry | change)
    with pytest.raises(PermissionDenied):
        set_off(**entry | {"by": cast.ee})
    set_off(**entry)
    unpaid.refresh_from_db()
    assert (recovery.outstanding, unpaid.outstanding) == (0, 42_500)
    with refused("not yet settled"):
        set_off(**entry)


def test_only_the_final_bill_closes_the_account_and_reopening_it_keeps_what_is_due(seesaw, cast):
    first = bill_at("approved", seesaw, JANUARY)
    with refused("has not closed the account"):
        reopen_contract_account(bill=first, reason="Revised index", by=cast.ee)
    with refused("must include all the work"):
        bill_at("draft", seesaw, FEBRUARY, final=True)
    final = bill_at("approved", seesaw, MARCH, final=True)
    with refused("closed this account"):
        bill_at("draft", seesaw, MARCH)
    with refused("has not closed the account"):
        reopen_contract_account(bill=first, reason="Revised index", by=cast.ee)
    with refused("Say why"):
        reopen_contract_account(bill=final, reason="", by=cast.ee)
    reopen_contract_account(bill=final, reason="Revised index", by=cast.ee)
    assert (final.state, final.outstanding) == (State.APPROVED, 25_500)

"""From the total up to date to the amount that is paid or recovered."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from billing.documents.files import pdf_of
from billing.documents.particulars import EarlierBill, Particulars
from billing.jobs import watch_open_bills
from billing.models import State
from billing.selectors.bills import sealed_pdf
from billing.selectors.cut_offs import suggested_cut_off
from billing.selectors.drafts import NotReady, price_draft
from billing.selectors.drift import drift_of
from billing.services.drafts import cancel_bill, delete_draft
from billing.services.submission import submit_bill
from contracts.models import Contract
from contracts.services.editing import begin_change
from tests.bills import advance, bill_at
from tests.case_files import stored
from tests.money.steps import FEBRUARY, JANUARY, MARCH, refused
from tests.oversight.desks import on_day, simple


def test_less_previous_takes_in_an_earlier_bill_at_every_stage_up_to_fully_recovered(seesaw):
    bill_at("paid", seesaw, JANUARY)
    recovery = bill_at("submitted", seesaw, FEBRUARY)
    for stage in ("approved", "sanctioned", "paid"):
        advance(recovery, stage)
        draft = bill_at("draft", seesaw, MARCH)
        assert [bill.net for bill in price_draft(draft).particulars.earlier] == [85_000, -42_500], stage
        assert (draft.up_to_date, draft.net) == (59_500, 17_000), stage
    assert recovery.state == State.RECOVERED


def test_gst_on_a_recovery_is_recovered_with_it(seesaw):
    bill_at("approved", seesaw, JANUARY)
    bill = bill_at("sanctioned", seesaw, FEBRUARY, gst_percent=Decimal(18))
    assert (bill.net, bill.gst, bill.net_with_gst, bill.outstanding) == (-42_500, -7_650, -50_150, 50_150)
    assert bill.seal.particulars.net_with_gst == -50_150


@pytest.mark.parametrize(
    ("up_to_date", "percent", "net", "gst"),
    [(1_025, 18, 25, 5), (975, 18, -25, -5), (1_024, 18, 24, 4), (1_000, 18, 0, 0), (1_025, None, 25, 0)],
)
def test_gst_is_on_the_net_and_half_a_rupee_rounds_away_from_nil(up_to_date, percent, net, gst):
    particulars = Particulars(
        **dict.fromkeys(("office", "work", "contractor", "agreement_number"), "Made up"),
        dated=MARCH,
        up_to_date=up_to_date,
        paid_before=300,
        earlier=[EarlierBill(number="1", through=JANUARY, net=700)],
        gst_percent=percent,
    )
    assert (particulars.previous, particulars.net, particulars.gst, particulars.net_with_gst) == (
        1_000,
        net,
        gst,
        net + gst,
    )


def test_a_rate_of_gst_lies_between_0_and_100(seesaw):
    for percent in ("-0.01", "100.01"):
        with refused("between 0 and 100"):
            bill_at("draft", seesaw, JANUARY, gst_percent=Decimal(percent))
    assert [bill_at("draft", seesaw, JANUARY, gst_percent=Decimal(p)).gst for p in (0, 100)] == [0, 85_000]


def test_each_bill_explains_itself_against_the_one_just_before(seesaw):
    Contract.objects.update(paid_before=5_000)
    papers = [bill_at("approved", seesaw, day).seal.particulars for day in (JANUARY, FEBRUARY, MARCH)]
    assert [
        (particulars.net, particulars.new_work, particulars.changes, particulars.rounding)
        for particulars in papers
    ] == [
        (80_000, 85_000, [], 0),
        (-42_500, -42_500, [], 0),
        (17_000, 17_000, [], 0),
    ]
    with refused("before that of bill"):
        bill_at("draft", seesaw, FEBRUARY)
    with refused("nothing new"):
        bill_at("draft", seesaw, MARCH)


def test_a_period_that_earns_nothing_makes_one_nil_bill(seesaw, division):
    level = simple(division, [100, 100])
    assert bill_at("sanctioned", level, JANUARY).state == State.NIL
    with refused("nothing new"):
        bill_at("draft", level, JANUARY)
    assert bill_at("draft", level, FEBRUARY).net == 0


def test_a_cut_off_lies_between_the_start_and_today(seesaw):
    with on_day(FEBRUARY):
        for day, why in [
            (FEBRUARY + timedelta(days=1), "future"),
            (date(2023, 12, 31), "before the contract's start"),
            (JANUARY - timedelta(days=1), "nothing to bill"),
        ]:
            with refused(why):
                bill_at("draft", seesaw, day)
        assert bill_at("draft", seesaw, FEBRUARY).net == 42_500
        assert suggested_cut_off(seesaw) == FEBRUARY


def test_no_bill_is_made_where_the_clause_does_not_apply_or_the_shares_lack_authority(seesaw, division):
    with pytest.raises(NotReady, match="does not apply"):
        bill_at("draft", *stored("ap-under-40-lakh", division))
    Contract.objects.update(shares_authority="", category="road")
    draft = bill_at("draft", Contract.objects.get(pk=seesaw.pk), JANUARY)
    with pytest.raises(NotReady, match="record the authority"):
        advance(draft, "submitted")


def test_a_sealed_bill_stays_as_it_is_and_says_what_it_would_be_today(seesaw, cast):
    Contract.objects.update(paid_before=1_000)
    bill = bill_at("submitted", seesaw, JANUARY)
    assert drift_of(bill) is None
    Contract.objects.update(paid_before=3_000)
    bill.contract.refresh_from_db()
    drift = drift_of(bill)
    assert (bill.net, drift.net, drift.by) == (84_000, 82_000, -2_000)
    assert [change.amount for change in drift.changes] == [-2_000]
    assert "₹82,000.00" in drift.summary
    assert pdf_of(bill) == sealed_pdf(bill)
    with refused("submitted already"):
        submit_bill(bill=bill, checked=price_draft(bill).fingerprint, by=cast.clerk)
    with refused("cannot be deleted"):
        delete_draft(bill=bill, by=cast.clerk)
    with refused("Only a returned bill"):
        cancel_bill(bill=bill, reason="Made up", by=cast.clerk)


def test_a_drafts_listed_amount_follows_its_inputs(seesaw, cast):
    draft = bill_at("draft", seesaw, JANUARY, gst_percent=Decimal(10))
    begin_change(seesaw, cast.clerk)
    Contract.objects.update(paid_before=5_000)
    watch_open_bills()
    draft.refresh_from_db()
    assert (draft.up_to_date, draft.net, draft.gst) == (85_000, 80_000, 8_000)

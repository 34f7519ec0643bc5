"""Up to date, less previous."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from billing.models import Bill, State
from billing.selectors.bills import bills_using
from billing.selectors.drafts import MissingFigures, NotReady, price_draft
from billing.services.drafts import cancel_bill, delete_draft, prepare_bill
from billing.services.settlement import reopen_contract_account
from billing.services.submission import ChangedSinceChecked, submit_bill
from contracts.models import Contract, ContractState, Measurement
from contracts.services.editing import begin_change
from tests.bills import advance, bill_at
from tests.case_files import stored

JUNE, OCTOBER, DECEMBER = date(2022, 6, 30), date(2022, 10, 31), date(2022, 12, 31)
WHOLE = Decimal(2560649)  # The case's total, to the rupee.


def test_a_series_of_bills_adds_up_to_one_bill_for_the_whole(road):
    bills = [bill_at("approved", road, day) for day in (OCTOBER, DECEMBER, road.through)]
    assert [bill.net for bill in bills] == [2314378, -142046, 388317]
    assert sum(bill.net for bill in bills) == bills[-1].up_to_date == WHOLE
    assert [bill.serial for bill in bills] == [1, 2, 3]
    assert bills[0].number == f"TD/PA/{bills[0].year}/001"
    assert all(abs(bill.seal.particulars.rounding) < 1 for bill in bills)


def test_the_opening_position_is_subtracted_and_its_correction_is_a_change(road):
    Contract.objects.update(paid_before=1_000_000)
    first = bill_at("approved", road, OCTOBER)
    Contract.objects.update(paid_before=900_000)
    particulars = price_draft(bill_at("draft", road, OCTOBER)).particulars
    assert (first.net, particulars.net, particulars.rounding) == (first.up_to_date - 1_000_000, 100_000, 0)
    assert [(change.component, change.amount) for change in particulars.changes] == [
        ("Opening position", 100_000)
    ]


def test_gst_and_the_claim_stand_beside_the_net_and_are_not_carried_forward(road):
    first = bill_at("approved", road, OCTOBER, gst_percent=Decimal(18), claimed=Decimal(2_300_000))
    assert (first.gst, first.outstanding, first.seal.particulars.claimed) == (
        416588,
        first.net + 416588,
        2_300_000,
    )
    assert first.net + bill_at("draft", road, road.through).net == WHOLE


def test_cut_offs_that_are_refused(road, cast):
    bill_at("approved", road, OCTOBER)
    tomorrow = timezone.localdate() + timedelta(days=1)
    refusals = {
        tomorrow: "future",
        date(2020, 1, 1): "before the contract's start",
        JUNE: "before that of bill",
        OCTOBER: "nothing new",
    }
    for through, why in refusals.items():
        with pytest.raises(ValidationError, match=why):
            prepare_bill(contract=road, through=through, by=cast.clerk)
    assert Bill.objects.count() == 1


@pytest.mark.parametrize(
    ("case", "refusal"), [("rusdip-index-unpublished", MissingFigures), ("ap-under-40-lakh", NotReady)]
)
def test_no_draft_without_an_amount(cast, division, case, refusal):
    with pytest.raises(refusal):
        bill_at("draft", *stored(case, division))
    assert not Bill.objects.exists()


def test_one_draft_and_one_bill_in_approval_at_a_time(road, cast):
    assert bill_at("draft", road, JUNE) == bill_at("submitted", road, OCTOBER)
    with pytest.raises(ValidationError, match="is in approval"):
        bill_at("draft", road, DECEMBER)
    with pytest.raises(PermissionDenied):
        prepare_bill(contract=road, through=DECEMBER, by=cast.ee)


def test_the_clerk_submits_only_what_she_checked(road, cast, no_rendering):
    draft = bill_at("draft", road, OCTOBER)
    checked = price_draft(draft).fingerprint
    Measurement.objects.filter(measured_on=date(2022, 3, 24)).update(amount=5)
    with pytest.raises(ChangedSinceChecked):
        submit_bill(bill=draft, checked=checked, by=cast.clerk)
    assert (draft.state, draft.number) == (State.DRAFT, "")
    now = price_draft(draft)
    assert submit_bill(bill=draft, checked=now.fingerprint, by=cast.clerk).net == now.particulars.net
    assert ContractState.objects.get().billed


def test_a_revision_keeps_the_number_and_needs_every_signature_again(road, cast):
    returned = bill_at("returned", road, OCTOBER)
    delete_draft(bill=bill_at("draft", road, JUNE), by=cast.clerk)
    revision = bill_at("submitted", road, DECEMBER)
    returned.refresh_from_db()
    assert (revision.number, revision.revision, revision.waiting_roles) == (returned.number, 2, ["aen"])
    assert (returned.state, returned.seal.case.through) == (State.REPLACED, OCTOBER)
    assert revision.net == revision.up_to_date


def test_an_abandoned_bill_keeps_its_number_and_counts_for_nothing(road, cast):
    returned = bill_at("returned", road, OCTOBER)
    bill_at("draft", road, OCTOBER)
    cancel_bill(bill=returned, reason="Made too early", by=cast.clerk)
    following = bill_at("submitted", road, road.through)
    assert (returned.state, following.serial, following.revision) == (State.CANCELLED, 2, 1)
    assert following.net == WHOLE
    with pytest.raises(ValidationError, match="cannot be deleted"):
        delete_draft(bill=following, by=cast.clerk)


def test_a_final_bill_takes_in_all_work_and_closes_the_account_until_the_ee_reopens_it(road, cast):
    with pytest.raises(ValidationError, match="leaves out some of RA bill 6, 7, 8"):
        bill_at("draft", road, DECEMBER, final=True)
    bill_at("approved", road, road.through)
    final = advance(bill_at("submitted", road, road.through, final=True), "sanctioned")
    assert (final.net, final.state) == (0, State.NIL)
    with pytest.raises(ValidationError, match="closed"):
        begin_change(road, cast.clerk)
    with pytest.raises(ValidationError, match="closed"):
        bill_at("draft", road, road.through)
    with pytest.raises(PermissionDenied):
        reopen_contract_account(bill=final, reason="An index was revised", by=cast.clerk)
    reopen_contract_account(bill=final, reason="An index was revised", by=cast.ee)
    assert not begin_change(road, cast.clerk).closed


def test_bills_are_found_by_the_figures_that_they_used(road):
    bill = bill_at("submitted", road, JUNE)
    series = road.components.get(name="Cement").series_id
    assert list(bills_using({series: [date(2021, 12, 1)], 0: [JUNE]})) == [bill]  # The base.
    assert list(bills_using({series: [date(2022, 1, 1), date(2022, 7, 1)]})) == []

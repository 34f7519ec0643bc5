from datetime import date
from decimal import Decimal

from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from billing.engine import price
from billing.selectors.cases import build_case
from common.periods import Span
from contracts.models import Contract, ContractState, RunningBill, SeriesLink
from contracts.services.editing import begin_change
from indices.models import Series
from indices.services.figures import Entry, record_figures
from oversight import jobs
from oversight.models import Accrual
from oversight.selectors.accruals import stale_ids
from oversight.services import accruals
from tests.bills import bill_at
from tests.case_files import every_case, stored
from tests.oversight.desks import accrual_of, on_day, simple

MARCH = date(2024, 3, 31)


def publish(contract, month, value):
    series = contract.components.get().series
    Series.objects.filter(pk=series.pk).update(office=None)
    series.refresh_from_db()
    entries = [Entry(series, month, Decimal(value))]
    record_figures(by=None, entries=entries, reference="Made up", dated=timezone.localdate())


@every_case
def test_it_is_what_a_bill_at_its_cut_off_would_come_to(division, path):
    contract, _ = stored(path.stem, division)
    accrual = accrual_of(contract)
    if accrual.through:
        bill = price(build_case(contract, accrual.through))
        assert (accrual.amount, accrual.held) == (bill.up_to_date, bill.held)
    else:
        assert accrual.amount == 0
        assert accrual.status == "not_eligible" or accrual.waiting_periods


def test_a_missing_index_does_not_hide_the_recovery_before_it(division):
    contract = simple(division, [101, 97, 98, None, 99, None])
    accrual = accrual_of(contract)
    assert (accrual.amount, accrual.through, accrual.since) == (-34000, MARCH, date(2024, 2, 29))
    assert (accrual.waiting_periods, accrual.waiting_since) == (2, date(2024, 4, 30))
    assert [(row.span.label, row.why) for row in contract.missing_figures.all()] == [
        ("Apr 2024", "absent"),
        ("Jun 2024", "absent"),
    ]


def test_unconfirmed_days_are_kept_as_runs(division):
    contract, _ = stored("ap-diesel-not-confirmed", division)
    accrual_of(contract)
    rows = contract.missing_figures.filter(why="unconfirmed")
    assert rows
    assert all(isinstance(row.span, Span) and row.span.days > 1 for row in rows)


def test_a_revised_index_dates_from_the_bill_that_used_it(cast, division):
    contract, other = simple(division, [101, 102, 103]), simple(division, [100])
    bill_at("approved", contract, MARCH)
    assert (accrual_of(contract).amount, accrual_of(contract).since) == (0, None)
    publish(contract, date(2024, 2, 1), 101)
    assert stale_ids() == [contract.pk] != [other.pk]
    assert (accrual_of(contract).amount, accrual_of(contract).since) == (-8500, MARCH)


def test_an_edit_or_the_end_of_a_period_makes_it_stale(cast, division):
    contract = simple(division, [101, 102])
    with on_day(date(2024, 2, 25)):
        assert accrual_of(contract).amount == 8500
        assert stale_ids() == []
        begin_change(contract, cast.clerk)
        assert stale_ids() == [contract.pk]
        accrual_of(contract)
    assert accrual_of(contract).amount == 25500
    assert stale_ids() == []


def test_payment_for_work_that_cannot_be_priced_is_no_recovery(division):
    contract = simple(division, [101, None, 103])
    Contract.objects.update(paid_before=51000)
    RunningBill.objects.update(opening=True)
    accrual = accrual_of(contract)
    assert (accrual.status, accrual.amount, accrual.waiting_periods) == ("unpriced", 0, 1)
    publish(contract, date(2024, 2, 1), 102)
    assert (accrual_of(contract).status, accrual_of(contract).amount) == ("priced", 0)


def test_it_says_why_a_contract_is_not_priced(division):
    unfinished, closed = simple(division, [101]), simple(division, [102])
    unfinished.components.update(series=None)
    ContractState.objects.filter(contract=closed).update(closed=True)
    small, _ = stored("ap-under-40-lakh", division)
    assert accrual_of(unfinished).reason == "Materials still needs its series."
    assert (accrual_of(closed).status, accrual_of(closed).amount) == ("closed", 0)
    assert accrual_of(small).status == "not_eligible"
    assert stale_ids() == []


def test_work_to_pay_is_the_work_left_and_the_bills_not_yet_paid(division):
    contract = simple(division, [101, 102, 103])
    assert accrual_of(contract).work_to_pay == 9_000_000
    contract.running_bills.filter(number="2").update(paid=MARCH)
    Contract.objects.update(completed=MARCH)
    call_command("refresh_accruals", "--all")
    assert accrual_of(contract).work_to_pay == 1_000_000


def test_a_fault_in_one_contract_does_not_stop_the_others(division, monkeypatch):
    bad, good = simple(division, [101]), simple(division, [102])
    accrue = accruals.accrue
    monkeypatch.setattr(accruals, "accrue", lambda c, *rest: 1 / 0 if c == bad else accrue(c, *rest))
    assert (accrual_of(bad).status, accrual_of(good).amount) == ("unpriced", 17000)


def test_a_batch_takes_a_fixed_number_of_queries(division):
    ids = [simple(division, [101 + n, None]).pk for n in range(6)]
    counts = []
    for batch in (ids[:1], ids[1:]):
        with CaptureQueriesContext(connection) as queries:
            accruals.refresh_accruals(batch)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_sweep_gives_way_and_comes_back(division, monkeypatch):
    for n in range(3):
        simple(division, [101 + n])
    monkeypatch.setattr(accruals, "BATCH", 2)
    monkeypatch.setattr(jobs, "SWEEP_SECONDS", -1)
    assert accruals.refresh_if_few(Contract.objects.all()) == 3
    assert (jobs.refresh_stale_accruals(), Accrual.objects.count()) == (True, 2)
    assert (jobs.refresh_stale_accruals(), Accrual.objects.count()) == (False, 3)


def test_contracts_priced_together_keep_their_own_links_and_settings(cast, division):
    plain, linked, patient = (
        simple(division, [110], title=title) for title in ("Plain", "Linked", "Patient")
    )
    series = plain.components.get().series
    successor = linked.components.get().series
    for contract in (linked, patient):
        contract.components.update(series=series)
    first = date(2024, 1, 1)
    SeriesLink.objects.create(
        contract=linked, series=series, successor=successor, first_month=first, factor=2
    )
    entry = Entry(series, first, Decimal(112), provisional=True)
    record_figures(by=None, entries=[entry], reference="Made up", dated=timezone.localdate())
    Contract.objects.filter(pk=patient.pk).update(settings={"final_only": True})
    accruals = [accrual_of(contract) for contract in (plain, linked, patient)]
    assert [(one.amount, one.waiting_periods) for one in accruals] == [(102_000, 0), (1_020_000, 0), (0, 1)]

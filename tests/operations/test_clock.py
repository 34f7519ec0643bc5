from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command
from django.utils import timezone

from accounts.audit import log
from accounts.models import AuditEntry
from accounts.selectors import is_admin
from accounts.services.first_admin import first_admin_path
from billing.jobs import retire_lapsed_keys
from billing.models import NumberSeries, State
from billing.selectors.keys import usable_key
from common.clock import clock_fault
from common.jobs import start_job, sweeps
from common.jobs.worker import Worker, forget_old_jobs
from common.models import Heartbeat, Job
from common.periods import show_day
from indices.services.figures import confirm_unchanged
from operations.services.clock import confirm_clock, note_run
from tests.accounts.test_first_admin import ADMIN, OFFICE
from tests.bills import advance, bill_at, give_key, sign_as
from tests.common.test_jobs import make_file
from tests.operations.clocks import YEAR, clock_out_by

OCTOBER = date(2022, 10, 31)


@pytest.fixture
def running(cast):
    log(cast.admin, "signed in", by=cast.admin, office=None)
    note_run()


def test_one_start_a_year_fast_harms_nothing_and_all_goes_on_once_it_is_right(running, road, cast, client):
    draft, key = bill_at("draft", road, OCTOBER), give_key(cast.ee)
    cast.ee.postings.update(end=timezone.localdate() + timedelta(days=90))
    start_job(make_file, by=cast.clerk, title="List")
    with clock_out_by(YEAR):
        assert "last ran on" in str(note_run())
        log(cast.clerk, "signed in", by=cast.clerk, office=None)  # It must not make that date believed.
        for refused in (lambda: advance(draft, "submitted"), lambda: give_key(cast.aen)):
            with pytest.raises(ValidationError, match="The server's clock says"):
                refused()
        with pytest.raises(ValidationError, match="The server's clock says"):
            confirm_unchanged(by=cast.admin, series=road.components.get(kind="bitumen").series)
        retire_lapsed_keys()
        forget_old_jobs()
        assert client.get("/health/").json().items() >= {("status", "attention"), ("clock", False)}
    assert (NumberSeries.objects.count(), Job.objects.count(), usable_key(cast.ee)) == (0, 1, key)

    assert advance(draft, "submitted").serial == 1
    assert note_run() is None
    assert AuditEntry.objects.first().action == "found right again"
    call_command("check_ledger")
    for days in range(40, 400, 40):  # That sign-in does not come back as the newest record.
        with clock_out_by(timedelta(days=days)):
            assert note_run() is None


def test_a_clock_behind_the_newest_record_stops_signing_and_check_ledger_says_why(running, road, cast):
    bill, said = bill_at("submitted", road, OCTOBER), StringIO()
    give_key(cast.aen)
    with clock_out_by(-timedelta(hours=5, minutes=30)):
        with pytest.raises(ValidationError, match="there is already a record of"):
            sign_as(cast.aen, bill)
        with pytest.raises(CommandError, match="not sound"):
            call_command("check_ledger", stdout=said)
    assert f"{bill.number}: 1 of its steps" in said.getvalue()
    assert "is in the future, for the clock says" in said.getvalue()
    with clock_out_by(-timedelta(minutes=2)):
        sign_as(cast.aen, bill)


@pytest.mark.parametrize(("days", "doubted"), [(1, False), (44, False), (46, True)])
def test_a_long_holiday_is_believed(running, days, doubted):
    with clock_out_by(timedelta(days=days)):
        assert bool(note_run()) == doubted
        call_command("check_ledger")


def test_an_admin_confirms_by_typing_the_date(running, cast, client_of):
    really = timezone.localdate()
    with clock_out_by(YEAR):
        admin, today = client_of(cast.admin), timezone.localdate()
        assert "Please tell your admin" in client_of(cast.clerk).get("/").text
        assert "May be wrong" in admin.get("/system/").text
        assert "set the clock" in admin.post("/system/clock/", {"today": show_day(really)}).text
        with pytest.raises(PermissionDenied):
            confirm_clock(today=today, by=cast.ee)
        assert clock_fault()
        admin.post("/system/clock/", {"today": show_day(today)})
        assert clock_fault() is None
    assert AuditEntry.objects.get(action="confirmed").by == cast.admin


@pytest.mark.slow
def test_a_bill_that_was_approved_by_a_fast_clock_can_be_paid_today(running, road, cast):
    with clock_out_by(YEAR):
        confirm_clock(today=timezone.localdate(), by=cast.admin)
        bill = bill_at("approved", road, OCTOBER)
    assert clock_fault().is_behind
    call_command("confirm_clock", show_day(timezone.localdate()))
    retire_lapsed_keys()
    give_key(cast.ee), give_key(cast.accountant)
    assert advance(bill, "paid").state == State.PAID
    with pytest.raises(CommandError, match="Faults found: 1"):
        call_command("check_ledger")


def test_a_first_admin_who_was_made_by_a_fast_clock_is_not_locked_out(db, client, django_user_model):
    with clock_out_by(YEAR):
        note_run()
        client.post(first_admin_path(), ADMIN | OFFICE)
    admin = django_user_model.objects.get()
    assert not is_admin(admin)
    call_command("confirm_clock", show_day(timezone.localdate()))
    assert is_admin(admin)


def test_sweeps_wake_and_a_dead_worker_is_dead_once_the_clock_is_right(db, monkeypatch):
    worker, turns = Worker(), []
    monkeypatch.setattr(sweeps, "_registered", {})
    sweeps.sweep(every=timedelta(hours=1))(lambda: turns.append(1))
    with clock_out_by(YEAR):
        worker.beat()
        sweeps.run_due_sweeps()
    for _ in range(2):
        sweeps.run_due_sweeps()
    assert len(turns) == 2
    assert not Heartbeat.objects.alive().exists()

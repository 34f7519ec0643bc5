from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import OperationalError
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from accounts.models import Office
from common.jobs import Done, File, start_job, sweeps
from common.jobs.running import MAX_ATTEMPTS, Running, Superseded
from common.jobs.worker import Worker, forget_old_jobs
from common.models import Heartbeat, Job, SweepTurn
from common.models.job import LEASE


def open_offices(job, *, codes, cut_off=0):
    for done, code in enumerate(codes):
        job.progress(done, len(codes))
        job.once(code, lambda code=code: Office.objects.create(name="Made up", code=code).pk)
        if Job.objects.get().attempt <= cut_off:
            raise OperationalError("the database went away")
    return Done("Opened.", url="/")


def make_file(job):
    return Done(file=File("list.csv", b"1,2", "text/csv"))


def refuse(job):
    def write():
        Office.objects.create(name="Made up", code="half")
        raise ValidationError(["Row 3: <b> is no number.", "Row 9 is blank."])

    job.once("all", write)


def crash(job):
    raise KeyError("secret detail")


@pytest.fixture
def worker(settings, transactional_db, monkeypatch):
    settings.TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
    worker = Worker()
    monkeypatch.setattr(sweeps, "_registered", {})
    return worker


def drain(worker):
    while worker.take_turn():
        pass


def test_a_job_ends_at_its_address_with_its_message(cast, client_of):
    job = start_job(open_offices, by=cast.clerk, title="Opening", codes=["a"])
    response = client_of(cast.clerk).get(job.get_absolute_url(), follow=True)
    assert response.redirect_chain[0][0] == "/"
    assert "Opened." in response.text


def test_only_its_own_user_sees_a_job_and_its_file(cast, client_of):
    page = start_job(make_file, by=cast.clerk, title="List").get_absolute_url()
    assert "Download list.csv" in client_of(cast.clerk).get(page).text
    assert client_of(cast.clerk).get(page + "file/").content == b"1,2"
    assert client_of(cast.admin).get(page).status_code == 404
    assert client_of(cast.admin).get(page + "file/").status_code == 404


def test_a_refusal_gives_its_reasons_and_saves_nothing(cast, client_of):
    job = start_job(refuse, by=cast.clerk, title="Import")
    assert "Row 3: &lt;b&gt; is no number." in client_of(cast.clerk).get(job.get_absolute_url()).text
    assert not Office.objects.filter(code="half").exists()


def test_a_fault_goes_to_the_log_and_not_to_the_user(cast, caplog):
    job = start_job(crash, by=cast.clerk, title="Import")
    assert job.status == Job.Status.FAILED
    assert "secret detail" in caplog.text
    assert "secret detail" not in job.message


def test_a_double_click_is_one_job_and_its_page_polls_until_it_ends(worker, cast, client_of):
    job = start_job(make_file, by=cast.clerk, title="List")
    assert start_job(make_file, by=cast.clerk, title="List") == job
    client = client_of(cast.clerk)
    assert "No worker is running" in client.get(job.get_absolute_url()).text
    drain(worker)
    assert client.get(job.get_absolute_url(), headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert start_job(make_file, by=cast.clerk, title="List") != job


def test_a_job_that_is_cut_off_goes_on_without_repeating_a_write(worker, cast):
    start_job(open_offices, by=cast.clerk, title="Opening", codes=["a", "b", "c"], cut_off=2)
    drain(worker)
    assert Job.objects.values_list("status", "attempt").get() == ("done", 3)
    assert Office.objects.filter(name="Made up").count() == 3


def test_a_job_that_is_always_cut_off_is_given_up(worker, cast):
    start_job(open_offices, by=cast.clerk, title="Opening", codes=["a"], cut_off=MAX_ATTEMPTS)
    drain(worker)
    assert Job.objects.get().status == Job.Status.FAILED


def test_a_job_is_taken_over_only_when_its_worker_falls_silent(worker, cast):
    start_job(make_file, by=cast.clerk, title="List")
    other = Worker()
    other.beat()
    DBTaskResult.objects.get().claim(other.name)
    slow = Running(Job.objects.get())
    drain(worker)
    assert Job.objects.get().finished_at is None

    Heartbeat.objects.update(at=timezone.now() - 2 * LEASE)
    drain(worker)
    assert Job.objects.get().status == Job.Status.DONE
    with pytest.raises(Superseded):
        slow.once("late", lambda: None)


def test_a_sweep_runs_until_it_has_no_more_and_then_waits_its_time(worker):
    left = [1, 2, 3, 4]
    sweeps.sweep(every=timedelta(hours=1))(lambda: left.pop() > 2)
    drain(worker)
    drain(worker)
    assert left == [1]
    SweepTurn.objects.update(due=timezone.now())
    drain(worker)
    assert left == []


def test_old_jobs_are_forgotten(cast):
    start_job(open_offices, by=cast.clerk, title="Opening", codes=["a"])
    Job.objects.update(finished_at=timezone.now() - timedelta(days=8))
    kept = start_job(make_file, by=cast.clerk, title="List")
    forget_old_jobs()
    assert list(Job.objects.all()) == [kept]

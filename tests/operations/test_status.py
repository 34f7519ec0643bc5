from datetime import timedelta

import pytest
from django.utils import timezone

from common.jobs import start_job
from common.jobs.worker import Worker
from operations.models import Backup
from tests.browsing import check_page, sign_in
from tests.common.test_jobs import crash, make_file, refuse


def test_only_an_admin_sees_the_system_page(cast, client_of):
    assert client_of(cast.ee).get("/system/").status_code == 403
    assert "No backup has been taken yet" in client_of(cast.admin).get("/system/").text


@pytest.mark.parametrize(("days", "nudged"), [(1, False), (4, True)])
def test_an_old_backup_brings_a_nudge(cast, client_of, days, nudged):
    Backup.objects.create(at=timezone.now() - timedelta(days=days), path="made-up.zip", size=1)
    page = client_of(cast.admin).get("/system/").text
    assert f"{days}\xa0day" in page
    assert ("The last backup is" in page) == nudged


def test_failed_jobs_are_listed_but_not_refused_ones(cast, client_of):
    failed, refused = (start_job(work, by=cast.clerk, title="Import") for work in (crash, refuse))
    page = client_of(cast.admin).get("/system/").text
    assert str(failed.pk) in page
    assert str(refused.pk) not in page


def test_health_needs_no_sign_in_and_reports_the_worker(db, client):
    response = client.get("/health/")
    assert (response.status_code, response.json()["worker"]) == (200, False)
    Worker().beat()
    assert client.get("/health/").json()["worker"]


@pytest.mark.browser
def test_the_system_and_job_pages(page, cast, settings):
    start_job(crash, by=cast.admin, title="Import")
    refused = start_job(refuse, by=cast.admin, title="Importing the bill of quantities")
    sign_in(page, cast.admin.username)
    page.get_by_role("link", name="System").click()
    check_page(page, "system")
    page.goto(refused.get_absolute_url())
    check_page(page, "job-refused")

    settings.TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
    job = start_job(make_file, by=cast.admin, title="Making the register")
    page.goto(job.get_absolute_url())
    type(job).objects.filter(pk=job.pk).update(status="running", done=1200, total=5000)
    page.get_by_text("1,200 of 5,000 done.").wait_for()
    check_page(page, "job-running")
    Worker().take_turn()
    page.get_by_role("link", name="Download list.csv").wait_for()
    check_page(page, "job-done")

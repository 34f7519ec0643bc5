from datetime import timedelta

import pytest
from django.utils import timezone

from common.jobs import start_job
from common.jobs.worker import Worker
from common.models import UnsentMail
from common.periods import show_day
from operations.models import Backup
from operations.services.clock import note_run
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.common.test_jobs import crash, make_file, refuse
from tests.operations.clocks import clock_out_by
from tests.support import PASSWORD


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


@pytest.mark.browser
def test_the_pages_for_mishaps(page, head, folder, settings):
    settings.EMAIL_HOST, settings.BACKUPS_KEPT = "mail.example.org", 14
    UnsentMail.objects.create(
        to="ee@example.org", subject="A bill waits", fault="Connection refused", next_try=timezone.now()
    )
    sign_in(page, head.username)
    note_run()
    with clock_out_by(timedelta(days=60)):
        page.context.clear_cookies()
        sign_in(page, head.username)
        check_page(page, "home-clock")
        follow(page, "System")
        check_page(page, "system-mishaps")
        follow(page, "Confirm the date")
        check_page(page, "confirm-clock")
        type_in(page, {"Today's date": show_day(timezone.localdate())})
        press(page, "Confirm the date")
        follow(page, "Give the address")
        type_in(page, {"web address": "192.168.1.20:8000"})
        check_page(page, "address")
        press(page, "Save the address")
        follow(page, "Download a backup")
        phrase = "a made-up backup phrase"
        type_in(page, {"present password": PASSWORD, "A passphrase": phrase, "passphrase again": phrase})
        check_page(page, "download-backup")
        with page.expect_download() as download:
            page.get_by_role("button", name="Download the backup").click()
        assert download.value.path().stat().st_size == Backup.objects.get().size
        follow(page, "System")
        check_page(page, "system-mended")

"""The worker: django-tasks-db's, with a heartbeat, recovery of a dead worker's job, and sweeps."""

import logging
import os
import secrets
import threading
import time
from contextlib import suppress
from datetime import timedelta

from django import db
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules
from django_tasks_db.management.commands import db_worker
from django_tasks_db.models import DBTaskResult

from common.clock import clock_fault
from common.jobs.running import enqueue
from common.jobs.sweeps import run_due_sweeps, sweep
from common.models import Heartbeat, Job
from common.models.job import LEASE

logger = logging.getLogger("samayojan.jobs")
POLL_SECONDS = 0.5
RETRY_SECONDS = 3
KEPT = timedelta(days=7)


class Worker:
    def __init__(self) -> None:
        autodiscover_modules("jobs")
        self.name = f"{os.getpid()}-{secrets.token_hex(8)}"
        self._stopping = False  # Not an Event: a signal handler must take no lock.

    def stop(self) -> None:
        """Finish the job in hand, and take no other."""
        self._stopping = True

    def run(self) -> None:
        """Work until stopped, sitting out any time for which the database is away."""
        ended = threading.Event()
        pulse = threading.Thread(target=self._keep_beating, args=[ended], daemon=True)
        with suppress(db.Error):
            self.beat()
        pulse.start()
        logger.info("Worker %s started", self.name)
        away = False
        while not self._stopping:
            try:
                pause = 0 if self.take_turn() else POLL_SECONDS
                away = False
            except db.Error as error:
                if not away:
                    logger.error("The worker cannot use the database, and will keep trying: %s", error)
                away = True
                db.connection.close()
                pause = RETRY_SECONDS
            time.sleep(pause)
        ended.set()
        pulse.join()
        with suppress(db.Error):
            Heartbeat.objects.filter(worker=self.name).delete()

    def take_turn(self) -> bool:
        """Run one waiting job and the sweeps that are due, and say whether there may be more."""
        self.requeue_orphans()
        waiting = DBTaskResult.objects.ready().exists()
        if waiting:
            db_worker.Worker(
                queue_names=["*"],
                excluded_queue_names=[],
                backend_name="default",
                worker_id=self.name,
                batch=True,
                max_tasks=1,
                interval=0,
                startup_delay=False,
            ).run()
        return run_due_sweeps() or waiting

    def requeue_orphans(self) -> None:
        """Queue again each unfinished job that is neither in the queue nor in a living worker's hands."""
        unfinished = list(Job.objects.filter(finished_at=None).only("task_id"))
        if not unfinished:
            return
        tasks = DBTaskResult.objects.filter(pk__in=[job.task_id for job in unfinished])
        states = list(tasks.values_list("pk", "status", "worker_ids"))
        # This worker is between jobs, so one that still bears its name was cut off.
        others = set(Heartbeat.objects.alive().exclude(worker=self.name).values_list("worker", flat=True))
        in_hand = {
            str(pk)
            for pk, status, workers in states
            if status == "READY" or (status == "RUNNING" and workers[-1] in others)
        }
        for job in (job for job in unfinished if job.task_id not in in_hand):
            with transaction.atomic():
                same = Job.objects.filter(pk=job.pk, task_id=job.task_id, finished_at=None)
                if same.update(status=Job.Status.WAITING):
                    logger.warning("Job %s was cut off, and is queued again", job.pk)
                    enqueue(job)

    def beat(self) -> None:
        Heartbeat.objects.update_or_create(worker=self.name, defaults={"at": timezone.now()})

    def _keep_beating(self, ended: threading.Event) -> None:
        while not ended.wait(LEASE.total_seconds() / 6):
            try:
                self.beat()
            except db.Error:
                db.connection.close()  # The main loop reports it.
        db.connection.close()


@sweep(every=timedelta(hours=1))
def forget_old_jobs() -> None:
    """A job is only the errand: what it wrote stays, with its audit entries."""
    if clock_fault():
        return
    before = timezone.now() - KEPT
    Job.objects.filter(finished_at__lt=before).only("pk").delete()
    DBTaskResult.objects.filter(started_at__lt=before).delete()
    Heartbeat.objects.filter(at__lt=before).delete()

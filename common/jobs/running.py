import hashlib
import json
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Concatenate, NamedTuple, TypeVar, cast

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django_tasks import task

from common.files import safe_name
from common.models import Job, JobStep
from common.notices import listening

if TYPE_CHECKING:
    from django.contrib.auth.base_user import AbstractBaseUser

logger = logging.getLogger("samayojan.jobs")
MAX_ATTEMPTS = 5
Result = TypeVar("Result")


class File(NamedTuple):
    name: str
    content: bytes
    content_type: str = "application/octet-stream"


@dataclass(frozen=True)
class Done:
    """How a job ends: with a `file` to download, or else at `url`, or else with the message alone."""

    message: str = ""
    url: str = ""
    file: File | None = None


class Superseded(Exception):
    """This worker was taken for dead, and another has the job now."""


class Running:
    """What a job's function is handed."""

    def __init__(self, job: Job) -> None:
        self.id, self.user = job.pk, job.user
        self._job = job
        self._reported = 0.0

    def progress(self, done: int, total: int, note: str = "") -> None:
        """Cheap to call for every row. Inside a transaction it shows only after the commit."""
        if done >= total or time.monotonic() - self._reported > 0.5:
            self._reported = time.monotonic()
            self._held().update(done=done, total=total, note=note[:300])

    def once(self, key: str, write: Callable[[], Result]) -> Result:
        """Run `write` in a transaction, unless an earlier attempt did. Its result must be plain JSON."""
        with transaction.atomic():
            if not self._held().select_for_update().values_list("pk"):
                raise Superseded
            step = self._job.steps.filter(key=key).first()
            step = step or JobStep.objects.create(job=self._job, key=key, result=write())
        return cast(Result, step.result)

    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self._job.pk, attempt=self._job.attempt, finished_at=None)

    def _finish(self, status: Job.Status, ending: Done) -> None:
        name, content, content_type = ending.file or File("", b"")
        self._held().update(
            status=status,
            finished_at=timezone.now(),
            message=ending.message,
            url=ending.url,
            file_name=name and safe_name(name),
            file=content,
            file_type=content_type,
        )
        logger.info("Job %s (%s): %s", self._job.pk, self._job.function, status)


def start_job(
    work: Callable[Concatenate[Running, ...], Done],
    /,
    *,
    by: "AbstractBaseUser",
    title: str,
    back_url: str = "/",
    **arguments: Any,
) -> Job:
    """Queue `work(job, **arguments)`. A second click before it ends gives the same job."""
    function = f"{work.__module__}.{work.__name__}"
    asked = json.dumps([by.pk, function, arguments], sort_keys=True)
    with transaction.atomic():
        job, new = Job.objects.get_or_create(
            fingerprint=hashlib.sha256(asked.encode()).hexdigest(),
            finished_at=None,
            defaults={
                "user_id": by.pk,
                "title": str(title)[:300],
                "function": function,
                "arguments": arguments,
                "back_url": back_url,
            },
        )
        if new:
            enqueue(job)
    job.refresh_from_db()
    return job


def enqueue(job: Job) -> None:
    Job.objects.filter(pk=job.pk).update(task_id=run_job.enqueue(str(job.pk)).id)


@task()
def run_job(job_id: str) -> None:
    with transaction.atomic():
        job = Job.objects.select_for_update().filter(pk=job_id, finished_at=None).first()
        if job is None:
            return
        job.attempt += 1
        job.status = Job.Status.RUNNING
        job.save(update_fields=["attempt", "status"])
    running = Running(job)
    notices: list[str] = []
    try:
        with listening(job.user, notices.append):
            status, ending = _attempt(job, running)
        running._finish(status, replace(ending, message="\n".join(filter(None, [ending.message, *notices]))))
    except Superseded:
        logger.warning("Job %s has passed to another worker", job.pk)


def _attempt(job: Job, running: Running) -> tuple[Job.Status, Done]:
    if job.attempt > MAX_ATTEMPTS:
        return Job.Status.FAILED, Done(_("This work was cut off several times. Please tell your admin."))
    try:
        return Job.Status.DONE, import_string(job.function)(running, **job.arguments)
    except ValidationError as refusal:
        return Job.Status.REFUSED, Done("\n".join(refusal.messages))
    except PermissionDenied as refusal:
        return Job.Status.REFUSED, Done(str(refusal) or _("You may not do this."))
    except (Superseded, OperationalError, InterfaceError):
        raise  # Still unfinished: it is queued again when the database is back.
    except Exception:
        logger.exception("Job %s (%s) failed", job.pk, job.function)
        return Job.Status.FAILED, Done(_("A fault in Samayojan stopped this work. Please tell your admin."))

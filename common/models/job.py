import uuid
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

# A worker that has been silent for this long is taken for dead, and its job is given to another.
LEASE = timedelta(seconds=30)


class Job(models.Model):
    """Long work that one user asked for (see `common.jobs`)."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        REFUSED = "refused", _("Refused")  # The input was at fault, not the system.
        FAILED = "failed", _("Failed")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    title = models.CharField(max_length=300)
    function = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    fingerprint = models.CharField(max_length=64)
    back_url = models.TextField()

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    task_id = models.CharField(max_length=64, blank=True)
    attempt = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    note = models.CharField(max_length=300, blank=True)
    started_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, db_index=True)

    message = models.TextField(blank=True)
    url = models.TextField(blank=True)
    file_name = models.CharField(max_length=200, blank=True)
    file_type = models.CharField(max_length=100, blank=True)
    file = models.BinaryField(default=b"")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["fingerprint"], condition=models.Q(finished_at=None), name="same_job_once_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("common:job", args=[self.pk])


class JobStep(models.Model):
    """Proof that one of a job's writes was made: it commits with that write."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="steps")
    key = models.CharField(max_length=200)
    result = models.JSONField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "key"], name="each_step_once")]

    def __str__(self) -> str:
        return self.key


class HeartbeatQuerySet(models.QuerySet["Heartbeat"]):
    def alive(self) -> "HeartbeatQuerySet":
        now = timezone.now()
        return self.filter(at__range=(now - LEASE, now + 20 * LEASE))  # A later beat is a fast clock's.


class Heartbeat(models.Model):
    worker = models.CharField(max_length=64, primary_key=True)
    at = models.DateTimeField()

    objects = HeartbeatQuerySet.as_manager()

    def __str__(self) -> str:
        return self.worker


class SweepTurn(models.Model):
    """When a periodic sweep is next due. Of several workers, the one that moves `due` on runs it."""

    name = models.CharField(max_length=200, primary_key=True)
    due = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

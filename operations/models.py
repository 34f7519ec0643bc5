from django.db import models
from django.utils import timezone

from common.models import AppendOnly


class Installation(models.Model):
    """One row, written when an upgrade has run to its very end, triggers and seeded series included."""

    release = models.CharField(max_length=64)  # A digest of the version and its migrations.
    key_check = models.CharField(max_length=64)  # Tells whether a process has this database's secret key.
    backup_fault = models.TextField(blank=True, default="")  # Why the last nightly backup failed, if it did.

    def __str__(self) -> str:
        return self.release


class Backup(models.Model):
    """A backup that was taken. The automatic ones before a migration are for that alone, and do not count."""

    at = models.DateTimeField()
    path = models.TextField()
    size = models.PositiveBigIntegerField()
    proven = models.BooleanField(default=False)  # It was read back, whole.
    nightly = models.BooleanField(default=False)  # The worker took it, and may erase it.

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return self.path


class KeyChange(AppendOnly):
    """The secret key was lost, and the installation went on with a new one."""

    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField()
    faults = models.TextField(blank=True)  # Those that the ledger had that day.

    def __str__(self) -> str:
        return "The installation's secret key"

from django.db import models


class Installation(models.Model):
    """One row, written when an upgrade has run to its very end, triggers and seeded series included."""

    release = models.CharField(max_length=64)  # A digest of the version and its migrations.
    key_check = models.CharField(max_length=64)  # Tells whether a process has this database's secret key.

    def __str__(self) -> str:
        return self.release


class Backup(models.Model):
    """A backup that someone took. The automatic ones before a migration share our disk, and do not count."""

    at = models.DateTimeField()
    path = models.TextField()
    size = models.PositiveBigIntegerField()

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return self.path

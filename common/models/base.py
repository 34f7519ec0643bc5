from django.db import models


class AppendOnly(models.Model):
    """A row that the database refuses to change or delete (see `common.triggers`)."""

    class Meta:
        abstract = True


class Versioned(models.Model):
    """A row that people edit. `accounts.audit.save_record` refuses an edit of an older version."""

    version = models.PositiveIntegerField(default=1)

    class Meta:
        abstract = True

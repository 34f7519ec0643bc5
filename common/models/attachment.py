from django.db import models

from common.models.base import AppendOnly


class Attachment(AppendOnly):
    """A file kept in the database. It is served only by the view of the record that owns it."""

    name = models.CharField(max_length=200)
    content = models.BinaryField()
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    stored_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

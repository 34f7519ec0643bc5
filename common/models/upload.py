import uuid

from django.db import models


class HeldUpload(models.Model):
    """A file waiting between its preview and its confirmation. See `common.sheets.uploads`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    owner = models.BigIntegerField()  # A user's id: this app lies below accounts.
    purpose = models.CharField(max_length=100)
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    answers = models.JSONField(default=dict)
    held_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

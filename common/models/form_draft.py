from datetime import timedelta

from django.db import models

DRAFTS_KEPT_FOR = timedelta(days=30)


class FormDraft(models.Model):
    """What someone has typed into a long form, and not sent. See `accounts.services.form_drafts`."""

    owner = models.BigIntegerField()  # A user's id: this app lies below accounts.
    form = models.CharField(max_length=500)  # The address to which the form is sent.
    page = models.CharField(max_length=500)  # The address that shows it.
    title = models.CharField(max_length=300)
    boxes = models.TextField()  # JSON: [name, value, label] for each. Empty once it is sent or discarded.
    visit = models.CharField(max_length=40)  # Of the page that last wrote it.
    kept_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["owner", "form"], name="one_draft_a_form")]

    def __str__(self) -> str:
        return self.title

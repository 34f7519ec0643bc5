from django.db import models


class RememberedChoices(models.Model):
    """How an office last had a file of one shape read. See `common.sheets.memory`."""

    office = models.BigIntegerField()  # An office's id: this app lies below accounts.
    shape = models.CharField(max_length=64)
    choices = models.JSONField()

    class Meta:
        verbose_name_plural = "remembered choices"
        constraints = [models.UniqueConstraint(fields=["office", "shape"], name="one_choice_a_shape")]

    def __str__(self) -> str:
        return self.shape

from django.db import models

from accounts.models import User
from contracts.models import Contract


class Answer(models.Model):
    """A written answer to a query. It serves each later bill that has the same facts; the latest stands."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="answers")
    facts = models.CharField(max_length=64)  # billing.queries.Check.facts
    query = models.TextField()  # As it read that day.
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150)  # As it was that day.
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Answer to a query on {self.contract}"

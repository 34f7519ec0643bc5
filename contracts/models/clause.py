from functools import lru_cache

from django.db import models

from accounts.models import Office, User
from common.models import AppendOnly
from contracts.clauses.vocabulary import Clause


@lru_cache(maxsize=128)
def _parsed(definition: str) -> Clause:
    return Clause.model_validate_json(definition)


class ClauseVersion(AppendOnly):
    """A clause as it stood. A contract keeps the version that it began with."""

    key = models.CharField(max_length=50)
    version = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    definition = models.TextField()  # JSON, in the vocabulary of contracts.clauses.
    # An office's own clause may have the key of one that was built in later.
    built_in = models.BooleanField(default=False)
    # Set for a clause that came inside a case file: it is not offered for other contracts.
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")
    # For an office's own clause: whose admins may make its next version. Every office may use it.
    kept_by = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")
    reason = models.CharField(max_length=500, blank=True)  # Why this version was made.
    made_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["key", "version", "built_in"],
                condition=models.Q(office=None),
                name="one_clause_a_version",
            )
        ]

    def __str__(self) -> str:
        return self.name if self.version == 1 else f"{self.name} (version {self.version})"

    @property
    def rules(self) -> Clause:
        return _parsed(self.definition)


class RetiredClause(models.Model):
    """An office's own clause that is no longer offered for new contracts."""

    key = models.CharField(max_length=50, unique=True)

    def __str__(self) -> str:
        return self.key

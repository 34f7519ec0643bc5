"""The clauses that all offices share: the built-in ones, and those that admins have written."""

from django.db.models import OuterRef, QuerySet, Subquery

from contracts.clauses import built_in_clauses
from contracts.clauses.vocabulary import Clause
from contracts.models import ClauseVersion, RetiredClause


def versions_of(key: str) -> QuerySet[ClauseVersion]:
    """Newest first."""
    return ClauseVersion.objects.filter(office=None, key=key).order_by("-version")


def own_clauses() -> QuerySet[ClauseVersion]:
    """The latest version of each, retired or not."""
    latest = ClauseVersion.objects.filter(office=None, key=OuterRef("key")).order_by("-version")
    own = ClauseVersion.objects.filter(office=None).exclude(key__in=built_in_clauses())
    return own.filter(version=Subquery(latest.values("version")[:1])).order_by("name", "key")


def offered_clauses() -> list[Clause]:
    """What a new contract may be made under. `stored_version` gives the row for the one chosen."""
    offered = own_clauses().exclude(key__in=RetiredClause.objects.values("key"))
    return [*built_in_clauses().values(), *(row.rules for row in offered)]


def find_clause(key: str, version: int) -> Clause | None:
    built_in = built_in_clauses().get(key)
    if built_in and built_in.version == version:
        return built_in
    row = versions_of(key).filter(version=version).first()
    return row.rules if row else None

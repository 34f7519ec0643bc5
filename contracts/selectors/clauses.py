"""The clauses that all offices share: the built-in ones, and those that admins have written."""

from collections.abc import Iterable

from django.db.models import OuterRef, QuerySet, Subquery

from contracts.clauses import built_in_clauses
from contracts.clauses.vocabulary import Clause
from contracts.models import ClauseVersion, RetiredClause

BUILT_IN = "built-in-"  # Begins the address of a built-in clause whose key an office had already taken.


def versions_of(key: str) -> QuerySet[ClauseVersion]:
    """Newest first: of the office's own clause, if one has this key."""
    rows = ClauseVersion.objects.filter(office=None, key=key).order_by("-version")
    return rows.filter(built_in=key in built_in_clauses() and not is_own_key(key))


def is_built_in(clause: Clause) -> bool:
    return clause == built_in_clauses().get(clause.key)


def is_own_key(key: str) -> bool:
    return ClauseVersion.objects.filter(office=None, built_in=False, key=key).exists()


def by_address(clauses: Iterable[Clause]) -> dict[str, Clause]:
    """As links and choices name them. An office's own clause always keeps its key."""
    taken = set(own_clauses().values_list("key", flat=True))
    return {BUILT_IN * (one.key in taken and is_built_in(one)) + one.key: one for one in clauses}


def own_clauses() -> QuerySet[ClauseVersion]:
    """The latest version of each, retired or not."""
    own = ClauseVersion.objects.filter(office=None, built_in=False)
    latest = own.filter(key=OuterRef("key")).order_by("-version")
    return own.filter(version=Subquery(latest.values("version")[:1])).order_by("name", "key")


def offered_clauses() -> list[Clause]:
    """What a new contract may be made under. `stored_version` gives the row for the one chosen."""
    offered = own_clauses().exclude(key__in=RetiredClause.objects.values("key"))
    return [*built_in_clauses().values(), *(row.rules for row in offered)]


def find_clause(key: str, version: int) -> Clause | None:
    """`key` is its address."""
    rows = versions_of(key)
    if not is_own_key(key) and (built_in := built_in_clauses().get(key.removeprefix(BUILT_IN))):
        if built_in.version == version:
            return built_in
        rows = ClauseVersion.objects.filter(office=None, built_in=True, key=built_in.key)
    row = rows.filter(version=version).first()
    return row.rules if row else None

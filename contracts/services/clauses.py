from contracts.clauses.vocabulary import Clause
from contracts.models import ClauseVersion


def stored_version(clause: Clause) -> ClauseVersion:
    """A built-in clause's row, made when a contract first uses it."""
    values = {"name": clause.name, "definition": clause.model_dump_json(exclude_unset=True)}
    return ClauseVersion.objects.get_or_create(
        key=clause.key, version=clause.version, office=None, defaults=values
    )[0]

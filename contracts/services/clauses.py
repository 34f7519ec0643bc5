from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import Office, Posting, Role, User
from accounts.selectors import require_admin, require_admin_of
from contracts.clauses import built_in_clauses
from contracts.clauses.describing import describe
from contracts.clauses.vocabulary import WITHOUT_VARIATIONS, Clause
from contracts.models import ClauseVersion, RetiredClause
from contracts.selectors.clauses import BUILT_IN, is_built_in, is_own_key, own_clauses, versions_of


def stored_version(clause: Clause) -> ClauseVersion:
    """An offered clause's row. A built-in one's is made when a contract first uses it."""
    values = {"name": clause.name, "definition": _definition(clause)}
    return ClauseVersion.objects.get_or_create(
        key=clause.key, version=clause.version, office=None, built_in=is_built_in(clause), defaults=values
    )[0]


@transaction.atomic
def save_clause(*, by: User, clause: Clause, follows: int = 0, reason: str = "") -> ClauseVersion:
    """Store the version after `follows`, which is 0 for a new clause. No contract changes."""
    require_admin(by)
    _take_turns()
    refuse_built_in_key(clause.key)
    latest = versions_of(clause.key).first()
    if latest:
        require_keeper(by, latest)
    if latest and not follows:
        raise ValidationError(_("key: “%s” is already the key of another clause.") % clause.key)
    if follows != (latest.version if latest else 0):
        raise ValidationError(
            _("Someone else saved a version of this clause since you began. Begin again from theirs.")
        )
    if latest and latest.rules == clause.model_copy(update={"version": follows}):
        raise ValidationError(_("Nothing differs from version %s, so there is nothing to save.") % follows)
    if not latest or latest.name != clause.name:
        _refuse_taken_name(clause)
    clause = clause.model_copy(update={"version": follows + 1})
    row = ClauseVersion.objects.create(
        key=clause.key,
        version=clause.version,
        name=clause.name,
        definition=_definition(clause),
        kept_by=latest.kept_by if latest else _office_of(by),
        reason=reason,
        made_by=by,
    )
    changes = [*changes_between(latest.rules if latest else None, clause), (_("reason"), "", reason)]
    first = versions_of(clause.key).last()
    log(row, "saved", by=by, office=None, part_of=first, changes=[c for c in changes if c[1] != c[2]])
    return row


@transaction.atomic
def offer_clause(*, by: User, clause: ClauseVersion, offered: bool) -> None:
    """Stop offering an own clause for new contracts, or offer it again."""
    require_keeper(by, clause)
    _take_turns()
    if offered:
        changed = bool(RetiredClause.objects.filter(key=clause.key).delete()[0])
    else:
        changed = RetiredClause.objects.get_or_create(key=clause.key)[1]
    if changed:
        action = "offered again" if offered else "retired"
        log(clause, action, by=by, office=None, part_of=versions_of(clause.key).last())


def require_keeper(user: User, clause: ClauseVersion) -> None:
    require_admin(user)
    if clause.kept_by:
        require_admin_of(user, clause.kept_by)


def refuse_built_in_key(key: str) -> None:
    if key.removeprefix(BUILT_IN) in built_in_clauses() and not is_own_key(key):
        raise ValidationError(_("key: “%s” belongs to a built-in clause. Give yours another key.") % key)


def changes_between(old: Clause | None, new: Clause) -> list[tuple[str, str, str]]:
    """(section, before, after), in plain words, with only the sentences that differ."""
    before, after = _sentences(old) if old else {}, _sentences(new)
    changes = []
    for title in after | before:
        was, now = before.get(title, []), after.get(title, [])
        gone, come = (" ".join(s for s in one if s not in other) for one, other in ((was, now), (now, was)))
        if gone or come:
            changes.append((title, gone, come))
    return changes


def _definition(clause: Clause) -> str:
    """Under another key, a copy of an Odisha clause must say what that one's key implied."""
    if not clause.r.variations and clause.key not in WITHOUT_VARIATIONS:
        clause = clause.model_copy(update={"r": clause.r.model_copy(update={"variations": False})})
    return clause.model_dump_json(exclude_unset=True)


def _sentences(clause: Clause) -> dict[str, list[str]]:
    found = {_("Name and order"): [clause.name, clause.order]}
    for section in describe(clause):
        cited = section.cited and f"[{section.cited}]"
        found.setdefault(section.title, []).extend(filter(None, [section.formula, *section.sentences, cited]))
    return found


def _refuse_taken_name(clause: Clause) -> None:
    names = [other.name for other in built_in_clauses().values()]
    names += own_clauses().exclude(key=clause.key).values_list("name", flat=True)
    if clause.name.casefold() in map(str.casefold, names):
        raise ValidationError(_("name: another clause is called “%s”.") % clause.name)


def _office_of(admin: User) -> Office:
    return Posting.objects.current().filter(user=admin, role=Role.ADMIN).earliest("pk").office


def _take_turns() -> None:
    """A new clause has no row of its own to lock, so this is one that always exists."""
    ContentType.objects.select_for_update().get(pk=ContentType.objects.get_for_model(ClauseVersion).pk)

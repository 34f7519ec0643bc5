"""Who counts as a second person, and who may confirm a change to who signs."""

from typing import NamedTuple

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Q, QuerySet

from accounts.models import APPROVING_ROLES, Office, Posting, PostingQuerySet, Role, User


class Deciders(NamedTuple):
    people: list[User]
    # Where there is no EE to ask: the way out, which needs a reason and is recorded as such.
    stand_ins: tuple[User, ...] = ()


def hands_on(user: User) -> set[int]:
    """Who could be at this account's keyboard: its owner, or an admin whom no colleague has checked."""
    found, rest = set[int](), [user]
    while rest:
        one = rest.pop()
        if one.pk not in found:
            found.add(one.pk)
            rest += filter(None, (one.introduced_by, one.reset_by))
    return found


def seconds_among(postings: QuerySet[Posting], first: User) -> list[User]:
    hands = hands_on(first)
    return [
        user for user in _holders(postings) if user.reset_by_id is None and hands.isdisjoint(hands_on(user))
    ]


def officers_among(postings: QuerySet[Posting], first: User) -> list[User]:
    """For a division's own officers, who were there at its founding or have been confirmed since."""
    hands = hands_on(first)
    return [user for user in _holders(postings) if user.reset_by_id is None and user.pk not in hands]


def engineers() -> PostingQuerySet:
    """The postings, past ones too, of every EE who has taken charge by choosing a password."""
    return Posting.objects.filter(role=Role.EE, confirmed=True, office__kind=Office.Kind.DIVISION).exclude(
        user__password__startswith=UNUSABLE_PASSWORD_PREFIX
    )


def has_had_engineer(office: Office) -> bool:
    """Or has a division under it that has. From then on, no one person changes who signs."""
    return engineers().filter(_at_or_under(office)).exists()


def who_confirms(office: Office, asker: User) -> Deciders:
    """The sitting EE, or an officer or admin above. With no EE to ask, the division's other officers."""
    sitting = engineers().current().filter(_at_or_under(office))
    senior = Posting.objects.current().filter(role__in=[Role.ADMIN, *APPROVING_ROLES])
    above = Q(office__children=office) | Q(office__children__children=office)
    if office.kind != Office.Kind.DIVISION:
        return Deciders(seconds_among(senior.filter(above | Q(office=office) | Q(pk__in=sitting)), asker))
    officers = Posting.objects.unfinished().filter(office=office, role__in=APPROVING_ROLES)
    own, others = officers_among(sitting, asker), officers_among(officers, asker)
    people = list(dict.fromkeys([*own, *seconds_among(senior.filter(above), asker)]))
    return Deciders(people, () if own else tuple(user for user in others if user not in people))


def _at_or_under(office: Office) -> Q:
    return Q(office=office) | Q(office__parent=office) | Q(office__parent__parent=office)


def _holders(postings: QuerySet[Posting]) -> QuerySet[User]:
    return (
        User.objects.filter(pk__in=postings.values("user"), is_active=True)
        .exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)
        .select_related("introduced_by__introduced_by")
        .order_by("name", "pk")
    )

"""What waits for a person, besides bills. An app declares its kinds in its `hand_offs` module."""

from collections.abc import Callable, Collection, Iterable
from datetime import date
from itertools import islice
from typing import NamedTuple

from django.utils.module_loading import autodiscover_modules
from django_stubs_ext import StrOrPromise

from accounts.models import User

MOST_SHOWN = 20
MOST_READ = MOST_SHOWN + 1  # Slice a query to this: one more than is shown tells that there are more.


class HandOff(NamedTuple):
    title: str
    url: str  # The page on which it is dealt with.
    note: str = ""
    since: date | None = None


class Group(NamedTuple):
    heading: StrOrPromise
    shown: list[HandOff]
    has_more: bool


Finder = Callable[[User], Iterable[HandOff]]
_kinds: list[tuple[StrOrPromise, tuple[str, ...], Finder]] = []


def hand_off(heading: StrOrPromise, *roles: str) -> Callable[[Finder], Finder]:
    """Register a function that finds what a user can act on, oldest first, in a fixed number of queries.

    It is asked only about those who hold one of `roles` somewhere, or about everyone if none is named.
    """

    def register(find: Finder) -> Finder:
        _kinds.append((heading, roles, find))
        return find

    return register


def hand_offs_for(user: User, roles: Collection[str]) -> list[Group]:
    autodiscover_modules("hand_offs")
    groups = []
    for heading, owners, find in _kinds:
        if (not owners or any(role in roles for role in owners)) and (
            found := list(islice(find(user), MOST_READ))
        ):
            groups.append(Group(heading, found[:MOST_SHOWN], len(found) > MOST_SHOWN))
    return groups

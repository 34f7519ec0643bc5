"""Changes that wait for a second person. An app declares its kinds in its `proposals` module."""

from abc import ABC, abstractmethod
from datetime import timedelta
from typing import Any, ClassVar

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.directory import people_of
from accounts.models import Office, Posting, Proposal, Role, User
from accounts.second_person import Deciders, who_confirms
from accounts.selectors import administered_offices, visible_offices

CONSENT = "consent"
LATELY = timedelta(days=30)
_kinds: dict[str, "Kind"] = {}


class Kind(ABC):
    """The defaults suit a change to who signs in an office."""

    name: ClassVar[str]
    template: ClassVar[str]  # What the second person needs to see.
    waits_for: ClassVar[StrOrPromise] = _("the Executive Engineer, or an officer or admin above the division")

    def __init_subclass__(cls) -> None:
        _kinds[cls.name] = cls()

    @abstractmethod
    def apply(self, proposal: Proposal) -> None:
        """Make the change, as its proposer. Raises ValidationError if it no longer fits."""

    @abstractmethod
    def context(self, proposal: Proposal) -> dict[str, Any]: ...

    def state(self, proposal: Proposal) -> str:
        """Differs whenever its page would show something else."""
        return ""

    def deciders(self, proposal: Proposal) -> Deciders:
        assert proposal.office
        return who_confirms(proposal.office, proposal.by)

    def told(self, proposal: Proposal) -> list[User]:
        """Everyone posted there, and an EE whose posting has just been ended."""
        there = Posting.objects.filter(Q(office=proposal.office) | Q(office__parent=proposal.office))
        ousted = there.filter(role=Role.EE, confirmed=True, end__gte=timezone.localdate() - LATELY)
        posted = Q(pk__in=there.unfinished().values("user")) | Q(pk__in=ousted.values("user"))
        return [*User.objects.filter(posted), *self.deciders(proposal).people]


def kind_of(proposal: Proposal) -> Kind:
    autodiscover_modules("proposals")
    return _kinds[proposal.kind]


def visible_proposals(user: User) -> QuerySet[Proposal]:
    offices = visible_offices(user)
    circles = Office.objects.filter(Q(children__in=offices) | Q(children__children__in=offices))
    readable = (
        Q(office=None)
        | Q(office__in=offices)
        | Q(person=user)
        | (Q(office__in=circles) & Q(details__role=Role.SE) & ~Q(kind=CONSENT))  # They would sign below.
        | Q(kind=CONSENT, person__in=people_of(administered_offices(user)))
    )
    return Proposal.objects.filter(readable).select_related("by", "office").defer("content", "office__emblem")

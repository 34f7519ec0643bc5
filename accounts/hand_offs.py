from collections.abc import Iterator
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy

from accounts.models import Proposal, User
from accounts.proposal_kinds import CONSENT, visible_proposals
from accounts.waiting import MOST_READ, HandOff, hand_off

SHOWN_FOR = timedelta(days=7)
WHO_SIGNS = ("signing_post", "chain")


def waiting(proposals: QuerySet[Proposal]) -> Iterator[HandOff]:
    for one in proposals.filter(status=Proposal.Status.WAITING).order_by("pk")[:MOST_READ]:
        yield HandOff(one.title, one.get_absolute_url(), gettext("Asked for by %s") % one.by, one.at)


def settled_lately(proposals: QuerySet[Proposal]) -> Iterator[HandOff]:
    settled = proposals.filter(decided_at__gte=timezone.now() - SHOWN_FOR).select_related("decided_by")
    for one in settled.exclude(status=Proposal.Status.TAKEN_BACK).order_by("-pk")[:MOST_READ]:
        yield HandOff(one.title, one.get_absolute_url(), one.outcome)


@hand_off(gettext_lazy("Changes to who signs, not yet confirmed"))
def who_signs(user: User) -> Iterator[HandOff]:
    """Shown to everyone posted there, and not only to those who can confirm."""
    return waiting(visible_proposals(user).filter(kind__in=WHO_SIGNS))


@hand_off(gettext_lazy("Postings to another office, which need consent"))
def consents(user: User) -> Iterator[HandOff]:
    return waiting(visible_proposals(user).filter(kind=CONSENT))


@hand_off(gettext_lazy("Confirmed or declined this week"))
def settled(user: User) -> Iterator[HandOff]:
    visible = visible_proposals(user)
    return settled_lately(visible.filter(kind__in=WHO_SIGNS) | visible.filter(by=user))

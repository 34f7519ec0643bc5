"""Postings that wait: for the consent of someone from another office, and for a division's EE."""

from typing import Any

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from accounts.directory import manages_account, namesakes, postings_in
from accounts.models import Office, Posting, Proposal, Role, User
from accounts.proposal_kinds import CONSENT, Kind
from accounts.second_person import Deciders, seconds_among
from accounts.services.postings import SIGNING_POST, carry_out, proposed_posting


class SigningPost(Kind):
    name = SIGNING_POST
    template = "accounts/proposed_posting.html"

    def apply(self, proposal: Proposal) -> None:
        carry_out(proposal)

    def deciders(self, proposal: Proposal) -> Deciders:
        people, stand_ins = super().deciders(proposal)
        return Deciders(people, tuple(user for user in stand_ins if user != proposal.person))

    def state(self, proposal: Proposal) -> str:
        """Or the account could be renamed between the reading and the click."""
        return str(proposal.person and proposal.person.version)

    def context(self, proposal: Proposal) -> dict[str, Any]:
        posting = proposed_posting(proposal)
        offices = Office.objects.filter(Q(pk=posting.office_id) | Q(parent=posting.office_id))
        held = postings_in(offices).unfinished().exclude(pk=posting.pk or 0)
        return {
            "posting": posting,
            "namesakes": namesakes(posting.user, offices),
            "holders": held.filter(role=posting.role),
            "other_posts": held.filter(user=posting.user),
        }


class Consent(Kind):
    name = CONSENT
    template = "accounts/proposed_posting.html"
    waits_for = _("that person, or an admin of their own office")

    def apply(self, proposal: Proposal) -> None:
        carry_out(proposal)

    def deciders(self, proposal: Proposal) -> Deciders:
        person = proposal.person
        assert person
        theirs = Posting.objects.filter(user=person).values("office")
        over = (
            Q(office__in=theirs) | Q(office__children__in=theirs) | Q(office__children__children__in=theirs)
        )
        admins = seconds_among(Posting.objects.current().filter(over, role=Role.ADMIN), proposal.by)
        return Deciders([person, *(one for one in admins if one != person and manages_account(one, person))])

    def told(self, proposal: Proposal) -> list[User]:
        return self.deciders(proposal).people

    def context(self, proposal: Proposal) -> dict[str, Any]:
        return {"posting": proposed_posting(proposal), "is_consent": True}

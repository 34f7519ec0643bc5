"""What the second person sees of a change to the rates, and what confirming it does."""

from base64 import b64encode
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts.audit import key_of
from accounts.models import AuditEntry, Office, Posting, Proposal, Role, User
from accounts.proposal_kinds import Kind
from accounts.second_person import Deciders, officers_among, seconds_among
from accounts.selectors import divisions_served, visible_offices
from indices.held_issues import thaw
from indices.models import Publication
from indices.selectors.changes import rates_stamp
from indices.selectors.history import days_resting_on
from indices.services import imports
from indices.services.figures import withdraw_publication
from indices.services.proposals import FIGURES, WITHDRAWAL
from indices.views.shared import ROWS_SHOWN, outcome_context

SECOND_ROLES = (Role.ADMIN, Role.ACCOUNTANT, Role.EE)
PICTURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg"}
LARGEST_PICTURE = 3 * 2**20


class _OfRates:
    waits_for: ClassVar[StrOrPromise] = _("another admin, an Accountant or an Executive Engineer")

    def deciders(self, proposal: Proposal) -> Deciders:
        postings = Posting.objects.current().filter(role__in=SECOND_ROLES)
        if office := proposal.office:  # A case file's own figures.
            postings = postings.filter(
                Q(office=office) | Q(office__children=office) | Q(office__children__children=office)
            )
        # The admin's own EE and Accountant count too, unless the division itself is of that admin's making.
        made = AuditEntry.objects.filter(
            by=proposal.by, action="created", record__startswith=key_of(Office(pk=""))
        )
        own = postings.filter(office__in=divisions_served(proposal.by, Role.ADMIN)).exclude(role=Role.ADMIN)
        own = own.exclude(office__in=made.exclude(office=None).values("office"))
        return Deciders(
            list(dict.fromkeys([*officers_among(own, proposal.by), *seconds_among(postings, proposal.by)]))
        )

    def told(self, proposal: Proposal) -> list[User]:
        """The proposer's own colleagues. The others find it on their home pages."""
        near = Posting.objects.current().filter(office__in=visible_offices(proposal.by))
        colleagues = set(near.values_list("user", flat=True))
        return [user for user in self.deciders(proposal).people if user.pk in colleagues and user.wants_email]

    def scan(self, proposal: Proposal) -> dict[str, str]:
        """A picture is shown on the page. Anything else is a download."""
        file = proposal.file
        content = bytes(file.content) if file and file.size <= LARGEST_PICTURE else b""
        kind = next((kind for start, kind in PICTURES.items() if content.startswith(start)), "")
        return {"picture": f"data:image/{kind};base64,{b64encode(content).decode()}" if kind else ""}


class ChangedFigures(_OfRates, Kind):
    name = FIGURES
    template = "indices/proposed_figures.html"

    def state(self, proposal: Proposal) -> str:
        return imports.state_of(thaw(proposal.content))

    def apply(self, proposal: Proposal) -> None:
        name, content = (proposal.file.name, bytes(proposal.file.content)) if proposal.file else ("", b"")
        imports.import_issues(by=proposal.by, issues=thaw(proposal.content), name=name, content=content)

    def context(self, proposal: Proposal) -> dict[str, Any]:
        context: dict[str, Any] = self.scan(proposal)
        if not proposal.is_waiting:
            return context
        try:
            outcome = imports.preview(
                thaw(proposal.content), bytes(proposal.file.content) if proposal.file else b""
            )
        except ValidationError as refusal:
            return context | {"faults": refusal.messages}
        # Listed apart, or one could hide among the hundreds of provisional figures that a WPI file revises.
        finals = [
            (
                one.series,
                one.series.show_when(*r.when),
                *(one.series.show_value(q.value) for q in (r.was, r.now)),
                r.now.provisional,
            )
            for change in outcome.changes
            for one in change.series
            for r in one.final_figures_changed()
        ]
        return context | outcome_context(outcome) | {"finals": finals}


class Withdrawing(_OfRates, Kind):
    name = WITHDRAWAL
    template = "indices/proposed_withdrawal.html"

    def state(self, proposal: Proposal) -> str:
        listed = self._publication(proposal).listings.values_list("series", flat=True)
        return str(rates_stamp(listed))

    def apply(self, proposal: Proposal) -> None:
        withdraw_publication(
            by=proposal.by, publication=self._publication(proposal), reason=proposal.details["reason"]
        )

    def context(self, proposal: Proposal) -> dict[str, Any]:
        publication = self._publication(proposal)
        figures = publication.figures.select_related("series").order_by("-at", "series")[:ROWS_SHOWN]
        return self.scan(proposal) | {
            "publication": publication,
            "count": publication.figures.count(),
            "figures": [
                (f.series, f.series.show_when(f.at, f.until), f.series.show_value(f.value)) for f in figures
            ],
            "revisions": days_resting_on(publication) if proposal.is_waiting else {},
        }

    def _publication(self, proposal: Proposal) -> Publication:
        return Publication.objects.get(pk=proposal.details["publication"])

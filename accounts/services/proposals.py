"""Proposing a change, and confirming or declining it."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.mail import send_email
from accounts.models import Proposal, User
from accounts.proposal_kinds import kind_of
from accounts.services.locking import lock_people


@transaction.atomic
def propose(**values: Any) -> Proposal:
    """The caller has checked that `by` may ask. Asking again for the very same gives the earlier proposal."""
    proposal = Proposal(**values)
    proposal.title = proposal.title[:300]
    same = Proposal.objects.filter(
        status=Proposal.Status.WAITING, kind=proposal.kind, office=proposal.office, by=proposal.by
    )
    for earlier in same.filter(person=proposal.person).defer("content"):
        if earlier.details == proposal.details:
            return earlier
    proposal.save()
    log(
        proposal,
        "proposed",
        by=proposal.by,
        office=proposal.office,
        part_of=proposal.person or proposal.office,
    )
    _tell(proposal, proposal.by, f"{_('%s has asked for this.') % proposal.by} {waiting_in_words(proposal)}")
    return proposal


@transaction.atomic
def confirm_proposal(
    *, proposal: Proposal, by: User | None, reason: str = "", seen: str | None = None
) -> None:
    """`by` is None for a command on the server. `seen` is the state that the page showed."""
    _lock_waiting(proposal)
    kind = kind_of(proposal)
    deciders = kind.deciders(proposal)
    proposal.way_out = by not in deciders.people
    if by and proposal.way_out and by not in deciders.stand_ins:
        raise PermissionDenied(_("This needs a second person, and you cannot be that person."))
    if proposal.way_out and not reason.strip():
        raise ValidationError({"reason": _("Say why the Executive Engineer cannot confirm it.")})
    if seen is not None and seen != kind.state(proposal):
        raise ValidationError(_("Something changed while you were reading. Read the page again."))
    proposal.decided_by = by
    try:
        kind.apply(proposal)
    except PermissionDenied:
        raise ValidationError(_("%s can no longer ask for this. Decline it.") % proposal.by) from None
    _close(proposal, Proposal.Status.CONFIRMED, by, reason)


@transaction.atomic
def decline_proposal(*, proposal: Proposal, by: User, reason: str) -> None:
    """Its proposer takes it back in the same way."""
    _lock_waiting(proposal)
    deciders = kind_of(proposal).deciders(proposal)
    if by not in (proposal.by, *deciders.people, *deciders.stand_ins):
        raise PermissionDenied(_("Only someone who could confirm this can decline it."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why.")})
    _close(
        proposal, Proposal.Status.TAKEN_BACK if by == proposal.by else Proposal.Status.DECLINED, by, reason
    )


def drop_proposals(*, person: User, posting_id: int, by: User, reason: str) -> None:
    """Those about a posting that is being withdrawn."""
    about = Proposal.objects.filter(
        status=Proposal.Status.WAITING, person=person, details__posting=posting_id
    )
    for proposal in about:
        _close(proposal, Proposal.Status.TAKEN_BACK, by, reason)


def waiting_in_words(proposal: Proposal) -> str:
    return _("It takes effect only when it is confirmed by %s.") % kind_of(proposal).waits_for


def _lock_waiting(proposal: Proposal) -> None:
    lock_people()
    proposal.refresh_from_db()
    if not proposal.is_waiting:
        raise ValidationError(_("This is settled already: %s.") % proposal.get_status_display().lower())


def _close(proposal: Proposal, status: str, by: User | None, reason: str) -> None:
    proposal.status, proposal.decided_by, proposal.decided_at = status, by, timezone.now()
    proposal.reason = reason.strip()
    proposal.save()
    why = [("reason", "", proposal.reason)] if proposal.reason else []
    action = f"{proposal.get_status_display().lower()}{' by the way out' * proposal.way_out}"
    log(
        proposal,
        action,
        by=by,
        office=proposal.office,
        part_of=proposal.person or proposal.office,
        changes=why,
    )
    _tell(proposal, by, proposal.outcome)


def _tell(proposal: Proposal, but: User | None, news: str) -> None:
    send_email(
        [user for user in (*kind_of(proposal).told(proposal), proposal.by) if user != but],
        subject=f"{proposal.get_status_display()}: {proposal.title}",
        body=f"{proposal.title}\n\n{news}",
        path=proposal.get_absolute_url(),
    )

"""Who holds which role where. A posting's person, office and role never change: only its dates do.

The pages pass `two_people`: a posting then waits for consent, or for a second person, where it must. A
program on the server acts for whoever owns the machine, and need not.
"""

from datetime import date

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import delete_record, log, save_record
from accounts.directory import manages_account
from accounts.models import APPROVING_ROLES, AuditEntry, Office, Posting, Proposal, Role, User
from accounts.proposal_kinds import CONSENT
from accounts.second_person import engineers, hands_on, has_had_engineer
from accounts.selectors import administered_offices, offices_under, require_admin_of
from accounts.services.locking import lock_people
from accounts.services.proposals import drop_proposals, propose
from common.periods import DAY, show_day

SIGNING_POST = "signing_post"


@transaction.atomic
def post_person(*, posting: Posting, by: User, two_people: bool = False) -> Posting:
    """It comes back unsaved if it waits for consent, and not `confirmed` if it waits for a second person."""
    _begin(by, posting.office)
    _post(posting, by, two_people)
    return posting


@transaction.atomic
def end_posting(*, posting: Posting, end: date, remarks: str, by: User) -> None:
    _begin(by, posting.office)
    _require_in_effect(posting)
    if posting.end and end > posting.end:
        raise ValidationError(
            _("This posting ends on %s already. To extend it, correct its dates.") % show_day(posting.end)
        )
    posting.end, posting.remarks = end, remarks or posting.remarks
    _save(posting, by, "posting ended")
    _keep_an_admin(posting)


@transaction.atomic
def transfer(
    *,
    posting: Posting,
    office: Office,
    role: str,
    joins: date,
    remarks: str,
    by: User,
    two_people: bool = False,
) -> Posting:
    """The old posting ends on the day before the new one begins."""
    _begin(by, posting.office, office)
    _require_in_effect(posting)
    consents = two_people and _needs_consent(posting.user, by)  # As things stand before the old one ends.
    if joins <= posting.start:
        raise ValidationError(
            {"joins": _("The present posting began on %s. Enter a later day.") % show_day(posting.start)}
        )
    if (office, role, False) == (posting.office, posting.role, posting.acting):
        raise ValidationError(_("That is the present posting. Choose another office or role."))
    new = Posting(user=posting.user, office=office, role=role, start=joins, remarks=remarks)
    posting.end = min(joins - DAY, posting.end or date.max)
    _save(posting, by, "transferred")
    _post(new, by, two_people, consents)
    _keep_an_admin(posting)
    return new


@transaction.atomic
def correct_posting(
    *, posting: Posting, start: date, end: date | None, reason: str, by: User, two_people: bool = False
) -> Proposal | None:
    """Giving it more days to come is as posting the person anew, and may wait in the same way."""
    _begin(by, posting.office)
    _require_in_effect(posting)
    _refuse_own_approving_role(posting, by)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the dates change.")})
    first, last = max(start, timezone.localdate()), end or date.max
    gains = first <= last and (first < posting.start or last > (posting.end or date.max))
    consents = two_people and gains and _needs_consent(posting.user, by)
    posting.start, posting.end, posting.remarks = start, end, reason
    if consents or (two_people and gains and _needs_second(posting)):
        _check_dates(posting)
        return _propose(CONSENT if consents else SIGNING_POST, posting, by)
    _save(posting, by, "dates corrected")
    _keep_an_admin(posting)
    return None


def proposed_posting(proposal: Proposal) -> Posting:
    """As it would be. It has the id and the version of the stored one, if there is one."""
    said = proposal.details
    assert proposal.person
    assert proposal.office
    posting = Posting(
        pk=said["posting"],
        user=proposal.person,
        office=proposal.office,
        start=date.fromisoformat(said["start"]),
        end=said["end"] and date.fromisoformat(said["end"]),
        **{name: said[name] for name in ("role", "acting", "remarks", "version")},
    )
    posting._state.adding = posting.pk is None
    return posting


def carry_out(proposal: Proposal) -> None:
    """What has been consented to, or confirmed. The caller holds the lock."""
    posting, by = proposed_posting(proposal), proposal.by
    require_admin_of(by, posting.office)
    if posting.pk and not Posting.objects.filter(pk=posting.pk, version=posting.version).exists():
        raise ValidationError(_("The posting has changed since this was asked for. Decline it."))
    if not posting.pk:
        _post(posting, by, True, consents=False)
    elif proposal.kind == CONSENT and _needs_second(posting):
        _propose(SIGNING_POST, posting, by)
    else:
        _save(posting, proposal.decided_by, "posting confirmed")
        _keep_an_admin(posting)
        maker, witness = posting.user.introduced_by, proposal.decided_by
        if (
            proposal.kind == SIGNING_POST
            and maker
            and witness
            and hands_on(maker).isdisjoint(hands_on(witness))
        ):
            User.objects.filter(pk=posting.user_id).update(introduced_by=None)


@transaction.atomic
def withdraw_posting(*, posting: Posting, reason: str, by: User, two_people: bool = False) -> None:
    """For a posting entered by mistake. The audit trail keeps all that it said."""
    _begin(by, posting.office)
    used = ValidationError(_("%s has worked under this posting, so it stays. End it instead.") % posting.user)
    work = AuditEntry.objects.filter(by=posting.user, office=posting.office, at__date__gte=posting.start)
    if posting.confirmed and work.exclude(at__date__gt=posting.end or date.max).exists():
        raise used
    if two_people and list(engineers().filter(office=posting.office)) == [posting]:
        raise ValidationError(_("This is the division's only Executive Engineer. End the posting instead."))
    if not posting.user.postings.exclude(pk=posting.pk).exists():
        raise ValidationError(
            _("This is the only posting of %s. Add the right one first, or close the account.") % posting.user
        )
    drop_proposals(person=posting.user, posting_id=posting.pk, by=by, reason=reason)
    why = [("reason", "", reason)]
    log(posting, "withdrawn", by=by, office=posting.office, part_of=posting.user, changes=why)
    try:
        delete_record(posting, by=by, office=posting.office, part_of=posting.user)
    except ProtectedError:
        raise used from None
    _keep_an_admin(posting)


def require_an_admin_remains(office: Office) -> None:
    """Call after the change, inside its transaction. The admin must be able to sign in, now and later."""
    lasting = (
        Posting.objects.current()
        .filter(role=Role.ADMIN, end=None)
        .exclude(user__password__startswith=UNUSABLE_PASSWORD_PREFIX)
    )
    if not offices_under(lasting).filter(pk=office.pk).exists():
        raise ValidationError(
            _(
                "That would leave %s without an admin. First post another admin, with no last day, "
                "and let them choose their password."
            )
            % office
        )


def _begin(by: User, *offices: Office) -> None:
    lock_people()
    for office in offices:
        require_admin_of(by, office)


def _post(posting: Posting, by: User, two_people: bool, consents: bool | None = None) -> None:
    _refuse_own_approving_role(posting, by)
    if not posting.user.is_active:
        raise ValidationError(_("The account of %s is closed. Reopen it first.") % posting.user)
    if two_people and (_needs_consent(posting.user, by) if consents is None else consents):
        _check_dates(posting)
        _propose(CONSENT, posting, by)
    elif two_people and _needs_second(posting):
        waiting = Proposal.objects.filter(
            kind=SIGNING_POST, status=Proposal.Status.WAITING, person=posting.user
        )
        if waiting.filter(office=posting.office, details__role=posting.role).exists():
            raise ValidationError(
                _("A posting of %s to this post is waiting to be confirmed already.") % posting.user
            )
        posting.confirmed = False
        _save(posting, by, "posted, to be confirmed")
        _propose(SIGNING_POST, posting, by)
    else:
        _save(posting, by, "posted")


def _needs_consent(person: User, by: User) -> bool:
    """A posting here would take the account out of its own admin's hands, or put it into this one's."""
    postings = Posting.objects.filter(user=person)
    ours = postings.unfinished().filter(office__in=administered_offices(by))
    return person != by and postings.exists() and not ours.exists() and not manages_account(by, person)


def _needs_second(posting: Posting) -> bool:
    signs = posting.role == Role.SE or (
        posting.role in APPROVING_ROLES and posting.office.kind == Office.Kind.DIVISION
    )
    return signs and not posting.has_ended and has_had_engineer(posting.office)


def _propose(kind: str, posting: Posting, by: User) -> Proposal:
    details = {name: getattr(posting, name) for name in ("role", "acting", "remarks", "version")}
    details |= {"posting": posting.pk, "start": str(posting.start), "end": posting.end and str(posting.end)}
    title = _("Post %(person)s as %(post)s, %(office)s") % {
        "person": posting.user,
        "post": posting.designation,
        "office": posting.office,
    }
    return propose(kind=kind, title=title, office=posting.office, person=posting.user, details=details, by=by)


def _require_in_effect(posting: Posting) -> None:
    if not posting.confirmed:
        raise ValidationError(_("This posting is not confirmed. Withdraw it, and add the right one."))


def _keep_an_admin(changed: Posting) -> None:
    if changed.role == Role.ADMIN:
        require_an_admin_remains(changed.office)


def _refuse_own_approving_role(posting: Posting, by: User) -> None:
    if posting.user == by and posting.role in APPROVING_ROLES:
        raise ValidationError(
            _("An admin cannot give themselves a role that approves bills. Another admin must do it.")
        )


def _save(posting: Posting, by: User | None, action: str) -> None:
    _check_dates(posting)
    save_record(posting, by=by, office=posting.office, part_of=posting.user, action=action)


def _check_dates(posting: Posting) -> None:
    if posting.end and posting.end < posting.start:
        raise ValidationError(
            {"end": _("The last day cannot be before the first, %s.") % show_day(posting.start)}
        )
    same = Posting.objects.filter(user=posting.user, office=posting.office, role=posting.role, confirmed=True)
    overlapping = same.filter(start__lte=posting.end or date.max).exclude(end__lt=posting.start)
    if clash := overlapping.exclude(pk=posting.pk).first():
        raise ValidationError(
            _("This overlaps the posting that begins on %(start)s (%(posting)s).")
            % {"start": show_day(clash.start), "posting": clash}
        )

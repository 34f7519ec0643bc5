"""Who holds which role where. A posting's person, office and role never change: only its dates do."""

from datetime import date

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from accounts.audit import delete_record, log, save_record
from accounts.models import APPROVING_ROLES, AuditEntry, Office, Posting, Role, User
from accounts.selectors import offices_under, require_admin_of
from accounts.services.locking import lock_people
from common.periods import DAY, show_day


@transaction.atomic
def post_person(*, posting: Posting, by: User) -> Posting:
    _begin(by, posting.office)
    _post(posting, by)
    return posting


@transaction.atomic
def end_posting(*, posting: Posting, end: date, remarks: str, by: User) -> None:
    _begin(by, posting.office)
    if posting.end and end > posting.end:
        raise ValidationError(
            _("This posting ends on %s already. To extend it, correct its dates.") % show_day(posting.end)
        )
    posting.end, posting.remarks = end, remarks or posting.remarks
    _save(posting, by, "posting ended")
    _keep_an_admin(posting)


@transaction.atomic
def transfer(*, posting: Posting, office: Office, role: str, joins: date, remarks: str, by: User) -> Posting:
    """The old posting ends on the day before the new one begins."""
    _begin(by, posting.office, office)
    if joins <= posting.start:
        raise ValidationError(
            {"joins": _("The present posting began on %s. Enter a later day.") % show_day(posting.start)}
        )
    if (office, role, False) == (posting.office, posting.role, posting.acting):
        raise ValidationError(_("That is the present posting. Choose another office or role."))
    new = Posting(user=posting.user, office=office, role=role, start=joins, remarks=remarks)
    posting.end = min(joins - DAY, posting.end or date.max)
    _save(posting, by, "transferred")
    _post(new, by)
    _keep_an_admin(posting)
    return new


@transaction.atomic
def correct_posting(*, posting: Posting, start: date, end: date | None, reason: str, by: User) -> None:
    _begin(by, posting.office)
    _refuse_own_approving_role(posting, by)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why the dates change.")})
    posting.start, posting.end, posting.remarks = start, end, reason
    _save(posting, by, "dates corrected")
    _keep_an_admin(posting)


@transaction.atomic
def withdraw_posting(*, posting: Posting, reason: str, by: User) -> None:
    """For a posting entered by mistake. The audit trail keeps all that it said."""
    _begin(by, posting.office)
    used = ValidationError(_("%s has worked under this posting, so it stays. End it instead.") % posting.user)
    work = AuditEntry.objects.filter(by=posting.user, office=posting.office, at__date__gte=posting.start)
    if work.exclude(at__date__gt=posting.end or date.max).exists():
        raise used
    if not posting.user.postings.exclude(pk=posting.pk).exists():
        raise ValidationError(
            _("This is the only posting of %s. Add the right one first, or close the account.") % posting.user
        )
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


def _post(posting: Posting, by: User) -> None:
    _refuse_own_approving_role(posting, by)
    if not posting.user.is_active:
        raise ValidationError(_("The account of %s is closed. Reopen it first.") % posting.user)
    _save(posting, by, "posted")


def _keep_an_admin(changed: Posting) -> None:
    if changed.role == Role.ADMIN:
        require_an_admin_remains(changed.office)


def _refuse_own_approving_role(posting: Posting, by: User) -> None:
    if posting.user == by and posting.role in APPROVING_ROLES:
        raise ValidationError(
            _("An admin cannot give themselves a role that approves bills. Another admin must do it.")
        )


def _save(posting: Posting, by: User, action: str) -> None:
    if posting.end and posting.end < posting.start:
        raise ValidationError(
            {"end": _("The last day cannot be before the first, %s.") % show_day(posting.start)}
        )
    same = Posting.objects.filter(user=posting.user, office=posting.office, role=posting.role)
    overlapping = same.filter(start__lte=posting.end or date.max).exclude(end__lt=posting.start)
    if clash := overlapping.exclude(pk=posting.pk).first():
        raise ValidationError(
            _("This overlaps the posting that begins on %(start)s (%(posting)s).")
            % {"start": show_day(clash.start), "posting": clash}
        )
    save_record(posting, by=by, office=posting.office, part_of=posting.user, action=action)

"""Accounts. None is ever deleted: the audit trail and signed bills name them."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import save_record
from accounts.directory import require_manages_account
from accounts.models import Posting, Role, User
from accounts.second_person import engineers
from accounts.services.locking import lock_people
from accounts.services.passwords import invite
from accounts.services.postings import post_person, require_an_admin_remains


@transaction.atomic
def add_person(*, person: User, posting: Posting, by: User, two_people: bool = False) -> str:
    """A new account with its first posting. Gives the path of the link for choosing a password."""
    lock_people()
    if User.objects.filter(username__iexact=person.username).exists():
        raise ValidationError({"username": _("Someone has this user name already.")})
    person.set_unusable_password()
    if two_people and engineers().exists():
        person.introduced_by = by
    save_record(person, by=by, office=None)
    posting.user = person
    post_person(posting=posting, by=by, two_people=two_people)  # Refuses anyone but an admin of the office.
    return invite(person, by)


@transaction.atomic
def edit_person(*, person: User, name: str, email: str, by: User) -> None:
    require_manages_account(by, person)
    stored = _locked(person)
    # A reset link goes to this address, so an admin who could change it could take the account unseen.
    if email != stored.email and stored.has_usable_password():
        raise ValidationError({"email": _("Only its owner can change this address, on their profile page.")})
    stored.name, stored.version = name, person.version
    _change_email(stored, email)
    save_record(stored, by=by, office=None)


@transaction.atomic
def set_mail_choices(*, user: User, email: str, wants_email: bool) -> None:
    stored = _locked(user)
    stored.wants_email = wants_email
    _change_email(stored, email)
    save_record(stored, by=user, office=None)


@transaction.atomic
def close_login(*, person: User, by: User) -> None:
    """Takes effect at once, in open sessions too. The postings stay as they are, and give no rights."""
    lock_people()
    require_manages_account(by, person)
    if person == by:
        raise PermissionDenied(_("You cannot close your own account. Ask another admin."))
    _set_active(person, False, by, "account closed")
    person.password_links.all().delete()
    for posting in Posting.objects.unfinished().filter(user=person, role=Role.ADMIN):
        require_an_admin_remains(posting.office)


@transaction.atomic
def reopen_login(*, person: User, by: User) -> None:
    require_manages_account(by, person)
    _set_active(person, True, by, "account reopened")


def _set_active(person: User, active: bool, by: User, action: str) -> None:
    stored = _locked(person)
    if stored.is_active != active:
        stored.is_active = active
        save_record(stored, by=by, office=None, action=action)


def _change_email(person: User, email: str) -> None:
    if person.email and email != person.email:
        person.password_links.all().delete()  # They went to the old address.
    person.email = email


def _locked(person: User) -> User:
    """Read afresh, so that saving cannot put back a password that has just been changed."""
    return User.objects.select_for_update().get(pk=person.pk)


# As release 0.1.0 named them.
close_account = close_login
reopen_account = reopen_login

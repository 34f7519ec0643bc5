"""Passwords are chosen only by their owners: an admin hands over a link, never a password."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.directory import awaiting_vouch_from, require_manages_account, vouching_clears
from accounts.mail import send_email
from accounts.models import PasswordLink, User
from accounts.services.lockout import forget_failures

HANDED_LINK_LIFE = timedelta(days=7)
MAILED_LINK_LIFE = timedelta(hours=1)
MAILED_LINK_PAUSE = timedelta(minutes=5)


@transaction.atomic
def issue_password_link(*, person: User, by: User | None) -> str:
    """The path of a link that replaces all earlier ones. `by` is None for a command on the server."""
    if by:
        require_manages_account(by, person)
    if by == person:
        raise PermissionDenied(_("Change your own password on your profile page."))
    if not person.is_active:
        raise ValidationError(_("This account is closed. Reopen it first."))
    person.password_links.all().delete()
    return invite(person, by)


def invite(person: User, by: User | None) -> str:
    """Makes and mails the link. The caller has checked that `by` may."""
    path = _new_link(person, by, HANDED_LINK_LIFE)
    log(person, "password link issued", by=by, office=None)
    body = _("Your user name is %s. Choose your password at this link, which works once, within 7 days.")
    send_email([person], subject=_("Choose your Samayojan password"), body=body % person.username, path=path)
    return path


@transaction.atomic
def mail_password_link(*, name_or_address: str) -> None:
    """Says nothing of whether the account exists."""
    named = Q(username__iexact=name_or_address) | Q(email__iexact=name_or_address)
    for person in User.objects.filter(named, is_active=True).exclude(email=""):
        just_now = timezone.now() - MAILED_LINK_PAUSE
        if person.password_links.filter(issued_by=None, issued_at__gt=just_now).exists():
            continue
        log(person, "password link e-mailed", by=None, office=None)
        body = _(
            "Someone asked to reset the password of %s. If it was not you, do nothing. "
            "The link works once, within an hour."
        )
        path = _new_link(person, None, MAILED_LINK_LIFE)
        send_email(
            [person], subject=_("Reset your Samayojan password"), body=body % person.username, path=path
        )


def live_link(secret: str) -> PasswordLink | None:
    links = PasswordLink.objects.filter(expires_at__gt=timezone.now(), user__is_active=True)
    return links.filter(digest=_digest(secret)).first()


@transaction.atomic
def use_password_link(*, link: PasswordLink, password: str) -> None:
    person = User.objects.select_for_update().get(pk=link.user_id)
    if not person.password_links.filter(pk=link.pk).exists():
        raise ValidationError(_("This link has been used already."))
    if link.issued_by and person.has_usable_password():
        person.reset_by = link.issued_by
    _store_password(person, password)
    forget_failures(person)
    issuer = [("link from", "", link.issued_by)] if link.issued_by else []
    log(person, "password chosen through a link", by=None, office=None, changes=issuer)


@transaction.atomic
def change_password(*, user: User, password: str) -> None:
    _store_password(user, password)
    log(user, "password changed", by=user, office=None)


@transaction.atomic
def vouch_for(*, person: User, by: User) -> None:
    if not awaiting_vouch_from(by).filter(pk=person.pk).exists():
        raise PermissionDenied(_("You cannot vouch for %(person)s.") % {"person": person})
    cleared = vouching_clears(by, User.objects.get(pk=person.pk))
    User.objects.filter(pk=person.pk).update(**dict.fromkeys(cleared))
    action = "vouched for after a password reset" if "reset_by" in cleared else "vouched for as a newcomer"
    log(person, action, by=by, office=None)


def _store_password(person: User, password: str) -> None:
    """Django ends the account's other sessions when its password changes."""
    person.set_password(password)
    person.save(update_fields=["password", "reset_by"])
    person.password_links.all().delete()
    body = _("The password of %s was changed. If you did not change it, tell your office at once.")
    send_email([person], subject=_("Your Samayojan password was changed"), body=body % person.username)


def _new_link(person: User, by: User | None, life: timedelta) -> str:
    secret = secrets.token_hex(16)
    person.password_links.create(digest=_digest(secret), issued_by=by, expires_at=timezone.now() + life)
    return reverse("accounts:password_link", args=[secret])


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()

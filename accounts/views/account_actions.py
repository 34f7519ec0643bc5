"""What an admin does to someone's account. Each asks first."""

from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.directory import require_manages_account
from accounts.selectors import user_of
from accounts.services import lockout, passwords, people, second_step
from accounts.views.people import person_for_admin, show_link
from common.forms import refusals_shown_on
from common.pages import form_page, posted


def issue_link(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _(
        "Hand it only to its owner. Earlier links stop working; the present password works until the link "
        "is used. It does not open their signing key, which has a passphrase of its own."
    )
    return _ask(request, pk, passwords.issue_password_link, _("Make a password link"), intro)


def unlock(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _("They can try their password again at once.")
    return _ask(request, pk, lockout.unlock, _("Unlock the account"), intro, _("The account is unlocked."))


def remove_app(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _(
        "For someone who has lost their phone and their recovery codes. Be sure that it is they who ask."
    )
    done = _("The authenticator app is removed.")
    return _ask(request, pk, second_step.remove_second_step, _("Remove the authenticator app"), intro, done)


def close(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _("They are signed out at once. Their postings, signatures and history are kept.")
    return _ask(request, pk, people.close_login, _("Close the account"), intro, _("The account is closed."))


def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    intro = _("They can sign in again, and hold any posting that has not ended.")
    return _ask(request, pk, people.reopen_login, _("Reopen the account"), intro, _("The account is open."))


def _ask(
    request: HttpRequest, pk: int, service: Callable[..., str | None], button: str, intro: str, done: str = ""
) -> HttpResponse:
    """A service that gives a password link has it shown; any other is followed by `done`."""
    admin, person = user_of(request), person_for_admin(request, pk)
    require_manages_account(admin, person)
    if person == admin:
        raise PermissionDenied(_("For your own account, use your profile page or ask another admin."))
    form = forms.Form(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            if link := service(person=person, by=admin):
                return show_link(request, person, link)
            messages.success(request, done)
            return redirect("accounts:person", pk)
    back = reverse("accounts:person", args=[pk])
    return form_page(request, form, title=f"{button}: {person}", intro=intro, button=button, cancel_url=back)

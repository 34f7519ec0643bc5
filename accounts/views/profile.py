"""One's own account."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.directory import awaiting_vouch_from, postings_in
from accounts.forms.sign_in import ChangePasswordForm, MailChoicesForm
from accounts.mail import mail_is_configured
from accounts.models import APPROVING_ROLES, Office
from accounts.selectors import user_of
from accounts.services import passwords
from accounts.services.people import set_mail_choices
from accounts.services.second_step import has_second_step
from common.pages import form_page, posted


def profile(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    postings = list(postings_in(Office.objects.all()).filter(user=user))
    context = {
        "title": _("Your profile"),
        "postings": postings,
        "signs": any(posting.role in APPROVING_ROLES for posting in postings),
        "has_second_step": has_second_step(user),
        "second_step_required": settings.REQUIRE_TOTP,
        "recovery_codes_left": user.recovery_codes.count(),
        "by_mail": mail_is_configured(),
        "awaiting_vouch": awaiting_vouch_from(user),
    }
    return render(request, "accounts/profile.html", context)


def change_password(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = ChangePasswordForm(posted(request), request=request, owner=user)
    if form.is_valid():
        passwords.change_password(user=user, password=form.cleaned_data["password"])
        update_session_auth_hash(request, user)
        messages.success(request, _("Your password is changed, and your other browsers are signed out."))
        return redirect("accounts:profile")
    return form_page(
        request,
        form,
        title=_("Change your password"),
        button=_("Change the password"),
        cancel_url=reverse("accounts:profile"),
    )


def mail_choices(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    initial = {"email": user.email, "wants_email": user.wants_email}
    form = MailChoicesForm(posted(request), request=request, initial=initial)
    if form.is_valid():
        set_mail_choices(user=user, **{name: form.cleaned_data[name] for name in initial})
        messages.success(request, _("Your e-mail settings are saved."))
        return redirect("accounts:profile")
    return form_page(
        request, form, title=_("Your e-mail"), button=_("Save"), cancel_url=reverse("accounts:profile")
    )


def vouch(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    person = get_object_or_404(awaiting_vouch_from(user), pk=pk)
    if request.method == "POST":
        passwords.vouch_for(person=person, by=user)
        messages.success(request, _("You have vouched for %s.") % person)
        return redirect("accounts:profile")
    if person.reset_by:
        intro = _(
            "%(admin)s reset the password of %(person)s (%(username)s). Vouch only if they have told you "
            "themselves that they chose the new password and can sign in. The account can then set up a "
            "new signature. The audit trail will name you."
        )
    else:
        intro = _(
            "%(admin)s made the account of %(person)s (%(username)s). Vouch only if they have told you "
            "themselves that it is theirs. It can then confirm that admin's changes, as a second person. "
            "The audit trail will name you."
        )
    return form_page(
        request,
        forms.Form(),
        title=_("Vouch for %s") % person,
        intro=intro
        % {"admin": person.reset_by or person.introduced_by, "person": person, "username": person.username},
        button=_("I have spoken to them: vouch"),
        cancel_url=reverse("accounts:profile"),
    )

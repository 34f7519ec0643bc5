"""Getting a password without being signed in."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.forms.fields import NewPasswordForm
from accounts.forms.sign_in import ForgottenPasswordForm
from accounts.mail import mail_is_configured
from accounts.services.passwords import live_link, mail_password_link, use_password_link
from common.forms import refusals_shown_on
from common.pages import form_page, posted


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = ForgottenPasswordForm(posted(request))
    if mail_is_configured() and form.is_valid():
        mail_password_link(name_or_address=form.cleaned_data["name_or_address"])
        messages.info(request, _("If that account has an e-mail address, a link is on its way to it."))
        return redirect("accounts:sign_in")
    return form_page(
        request,
        form,
        "accounts/forgotten_password.html",
        title=_("Forgotten password"),
        button=_("E-mail me a link"),
        cancel_url=reverse("accounts:sign_in"),
        by_mail=mail_is_configured(),
    )


@login_not_required
@never_cache
def password_link(request: HttpRequest, secret: str) -> HttpResponse:
    link = live_link(secret)
    if not link:
        return render(
            request, "accounts/dead_link.html", {"title": _("This link no longer works")}, status=404
        )
    form = NewPasswordForm(posted(request), owner=link.user)
    if form.is_valid():
        with refusals_shown_on(form):
            use_password_link(link=link, password=form.cleaned_data["password"])
            messages.success(request, _("Your password is set. Sign in as %s.") % link.user.username)
            return redirect("accounts:sign_in")
    return form_page(
        request,
        form,
        title=_("Choose your password"),
        intro=_("This link is for %(name)s, whose user name is %(username)s.")
        % {"name": link.user, "username": link.user.username},
        button=_("Set the password"),
    )

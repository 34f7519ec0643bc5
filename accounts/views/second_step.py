"""Setting up, renewing and removing one's own authenticator app."""

import base64
import secrets
import textwrap

import segno
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.forms.sign_in import ConfirmPasswordForm, SecondStepForm
from accounts.selectors import user_of
from accounts.services import second_step
from accounts.services.sessions import PASSED_SECOND_STEP
from common.forms import refusals_shown_on
from common.pages import form_page, posted

OFFERED_KEY = "offered_totp_key"


@never_cache
def set_up(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    key = request.session.setdefault(OFFERED_KEY, secrets.token_hex(20))
    form = SecondStepForm(posted(request), request=request)
    if form.is_valid():
        with refusals_shown_on(form):
            codes = second_step.set_up_second_step(user=user, key=key, code=form.cleaned_data["code"])
            del request.session[OFFERED_KEY]
            request.session[PASSED_SECOND_STEP] = True
            return _show_codes(request, codes)
    device = TOTPDevice(user=user, key=key)
    must = settings.REQUIRE_TOTP and not request.session.get(PASSED_SECOND_STEP)
    return form_page(
        request,
        form,
        "accounts/second_step_set_up.html",
        title=_("Set up an authenticator app"),
        button=_("Turn on two-step sign-in"),
        cancel_url="" if must else reverse("accounts:profile"),
        must=must,
        qr_code=segno.make(device.config_url).png_data_uri(scale=4),
        key=" ".join(textwrap.wrap(base64.b32encode(device.bin_key).decode(), 4)),
    )


@never_cache
def renew_recovery_codes(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not second_step.has_second_step(user):
        return redirect("accounts:second_step_set_up")
    form = ConfirmPasswordForm(posted(request), request=request)
    if form.is_valid():
        return _show_codes(request, second_step.renew_recovery_codes(user=user))
    return form_page(
        request,
        form,
        title=_("Make new recovery codes"),
        intro=_("Your present codes will stop working."),
        button=_("Make new codes"),
        cancel_url=reverse("accounts:profile"),
    )


def turn_off(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if settings.REQUIRE_TOTP:
        raise PermissionDenied(_("This installation requires an authenticator app."))
    form = ConfirmPasswordForm(posted(request), request=request)
    if form.is_valid():
        second_step.remove_second_step(person=user, by=user)
        messages.success(request, _("Two-step sign-in is off."))
        return redirect("accounts:profile")
    return form_page(
        request,
        form,
        title=_("Turn off two-step sign-in"),
        intro=_("Your password alone will then open your account."),
        button=_("Turn it off"),
        cancel_url=reverse("accounts:profile"),
    )


def _show_codes(request: HttpRequest, codes: list[str]) -> HttpResponse:
    return render(
        request, "accounts/recovery_codes.html", {"title": _("Your recovery codes"), "codes": codes}
    )

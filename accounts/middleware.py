"""What is enforced on every request."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from accounts.forms.form_drafts import DraftNameForm
from accounts.models import User
from accounts.services.form_drafts import SENT, close_draft, drafts_of
from accounts.services.second_step import has_second_step
from accounts.services.sessions import PASSED_SECOND_STEP, note_activity, seconds_idle, sign_out

Handler = Callable[[HttpRequest], HttpResponse]

# Bootstrap draws its ticks and arrows with data: images.
CONTENT_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def content_security_policy(get_response: Handler) -> Handler:
    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers["Content-Security-Policy"] = CONTENT_POLICY
        return response

    return respond


def idle_timeout(get_response: Handler) -> Handler:
    def respond(request: HttpRequest) -> HttpResponse:
        user = request.user
        if isinstance(user, User) and user.last_login:
            idle = seconds_idle(request, user)
            by_script = "HX-Request" in request.headers
            if idle > settings.IDLE_MINUTES * 60:
                _time_out(request, user)
                if by_script:
                    return HttpResponse(status=204, headers={"HX-Refresh": "true"})
            # One write a minute at most; and a page that polls by itself is no sign of a person.
            elif idle > 60 and not (by_script and request.method == "GET"):
                note_activity(request)
        return get_response(request)

    return respond


def _time_out(request: HttpRequest, user: User) -> None:
    sign_out(request, user, action="signed out when idle")
    notice = _("You were signed out after %s minutes without activity.") % settings.IDLE_MINUTES
    if request.method == "POST" and "HX-Request" not in request.headers:
        notice += " " + _("The form that you sent was not saved.")
    if drafts_of(user).exists():
        notice += " " + _("Your typing is kept as a draft, and comes back when you sign in.")
    messages.warning(request, notice)


def close_sent_drafts(get_response: Handler) -> Handler:
    """A form that was taken answers with a redirect. One that comes back, or fails, keeps its draft."""

    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if request.method == "POST" and response.status_code == 302 and isinstance(request.user, User):
            visit, _space, form = request.POST.get(SENT, "").partition(" ")
            if (name := DraftNameForm({"form": form, "visit": visit})).is_valid():
                close_draft(by=request.user, **name.cleaned_data)
        return response

    return respond


class SecondStepRequired(MiddlewareMixin):
    """Where the installation requires an authenticator app, nothing else opens until one is set up."""

    OPEN = ("accounts:second_step_set_up", "accounts:sign_out")

    def process_view(self, request: HttpRequest, view: Any, *_arguments: Any) -> HttpResponse | None:
        user, match = request.user, request.resolver_match
        if not settings.REQUIRE_TOTP or not isinstance(user, User) or request.session.get(PASSED_SECOND_STEP):
            return None
        if not getattr(view, "login_required", True):
            return None
        if has_second_step(user):  # Set up in another browser: this one has shown only a password.
            sign_out(request, user)
            return redirect("accounts:sign_in")
        return None if match and match.view_name in self.OPEN else redirect("accounts:second_step_set_up")

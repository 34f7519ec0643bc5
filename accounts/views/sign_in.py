from axes.handlers.proxy import AxesProxyHandler
from django.contrib import messages
from django.contrib.auth import authenticate
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.signals import user_login_failed
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts.forms.sign_in import CodeForm, SignInForm
from accounts.models import User
from accounts.services import sessions
from accounts.services.first_admin import first_admin_path
from accounts.services.second_step import has_second_step, spend_code
from common.pages import form_page, posted

HALFWAY = "awaiting_second_step"
HALFWAY_SECONDS = 300


@login_not_required
@never_cache
def sign_in(request: HttpRequest) -> HttpResponse:
    form = SignInForm(posted(request))
    if form.is_valid():
        typed = form.cleaned_data["username"]
        account = User.objects.filter(username__iexact=typed).first()
        username = (
            account.username if account else typed.lower()
        )  # One count of failures, however it is typed.
        if authenticate(request, username=username, password=form.cleaned_data["password"]) and account:
            return _after_password(request, account)
        sessions.record_failure(request, account, cause=_cause(request, account))
        form.add_error(None, _("The user name or the password is wrong."))
    return form_page(
        request, form, "accounts/sign_in.html", title=_("Sign in"), needs_set_up=bool(first_admin_path())
    )


@login_not_required
@never_cache
def second_step(request: HttpRequest) -> HttpResponse:
    """No one is signed in until this passes, so a right password alone does not clear the failures."""
    user = _halfway_user(request)
    if not user:
        return redirect("accounts:sign_in")
    form = CodeForm(posted(request))
    if form.is_valid():
        credentials = {"username": user.username}
        allowed = AxesProxyHandler.is_allowed(request, credentials)
        if allowed and (shown := spend_code(user=user, code=form.cleaned_data["code"])):
            del request.session[HALFWAY]
            sessions.sign_in(request, user, second_step=shown)
            if shown == "recovery code":
                left = _("Recovery codes left: %s. You can make new ones on your profile page.")
                messages.warning(request, left % user.recovery_codes.count())
            return redirect(_destination(request))
        user_login_failed.send(sender=__name__, credentials=credentials, request=request)
        sessions.record_failure(request, user, cause="wrong code" if allowed else "too many failures")
        form.add_error("code", _("That code is wrong, or has been used. Wait for the app's next one."))
    return form_page(
        request, form, title=_("Enter your code"), button=_("Sign in"), cancel_url=reverse("accounts:sign_in")
    )


@login_not_required
@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    if isinstance(request.user, User):
        sessions.sign_out(request, request.user)
    return redirect("accounts:sign_in")


def _after_password(request: HttpRequest, user: User) -> HttpResponse:
    if not has_second_step(user):
        sessions.sign_in(request, user)
        return redirect(_destination(request))
    request.session.cycle_key()
    request.session[HALFWAY] = [user.pk, user.get_session_auth_hash(), timezone.now().timestamp()]
    return redirect(reverse("accounts:second_step", query={"next": _destination(request)}))


def _halfway_user(request: HttpRequest) -> User | None:
    pk, password_mark, since = request.session.get(HALFWAY, (0, "", 0))
    user = User.objects.filter(pk=pk, is_active=True).first()
    fresh = timezone.now().timestamp() - since < HALFWAY_SECONDS
    return user if user and fresh and user.get_session_auth_hash() == password_mark else None


def _cause(request: HttpRequest, account: User | None) -> str:
    if getattr(request, "axes_locked_out", False):
        return "too many failures"
    if not account:
        return ""
    return "wrong password" if account.is_active else "account closed"


def _destination(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    ours = wanted.startswith("/") and len(wanted) < 600 and url_has_allowed_host_and_scheme(wanted, None)
    return wanted if ours else reverse("home")

"""Signing in and out, each with its audit entry."""

from django.conf import settings
from django.contrib.auth import login, logout
from django.http import HttpRequest
from django.utils import timezone

from accounts.audit import log
from accounts.models import User

LAST_SEEN = "last_seen"
PASSED_SECOND_STEP = "passed_second_step"


def sign_in(request: HttpRequest, user: User, *, second_step: str = "") -> None:
    """`second_step` names what was shown besides the password."""
    _log(request, user, "signed in", by=user, note=("second step", second_step))
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    request.session.clear_expired()  # Nothing else would ever delete old sessions.
    note_activity(request)
    request.session[PASSED_SECOND_STEP] = bool(second_step)


def note_activity(request: HttpRequest) -> None:
    request.session[LAST_SEEN] = timezone.now().timestamp()


def seconds_idle(request: HttpRequest, user: User) -> float:
    now = timezone.now()
    return now.timestamp() - float(request.session.get(LAST_SEEN, (user.last_login or now).timestamp()))


def seconds_left(request: HttpRequest, user: User) -> int:
    return int(settings.IDLE_MINUTES * 60 - seconds_idle(request, user))


def sign_out(request: HttpRequest, user: User, *, action: str = "signed out") -> None:
    logout(request)
    _log(request, user, action, by=user)


def record_failure(request: HttpRequest, user: User | None, *, cause: str) -> None:
    """An unknown user name is not kept: it is often a password typed in the wrong box."""
    action = "locked out" if getattr(request, "axes_locked_out", False) else "sign-in failed"
    _log(request, user or User(name="Unknown user name"), action, by=None, note=("cause", cause))


def _log(
    request: HttpRequest, user: User, action: str, *, by: User | None, note: tuple[str, str] = ("", "")
) -> None:
    details = [("address", request.META.get("REMOTE_ADDR", "")), note]
    log(user, action, by=by, office=None, changes=[(name, "", value) for name, value in details if value])

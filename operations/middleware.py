import logging
import time
from collections.abc import Callable
from functools import partial
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase

from common.notices import listening

logger = logging.getLogger("samayojan.requests")
Handler = Callable[[HttpRequest], HttpResponseBase]
POLLED = {"operations:health", "common:job"}


def log_requests(get_response: Handler) -> Handler:
    """One line for each request: who asked for what, the answer, and the time taken."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        began = time.monotonic()
        response = get_response(request)
        match = request.resolver_match
        routine = match and match.view_name in POLLED and response.status_code == 200
        logger.log(
            logging.DEBUG if routine else logging.INFO,
            "%s %s %s %d ms user=%s from=%s",
            request.method,
            loggable_path(request),
            response.status_code,
            (time.monotonic() - began) * 1000,
            # Only if it was looked up anyway: the database may be down.
            getattr(getattr(request, "_cached_user", None), "pk", None) or "-",
            request.META.get("REMOTE_ADDR", "-"),
        )
        return response

    return middleware


def show_notices(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        with listening(request.user, partial(messages.warning, request)):
            return get_response(request)

    return middleware


def loggable_path(request: HttpRequest) -> str:
    """Text in an address may be a one-time link's secret, so such an address is logged as its pattern."""
    match = request.resolver_match
    if match and not all(isinstance(value, int | UUID) for value in match.kwargs.values()):
        return f"/{match.route}"
    return request.get_full_path().partition("?")[0][:300]

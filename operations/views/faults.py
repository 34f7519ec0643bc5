"""The pages for when things go wrong. They use neither the database nor the session."""

import logging
import secrets
import sys
from typing import Any

from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from operations.middleware import loggable_path
from operations.outages import outage_behind

logger = logging.getLogger("samayojan.requests")


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    reference = secrets.token_hex(4)
    logger.error("Reference %s: %s %s", reference, request.method, loggable_path(request), exc_info=error)
    if outage := outage_behind(error):
        response = fault_page(request, 503, title=outage.title, advice=outage.advice, reference=reference)
        response["Retry-After"] = "60"
        return response
    advice = _("The fault is Samayojan's, not yours. Please give your admin the reference below.")
    return fault_page(request, 500, title=_("Something went wrong"), advice=advice, reference=reference)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if outage_behind(exception):
        return server_error(request)  # Django reports a session that it could not save as a bad request.
    if isinstance(exception, DisallowedHost):
        title = _("Samayojan is not set up for this address")
        advice = _(
            "Use the address that your admin gave you. "
            "An admin can set this one on the System page, or in SAMAYOJAN_URL."
        )
    elif isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        title, advice = _("Too much was sent at once"), _("Go back, and send it in smaller parts.")
    else:
        title, advice = (
            _("This request could not be understood"),
            _("Go back, reload the page and try again."),
        )
    return fault_page(request, 400, title=title, advice=advice)


def fault_page(request: HttpRequest, status: int, **context: Any) -> HttpResponse:
    content = render_to_string("operations/fault.html", {"was_saving": request.method == "POST", **context})
    return HttpResponse(content, status=status, headers={"Cache-Control": "no-store"})

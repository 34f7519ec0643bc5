"""The first middleware: whose word on a request is believed, and which host names are answered."""

import logging
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponseBase
from django.http.request import split_domain_port
from django.utils.translation import gettext as _

from common.address import public_address
from config.environment import proxies
from operations.views.faults import fault_page

logger = logging.getLogger("samayojan.requests")
Handler = Callable[[HttpRequest], HttpResponseBase]
# A browser sends a secure cookie only over HTTPS, so a request that bears it needs no redirect to HTTPS.
SENT_TO_HTTPS = "sent_to_https"


def front_door(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        peer = request.META.get("REMOTE_ADDR", "")
        if _is_proxy(peer):
            _believe_the_proxy(request)
        if request.path == "/health/":  # A probe calls a pod by a name that no one knew beforehand.
            request.META["HTTP_HOST"] = "localhost"
            return get_response(request)
        _answer_to_our_address(request)
        if request.is_secure() or not settings.SECURE_SSL_REDIRECT:
            return get_response(request)
        if _scheme_named(request) == "https" or SENT_TO_HTTPS in request.COOKIES:
            return _explain_the_loop(request, peer)
        response = get_response(request)
        response.set_cookie(SENT_TO_HTTPS, "1", max_age=10, secure=True, httponly=True)
        response["Cache-Control"] = "no-store"  # Or the browser would loop by itself, and never ask again.
        return response

    return middleware


def _is_proxy(address: str) -> bool:
    try:
        found = ip_address(address)
    except ValueError:
        return False
    found = getattr(found, "ipv4_mapped", None) or found
    return any(found in network for network in proxies(settings.TRUSTED_PROXY))


def _believe_the_proxy(request: HttpRequest) -> None:
    if (scheme := _scheme_named(request)) in ("http", "https"):
        request.META["wsgi.url_scheme"] = scheme
    # Each proxy adds the address that it heard from. What stands before a stranger's is that stranger's word.
    for hop in reversed(request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")):
        if not (address := _address_in(hop.strip())):
            break
        request.META["REMOTE_ADDR"] = address
        if not _is_proxy(address) or settings.TRUSTED_PROXY == "*":
            break


def _scheme_named(request: HttpRequest) -> str:
    return str(request.META.get("HTTP_X_FORWARDED_PROTO", "")).split(",")[0].strip().lower()


def _address_in(hop: str) -> str:
    """Some proxies add the port."""
    with suppress(ValueError):
        return str(ip_address(hop))
    with suppress(ValueError):
        return str(ip_address(urlsplit(f"//{hop}").hostname or ""))
    return ""


def _answer_to_our_address(request: HttpRequest) -> None:
    """An admin may have given it since this process started."""
    try:
        request.get_host()
    except DisallowedHost:
        with suppress(Exception):  # The page that refuses the name must not need the database.
            address = public_address()
            host, _port = split_domain_port(address.partition("://")[2])
            if host and host not in settings.ALLOWED_HOSTS:
                settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, host]


def _explain_the_loop(request: HttpRequest, peer: str) -> HttpResponseBase:
    steps = []
    if not _is_proxy(peer):
        steps.append(_("Add the proxy's address, %s, to SAMAYOJAN_PROXY, and start Samayojan again.") % peer)
    if _scheme_named(request) != "https":
        steps.append(_("Have the proxy send the header X-Forwarded-Proto: https."))
    title, advice = _("Samayojan is not set up for this proxy"), " ".join(steps)
    logger.warning("%s. %s", title, advice)
    return fault_page(request, 400, title=title, advice=_("Please show this to your admin. %s") % advice)

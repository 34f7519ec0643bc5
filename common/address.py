"""The address at which people reach this installation."""

from contextlib import suppress
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.utils.translation import gettext_lazy as _

from common.models import SiteAddress


def address_is_fixed() -> bool:
    """By SAMAYOJAN_URL, which no page can change."""
    return bool(settings.SITE_URL != settings.GUESSED_URL)


def public_address() -> str:
    """Empty if no one has given one. Where the server happens to listen is not fit to seal into a bill."""
    if address_is_fixed():
        return str(settings.SITE_URL)
    return SiteAddress.objects.values_list("url", flat=True).first() or ""


def public_url(path: str) -> str:
    return address + path if (address := public_address()) else ""


def link_to(path: str) -> str:
    """For a link that need not last, such as one in an e-mail."""
    return (public_address() or settings.SITE_URL) + path


class _OriginValidator(URLValidator):
    # Django's own wants a dot in the name, which a PC on a LAN need not have.
    regex = r"^https?://([a-z0-9]([a-z0-9.-]*[a-z0-9])?|\[[0-9a-f:.]+\])(:[1-9][0-9]{0,4})?\Z"


class AddressField(forms.CharField):
    default_error_messages = {
        "invalid": _("Enter an address such as http://192.168.1.20:8000, with nothing after the port."),
        "local": _("That address opens only on the server itself. Enter the one that other computers use."),
    }

    def __init__(self, **options: Any) -> None:
        advice = _(
            "As other computers and phones reach it, such as http://192.168.1.20:8000. It is sealed into "
            "each bill's QR code, so give one that will last. If it is empty, bills have no QR code."
        )
        label = _("Your office's web address for Samayojan")
        super().__init__(label=label, help_text=advice, max_length=190, required=False, **options)

    def to_python(self, value: Any) -> str:
        text = (super().to_python(value) or "").lower().rstrip("/")
        return text if not text or "://" in text else f"http://{text}"

    def validate(self, value: str) -> None:
        if not value:
            return
        try:
            _OriginValidator()(value)
            host, _port = urlsplit(value).hostname or "", urlsplit(value).port
            local = _is_local(host)
        except (ValidationError, ValueError):
            raise ValidationError(self.error_messages["invalid"], code="invalid") from None
        if local:
            raise ValidationError(self.error_messages["local"], code="local")


def _is_local(host: str) -> bool:
    """Raises ValueError for a mistyped IP address."""
    if host.replace(".", "").isdecimal():
        ip_address(host)
    with suppress(ValueError):
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    return host.rpartition(".")[2] == "localhost"

from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from contracts.models import Contract

register = template.Library()

TABS = [
    ("contracts:detail", _("Set-up")),
    ("contracts:time", _("Time and conditions")),
    ("contracts:boq", _("BOQ")),
    ("contracts:plan", _("Work plan")),
    ("contracts:ra_bills", _("RA bills")),
    ("billing:contract_bills", _("PA bills")),
    ("billing:contract_rates", _("Deductions")),
    ("oversight:outlook", _("Forecast")),
    ("oversight:scrutinies", _("Check a claim")),
]


@register.simple_tag(takes_context=True)
def contract_tabs(context: template.Context, contract: Contract) -> list[dict[str, Any]]:
    """The current tab is the one whose address the page's own begins with."""
    labels = {reverse(name, args=[contract.pk]): label for name, label in TABS}
    current = max((url for url in labels if context["request"].path.startswith(url)), key=len, default="")
    return [{"url": url, "label": label, "current": url == current} for url, label in labels.items()]

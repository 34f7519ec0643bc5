"""The menu at the top of every page."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.selectors import is_admin

EVERYONE = [
    ("home", _("Home")),
    ("oversight:desk", _("Desk")),
    ("contracts:list", _("Contracts")),
    ("billing:list", _("PA bills")),
    ("indices:list", _("Rates")),
    ("oversight:due", _("Rates due")),
    ("clause_editor:clauses", _("Clauses")),
    ("accounts:audit", _("Audit trail")),
]
ADMINS = [
    ("accounts:people", _("People")),
    ("accounts:offices", _("Offices")),
    ("operations:status", _("System")),
]


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {}
    admin = is_admin(user)
    labels = {reverse(name): label for name, label in EVERYONE + (ADMINS if admin else [])}
    menu = [{"url": url, "label": label} for url, label in labels.items()]
    within = [url for url in labels if url != "/" and request.path.startswith(url)]
    return {"menu": menu, "menu_current": max(within, key=len, default=request.path), "is_admin": admin}

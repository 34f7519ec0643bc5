import json
from typing import Any

from django import template
from django.conf import settings
from django.db.models import Q
from django.http import HttpRequest

from accounts.models import User
from accounts.services.form_drafts import SENT, drafts_of
from accounts.services.sessions import seconds_left
from common.models import FormDraft

register = template.Library()


@register.simple_tag
def activity_of(request: HttpRequest, user: User) -> dict[str, Any]:
    """For the page's scripts. A page that answers a form already shows what was typed."""
    here = Q()
    for name in ("page", "form"):
        here |= Q(**{name: request.path}) | Q(**{f"{name}__startswith": f"{request.path}?"})
    drafts = drafts_of(user).filter(here) if request.method == "GET" else []
    return {
        "user": user.pk,
        "left": seconds_left(request, user),
        "limit": settings.IDLE_MINUTES * 60,
        "isAnswer": request.method == "POST",
        "sent": request.POST.get(SENT, "").partition(" ")[2],
        "redrawn": "_redrawn" in request.POST,
        "drafts": [{"form": one.form, "page": one.page, "boxes": json.loads(one.boxes)} for one in drafts],
    }


@register.simple_tag
def unsent_forms(user: User) -> list[FormDraft]:
    return list(drafts_of(user).defer("boxes"))

from django import template

from accounts.models import Role, User
from accounts.selectors import divisions_served
from oversight.models import LinkProposal

register = template.Library()
MOST_SHOWN = 20


@register.simple_tag
def links_waiting_for(user: User) -> list[LinkProposal]:
    theirs = LinkProposal.objects.filter(
        contract__office__in=divisions_served(user, Role.EE), contract__state__closed=False
    )
    return list(theirs.select_related("contract", "series", "by").order_by("pk")[:MOST_SHOWN])

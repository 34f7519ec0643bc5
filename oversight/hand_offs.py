from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext_lazy

from accounts.models import Role, User
from accounts.selectors import divisions_served
from accounts.waiting import MOST_READ, HandOff, hand_off
from oversight.models import LinkProposal


@hand_off(gettext_lazy("Links to a new base, to adopt or decline"), Role.EE)
def proposed_links(user: User) -> Iterator[HandOff]:
    theirs = LinkProposal.objects.filter(
        contract__office__in=divisions_served(user, Role.EE), contract__state__closed=False
    )
    for one in theirs.select_related("contract", "series", "by").order_by("pk")[:MOST_READ]:
        url = reverse("oversight:link", args=[one.contract_id, one.series_id])
        yield HandOff(one.contract.name, url, f"{one.series} · {one.by}", one.at)

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Role, User
from accounts.selectors import divisions_served
from accounts.waiting import MOST_READ, HandOff, hand_off
from contracts.selectors.fitting_series import IN_FORCE_FROM
from linking.models import LinkProposal
from oversight.hand_offs import accruals_for
from oversight.models import MissingFigure


@hand_off(gettext_lazy("Links to a new base, to adopt or decline"), Role.EE)
def proposed_links(user: User) -> Iterator[HandOff]:
    theirs = LinkProposal.objects.filter(
        contract__office__in=divisions_served(user, Role.EE), contract__state__closed=False
    )
    for one in theirs.select_related("contract", "series", "by").order_by("pk")[:MOST_READ]:
        url = reverse("linking:link", args=[one.contract_id, one.series_id])
        yield HandOff(one.contract.name, url, f"{one.series} · {one.by}", one.at)


@hand_off(gettext_lazy("Bills that wait for a link to a new base"), Role.CLERK, Role.EE)
def links_needed(user: User) -> Iterator[HandOff]:
    ended = Q(pk__in=[])
    for source, bases in IN_FORCE_FROM.items():
        for base, next_from in zip(bases, list(bases.values())[1:], strict=False):
            ended |= Q(series__source=source, series__base=base, last__gte=next_from)
    proposed = LinkProposal.objects.filter(contract=OuterRef("contract"), series=OuterRef("series"))
    lacking = MissingFigure.objects.filter(ended, ~Exists(proposed), contract=OuterRef("contract"))
    waiting = accruals_for(user, Role.CLERK, Role.EE).filter(Exists(lacking))
    for one in waiting.order_by("waiting_since", "pk")[:MOST_READ]:
        url, note = reverse("linking:links", args=[one.pk]), _("An index that it follows has ended.")
        yield HandOff(one.contract.name, url, note, one.waiting_since)

"""Which series a contract follows, across its changes of base."""

from typing import NamedTuple

from django.db.models import Q, QuerySet

from contracts.models import Component, Contract, SeriesLink
from indices.catalogue import next_base
from indices.models import Series


class Followed(NamedTuple):
    series: Series
    components: list[str]
    link: SeriesLink | None


def followed_series(contract: Contract) -> list[Followed]:
    """Each component's series and every successor that its links lead to, in that order."""
    links = {link.series_id: link for link in contract.links.select_related("series", "successor")}
    found: dict[int, Followed] = {}
    for component in contract.components.select_related("series"):
        series, seen = component.series, set()
        while series and series.pk not in seen:
            seen.add(series.pk)
            link = links.get(series.pk)
            found.setdefault(series.pk, Followed(series, [], link)).components.append(component.name)
            series = link.successor if link else None
    return list(found.values())


def possible_successors(series: Series) -> QuerySet[Series]:
    """For CPI-IW, only the same publisher's: circular 40 forbids a change of source."""
    found = Series.objects.filter(source=series.source, base=next_base(series) or "none", office=None)
    return (found.filter(publisher=series.publisher) if series.source == "cpi_iw" else found).order_by("code")


def still_to_link(contracts: QuerySet[Contract], series: Series) -> QuerySet[Contract]:
    """The open contracts that follow the series, and have no link for it."""
    direct = Component.objects.filter(series=series).values("contract")
    reached = SeriesLink.objects.filter(successor=series).values("contract")
    following = contracts.filter(Q(pk__in=direct) | Q(pk__in=reached), state__closed=False)
    return following.exclude(pk__in=SeriesLink.objects.filter(series=series).values("contract"))

"""Which series a contract follows, across its changes of base."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Q, QuerySet

from contracts.models import Component, Contract, SeriesLink
from indices.catalogue import next_base
from indices.models import Series
from indices.selectors.means import means_over, published_under


class Followed(NamedTuple):
    series: Series
    components: list[str]
    link: SeriesLink | None


def followed_series(contract: Contract) -> list[Followed]:
    """Each component's series, or its parts, and every successor that its links lead to, in that order."""
    links = {link.series_id: link for link in contract.links.select_related("series", "successor")}
    found: dict[int, Followed] = {}
    for component in contract.components.select_related("series"):
        seen = set()
        for first in published_under(component.series) if component.series else []:
            series: Series | None = first
            while series and series.pk not in seen:
                seen.add(series.pk)
                link = links.get(series.pk)
                found.setdefault(series.pk, Followed(series, [], link)).components.append(component.name)
                series = link.successor if link else None
    return list(found.values())


def possible_successors(series: Series) -> QuerySet[Series]:
    """For CPI-IW, only the same publisher's: circular 40 forbids a change of source."""
    found = Series.objects.filter(source=series.source, base=next_base(series) or "none", office=None)
    found = found.filter(is_mean=False)
    return (found.filter(publisher=series.publisher) if series.source == "cpi_iw" else found).order_by("code")


def open_and_following(contracts: QuerySet[Contract], series_ids: Sequence[int]) -> QuerySet[Contract]:
    """The open contracts that follow any of the series, directly, in a mean or through a link."""
    direct = Component.objects.filter(series__in=[*series_ids, *means_over(series_ids)]).values("contract")
    reached = SeriesLink.objects.filter(successor__in=series_ids).values("contract")
    return contracts.filter(Q(pk__in=direct) | Q(pk__in=reached), state__closed=False)


def still_to_link(contracts: QuerySet[Contract], series: Series) -> QuerySet[Contract]:
    """The open contracts that follow the series, and have no link for it."""
    following = open_and_following(contracts, [series.pk])
    return following.exclude(pk__in=SeriesLink.objects.filter(series=series).values("contract"))

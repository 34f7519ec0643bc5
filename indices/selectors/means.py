"""Series that are made of others."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from common.tables import search
from indices.catalogue import known_series
from indices.models import Part, Series


def parts_of(series: Iterable[Series]) -> dict[int, list[Part]]:
    """By mean, in order. One query, or none if there is no mean among them."""
    found = defaultdict(list)
    for part in Part.objects.filter(mean__in=[one for one in series if one.is_mean]).select_related("series"):
        found[part.mean_id].append(part)
    return found


def published_under(series: Series) -> list[Series]:
    """The series itself, or for a mean all beneath it that have figures of their own."""
    if not series.is_mean:
        return [series]
    parts = parts_of([series])[series.pk]
    return list(dict.fromkeys(one for part in parts for one in published_under(part.series)))


def depth_of(series: Series) -> int:
    """0 for a published series, 1 for a mean of those, and so on."""
    return max((1 + depth_of(part.series) for part in parts_of([series])[series.pk]), default=0)


def means_over(series_ids: Collection[int]) -> set[int]:
    """The means that any of these series go into, directly or through another."""
    found = set(Part.objects.filter(series__in=series_ids).values_list("mean", flat=True))
    return found and found | means_over(found)


def why_fixed(mean: Series) -> str:
    """Why its parts and weights cannot change, if they cannot."""
    if mean.office_id:
        return _("It came in a case file.")
    if any(mean.identity == one.identity for each in known_series().values() for one in each):
        return _("A built-in clause names it.")
    if Series.objects.filter(pk=mean.pk, components__isnull=False).exists():
        return _("A contract uses it.")
    if part := mean.part_of.select_related("mean").first():
        return _("It is a part of “%s”.") % part.mean
    return ""


def possible_parts(words: str, chosen: list[Series]) -> QuerySet[Series]:
    """Shared series that match the words, and could join those chosen."""
    found = Series.objects.filter(office=None).exclude(pk__in=[one.pk for one in chosen])
    if chosen:
        found = found.filter(unit=chosen[0].unit, base=chosen[0].base)
    return search(found, ("name", "code", "base", "source"), words).order_by("source", "-base", "code")

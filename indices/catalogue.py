"""The series that the clauses name, under keys that outlive a change of base."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from django.db import connections, transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from common.periods import add_months
from indices.issues import PROVISIONAL_MONTHS
from indices.models import Part, Series, Source, Unit
from indices.source_file import EVERY_BASE, SOURCES, Listed
from indices.sources import (
    ALL_INDIA,
    BASES,
    CPI_BASES,
    CPI_PUBLISHERS,
    WPI_BASES,
    code_of,
    cpi_series,
    listed_series,
    new_series,
)

ODISHA_MAPPING = "Odisha Works Department OM 15847 of 19.11.2019, table of WPI items"


@dataclass(frozen=True)
class WpiItem:
    """One item's code and name on each base."""

    key: str
    group: str
    on_base: dict[str, tuple[str, str]]
    mapped_by_odisha: bool = False  # Only to the MAPPED_BASES.
    name_holds: str = ""


WPI_ITEMS = [
    WpiItem(f"wpi:{item.key}", item.group, item.on_base, item.mapped_by_odisha, item.name_holds)
    for item in SOURCES[Source.WPI].items
]
MAPPED_BASES = [base.name for _source, base in EVERY_BASE if base.mapped_by_odisha]
JPC_CITIES = SOURCES[Source.JPC].places
# Each key's series, as (code, name). The part of the key before the colon is the source.
PRICES = {
    f"{source}:{key}": [(one.code, one.name) for one in entry.series if one.key == key]
    for source, entry in SOURCES.items()
    for key in dict.fromkeys(
        one.key for one in entry.series if not (entry.places or one.place or one.mean_of)
    )
}
# (source, old base, new base): official factors, for the whole index and the major groups only.
LINKING_FACTORS: dict[tuple[str, str, str], dict[str, str]] = {
    (source, old.name, new.name): {group: str(factor) for group, factor in new.factors.items()}
    for source, entry in SOURCES.items()
    for new, old in pairwise(reversed(entry.bases))
    if new.factors
}
WPI_GROUPS = {"10": "all", "11": "primary", "12": "fuel", "13": "manufactured"}  # By a code's first digits.
FIRST_MONTHS = {base.name: base.first_month for _source, base in EVERY_BASE if base.first_month}
LAST_MONTHS = {
    (source, base.name): base.left_provisional_at for source, base in EVERY_BASE if base.left_provisional_at
}


class Successor(NamedTuple):
    series: Series
    authority: str  # The order that maps the two. Empty for a suggestion, which an officer must confirm.


class OfficialFactor(NamedTuple):
    factor: Decimal
    group: str  # "all", "primary", "fuel" or "manufactured"


def known_series() -> dict[str, list[Series]]:
    """By key, unsaved, oldest base first."""
    known: dict[str, list[Series]] = {}
    for base in WPI_BASES:
        for item in WPI_ITEMS:
            if base in item.on_base:
                known.setdefault(item.key, []).append(new_series(Source.WPI, *item.on_base[base], base=base))
    for source, listed, place in _every_listed():
        known.setdefault(f"{source}:{listed.key}", []).append(listed_series(source, listed, place))
    known["cpi_iw:all_india"] = [
        cpi_series(ALL_INDIA, base, publisher) for base in CPI_BASES[1:] for publisher in CPI_PUBLISHERS
    ]
    return known


def _every_listed() -> Iterator[tuple[str, Listed, str]]:
    for source, entry in SOURCES.items():
        yield from ((source, listed, place) for place in entry.places or [""] for listed in entry.series)


def zones_of(series: Series) -> tuple[str, ...]:
    """The zonal railways that take this city's prices."""
    return SOURCES[series.source].places.get(series.place, ()) if series.source in SOURCES else ()


def offered_as(series: Series) -> str:
    """Its name in a list to choose from."""
    name = str(series) if series.unit == Unit.INDEX else f"{series} ({series.get_unit_display()})"
    zones = ", ".join(zones_of(series))
    return (
        _("%(series)s, for these railways: %(zones)s") % {"series": name, "zones": zones} if zones else name
    )


def jpc_mean(sort: str, city: str) -> Series:
    """`sort` is bars, angles, plates or other, and `city` one of JPC_CITIES."""
    return Series.objects.get(source=Source.JPC, base="", code=code_of(sort, city))


def seed_after_migrating(using: str, **_options: Any) -> None:
    if Part._meta.db_table not in connections[using].introspection.table_names():
        return
    rows = Series.objects.using(using)
    stored = set(rows.values_list("source", "base", "code"))
    absent = [one for each in known_series().values() for one in each if one.identity not in stored]
    rows.bulk_create([one for one in absent if not one.is_mean], ignore_conflicts=True)
    for source, listed, place in _every_listed():
        if listed.mean_of and (mean := listed_series(source, listed, place)).identity not in stored:
            _seed_mean(mean, [code_of(code, place) if place else code for code in listed.mean_of], using)


def _seed_mean(mean: Series, codes: list[str], using: str) -> None:
    """Not if the installation already keeps one of its parts in another unit: it would be no true mean."""
    alike = Series.objects.using(using).filter(source=mean.source, base="", unit=mean.unit, code__in=codes)
    parts = {series.code: series for series in alike}
    if len(parts) == len(codes):
        with transaction.atomic(using):
            mean.save(using=using)
            Part.objects.using(using).bulk_create(Part(mean=mean, series=parts[code]) for code in codes)


def series_for(key: str, base: str | None = None) -> list[Series]:
    """The series under a key, such as "wpi:cement", oldest base first. An unknown key raises KeyError."""
    return _stored(series for series in known_series()[key] if base in (None, series.base))


def successor_of(series: Series) -> Successor | None:
    """The series that seems to continue this one on the next base."""
    base = None if series.is_mean else next_base(series)  # A mean is carried on through its parts.
    if base and series.source == Source.CPI_IW:
        found = Series.objects.filter(source=series.source, base=base, code=series.code).first()
        return Successor(found, "") if found else None
    item = _wpi_item(series)
    if base is None or item is None or base not in item.on_base:
        return None
    mapped = item.mapped_by_odisha and base in MAPPED_BASES
    found = Series.objects.get(source=series.source, base=base, code=item.on_base[base][0])
    return Successor(found, ODISHA_MAPPING if mapped else "")


def stays_provisional(series: Series, month: date) -> bool:
    """Whether the issue that would have made this month's figure final was never published."""
    last = LAST_MONTHS.get((series.source, series.base))
    return bool(last and add_months(month, PROVISIONAL_MONTHS) > last)


def next_base(series: Series) -> str | None:
    return dict(pairwise(BASES.get(series.source, ()))).get(series.base)


def official_factor(old: Series, new_base: str) -> OfficialFactor | None:
    """The publisher's factor for the group that holds the series. An item's own ratio may be far from it."""
    if old.source == Source.CPI_IW:  # Each centre has a factor of its own, which we do not have.
        group = "all" if old.code.endswith("-allindia") else ""
    else:
        group = item.group if (item := _wpi_item(old)) else WPI_GROUPS.get(old.code[:2], "")
    factor = LINKING_FACTORS.get((old.source, old.base, new_base), {}).get(group)
    return OfficialFactor(Decimal(factor), group) if factor else None


def _wpi_item(series: Series) -> WpiItem | None:
    if series.source != Source.WPI:
        return None
    return next((item for item in WPI_ITEMS if item.on_base.get(series.base, [""])[0] == series.code), None)


def _stored(wanted: Iterable[Series]) -> list[Series]:
    identities = [series.identity for series in wanted]
    matches = Q(pk=None)
    for source, base, code in identities:
        matches |= Q(source=source, base=base, code=code)
    return sorted(Series.objects.filter(matches), key=lambda series: identities.index(series.identity))

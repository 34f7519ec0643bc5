"""The series that the four clauses name, under keys that outlive a change of base."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from django.db import connections
from django.db.models import Q
from django.utils.translation import gettext as _

from common.periods import add_months
from indices.issues import PROVISIONAL_MONTHS
from indices.models import Part, Series, Source, Unit
from indices.sources import (
    ALL_INDIA,
    CPI_BASES,
    CPI_PUBLISHERS,
    WPI_BASES,
    code_of,
    cpi_series,
    diesel_series,
    new_series,
    wage_series,
)

ODISHA_MAPPING = "Odisha Works Department OM 15847 of 19.11.2019, table of WPI items"


@dataclass(frozen=True)
class WpiItem:
    """One item's code and name on each base. On 1993-94 the codes are our own."""

    key: str
    group: str
    on_base: dict[str, tuple[str, str]]
    mapped_by_odisha: bool = False  # From 1993-94 to 2011-12. No order maps items to 2022-23.


WPI_ITEMS = [
    WpiItem("wpi:all", "all", {
        "1993-94": ("all", "All commodities"),
        "2004-05": ("1000000000", "All commodities"),
        "2011-12": ("1000000000", "All commodities"),
        "2022-23": ("1000000000", "All commodities"),
    }),
    WpiItem("wpi:cement", "manufactured", {
        "1993-94": ("cement", "Cement"),
        "2004-05": ("1309030001", "Grey cement"),
        "2011-12": ("1313050003", "Ordinary Portland cement"),
        "2022-23": ("1313050003", "Ordinary Portland cement (OPC)"),
    }, mapped_by_odisha=True),
    WpiItem("wpi:steel", "manufactured", {
        "1993-94": ("bars-rods", "Bars and rods"),
        "2004-05": ("1310010201", "Rebars"),
        "2011-12": ("1314040000", "Mild steel, long products"),
        "2022-23": ("1314010014", "Bars and rods of mild steel"),
    }, mapped_by_odisha=True),
    WpiItem("wpi:machinery", "manufactured", {
        "1993-94": ("heavy-machinery", "Heavy machinery and parts"),
        "2004-05": ("1311030000", "Construction machinery"),
        "2011-12": ("1318110000", "Manufacture of machinery for mining, quarrying and construction"),
        "2022-23": ("1318120000", "Manufacture of machinery for mining, quarrying and construction"),
    }, mapped_by_odisha=True),
    WpiItem("wpi:hsd", "fuel", {
        "1993-94": ("hsd", "High speed diesel"),
        "2004-05": ("1200020005", "High speed diesel"),
        "2011-12": ("1202000005", "High speed diesel (HSD)"),
        "2022-23": ("1202010005", "High speed diesel (HSD)"),
    }),
    WpiItem("wpi:bitumen", "fuel", {
        "1993-94": ("bitumen", "Bitumen"),
        "2004-05": ("1200020008", "Bitumen"),
        "2011-12": ("1202000007", "Bitumen"),
        "2022-23": ("1202010007", "Bitumen"),
    }),
    WpiItem("wpi:pig_iron", "manufactured", {
        "2004-05": ("1310010102", "Pig iron"),
        "2011-12": ("1314020001", "Pig iron"),
        "2022-23": ("1314010003", "Pig iron"),
    }),
    WpiItem("wpi:pipes", "manufactured", {
        "2004-05": ("1310010400", "Steel: pipes and tubes"),
        "2011-12": ("1314080000", "Pipes and tubes"),
        "2022-23": ("1314030008", "Pipes, tubes and casing of steel/iron"),
    }),
    WpiItem("wpi:pipes", "manufactured", {"2011-12": ("1315010001", "Steel pipes, tubes and poles")}),
    WpiItem("wpi:pipes", "manufactured", {"2011-12": ("1314080001", "Galvanized iron pipes")}),
    WpiItem("wpi:pipes", "manufactured", {
        "2004-05": ("1307020001", "Plastic/PVC pipe"),
        "2011-12": ("1312030011", "Plastic tube (flexible/non-flexible)"),
    }),
    WpiItem("wpi:pipes", "manufactured", {"2004-05": ("1309040007", "Hume pipes and spun pipes")}),
    WpiItem("wpi:cement_lime_plaster", "manufactured", {
        "2004-05": ("1309030000", "Cement and lime"),
        "2011-12": ("1313050000", "Manufacture of cement, lime and plaster"),
        "2022-23": ("1313050000", "Manufacture of cement, lime and plaster"),
    }),
    WpiItem("wpi:explosives", "manufactured", {
        "2004-05": ("1308110002", "Explosives"),
        "2011-12": ("1310070011", "Explosive"),
    }),
]  # fmt: skip

JPC_CITIES = {
    "Delhi": ("Northern", "North Central", "North Eastern", "North Western"),
    "Kolkata": (
        "Eastern",
        "East Central",
        "East Coast",
        "Northeast Frontier",
        "South Eastern",
        "Southeast Central",
    ),
    "Mumbai": ("Central", "Western", "West Central"),
    "Chennai": ("Southern", "South Central", "South Western"),
}
JPC_ITEMS = {
    "tmt10": "TMT 10 mm",
    "tmt25": "TMT 25 mm",
    "angle75": "angle 75×75×6 mm",
    "plate10": "plate 10 mm",
    "plate25": "plate 25 mm",
    "channel150": "channel 150×75 mm",
}
JPC_MEANS = {
    "bars": ("bars and rounds", ["tmt10", "tmt25"]),
    "angles": ("angles, channels and joists", ["angle75", "plate10", "channel150"]),
    "plates": ("plates", ["plate10", "plate25"]),
    "other": ("other sections", ["bars", "angles", "plates"]),
}

# Each key's series, as (code, name). The part of the key before the colon is the source.
PRICES = {
    "boce:cement": [("cement", "BoCE cement")],
    "boce:steel": [
        ("fe415", "BoCE steel, Fe 415"),
        ("fe500", "BoCE steel, Fe 500"),
        ("fe500d", "BoCE steel, Fe 500D"),
        ("mildsteel", "BoCE mild steel"),
        ("structuralsteel", "BoCE structural steel"),
    ],
    "boce:pig_iron": [("pigiron", "BoCE pig iron")],
    "boce:hdpe": [("hdpe", "BoCE HDPE raw material")],
    "boce:pvc": [("pvc", "BoCE PVC raw material")],
    "boce:ms_plate": [("msplate", "BoCE MS plate")],
    "sail:steel": [("steel", "SAIL steel")],
}

# (source, old base, new base): official factors, for the whole index and the major groups only.
LINKING_FACTORS: dict[tuple[str, str, str], dict[str, str]] = {
    (Source.WPI, "2011-12", "2022-23"): {
        "all": "1.53",
        "primary": "1.71",
        "fuel": "1.65",
        "manufactured": "1.44",
    },
    (Source.WPI, "2004-05", "2011-12"): {"all": "1.561"},
    (Source.CPI_IW, "2001", "2016"): {"all": "2.88"},
}
WPI_GROUPS = {"10": "all", "11": "primary", "12": "fuel", "13": "manufactured"}  # By a code's first digits.
# No figure on a base can be older than this.
FIRST_MONTHS = {
    "1993-94": date(1993, 4, 1),
    "2004-05": date(2004, 4, 1),
    "2011-12": date(2011, 4, 1),
    "2022-23": date(2022, 4, 1),
    "2016": date(2020, 9, 1),
}


# The last month of each base that was discontinued while its latest figures were still provisional.
LAST_MONTHS = {(Source.WPI.value, "2011-12"): date(2026, 4, 1)}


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
    for key, entries in PRICES.items():
        known[key] = [new_series(key.partition(":")[0], code, name) for code, name in entries]
    known["wage:odisha"] = [wage_series("Odisha", "unskilled")]
    known["cpi_iw:all_india"] = [
        cpi_series(ALL_INDIA, base, publisher) for base in CPI_BASES[1:] for publisher in CPI_PUBLISHERS
    ]
    known["diesel:metro_cities"] = [diesel_series(city, retail=True) for city in JPC_CITIES]
    known["jpc:items"] = [_jpc(item, city) for city in JPC_CITIES for item in JPC_ITEMS]
    for key, mean, _parts in _known_means():
        known.setdefault(key, []).append(mean)
    return known


def _jpc(item: str, city: str) -> Series:
    name = (
        f"JPC {JPC_ITEMS[item]}, {city}"
        if item in JPC_ITEMS
        else f"JPC mean for {JPC_MEANS[item][0]}, {city}"
    )
    series = new_series(Source.JPC, code_of(item, city), name, place=city, grade=JPC_ITEMS.get(item, ""))
    series.is_mean = item in JPC_MEANS
    return series


def _known_means() -> list[tuple[str, Series, list[Series]]]:
    diesel = new_series(
        Source.DIESEL, "mean-of-four-cities", "Diesel (HSD), mean of four cities, retail", grade="retail"
    )
    diesel.is_mean = True
    return [
        ("diesel:four_cities", diesel, [diesel_series(city, retail=True) for city in JPC_CITIES]),
        *(
            (f"jpc:{sort}", _jpc(sort, city), [_jpc(part, city) for part in parts])
            for sort, (_name, parts) in JPC_MEANS.items()
            for city in JPC_CITIES
        ),
    ]


def zones_of(series: Series) -> tuple[str, ...]:
    """The zonal railways that take this city's prices."""
    return JPC_CITIES.get(series.place, ()) if series.source == Source.JPC else ()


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


def seed_after_migrating(using: str, **_: Any) -> None:
    if Part._meta.db_table in connections[using].introspection.table_names():
        stored = set(Series.objects.using(using).values_list("source", "base", "code"))
        absent = [one for each in known_series().values() for one in each if one.identity not in stored]
        Series.objects.using(using).bulk_create(absent, ignore_conflicts=True)
        ids = {one.identity: one.pk for one in Series.objects.using(using).filter(base="", office=None)}
        Part.objects.using(using).bulk_create(
            [
                Part(mean_id=ids[mean.identity], series_id=ids[part.identity])
                for _key, mean, parts in _known_means()
                for part in parts
            ],
            ignore_conflicts=True,
        )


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
    mapped = item.mapped_by_odisha and base != "2022-23"
    found = Series.objects.get(source=series.source, base=base, code=item.on_base[base][0])
    return Successor(found, ODISHA_MAPPING if mapped else "")


def stays_provisional(series: Series, month: date) -> bool:
    """Whether the issue that would have made this month's figure final was never published."""
    last = LAST_MONTHS.get((series.source, series.base))
    return bool(last and add_months(month, PROVISIONAL_MONTHS) > last)


def next_base(series: Series) -> str | None:
    bases = WPI_BASES if series.source == Source.WPI else CPI_BASES if series.source == Source.CPI_IW else ()
    return dict(pairwise(bases)).get(series.base)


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

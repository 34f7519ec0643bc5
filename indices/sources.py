"""What each source's series are like, and the one spelling of each place."""

import re
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.sheets import heading_key
from indices.models import Series, Source, Unit
from indices.source_file import SOURCES, Listed

OEA = SOURCES[Source.WPI].publisher
LABOUR_BUREAU = "Labour Bureau"
RBI = "RBI"
CPI_PUBLISHERS = (LABOUR_BUREAU, RBI)
BASES = {key: tuple(base.name for base in entry.bases) for key, entry in SOURCES.items() if entry.bases}
WPI_BASES, CPI_BASES = BASES[Source.WPI], BASES[Source.CPI_IW]
ALL_COMMODITIES = "1000000000"
ALL_INDIA = "All India"
BITUMEN_GRADE = re.compile(r"\b(vg|crmb|pmb)[\s_-]*(\d\d)(?!\d)", re.IGNORECASE)
_ITEM_FILLER = re.compile(r"(?i)\b(boce|sail|raw|materials?|tmt|hysd|grade|bars)\b|\bsteel\b(?=.*\bfe)")
MONTHLY, DATED = Series.Frequency.MONTHLY, Series.Frequency.DATED


class SourceDefaults(NamedTuple):
    publisher: str
    unit: Unit
    frequency: Series.Frequency


SOURCE_DEFAULTS = {
    key: SourceDefaults(entry.publisher, Unit(entry.unit), Series.Frequency(entry.frequency))
    for key, entry in SOURCES.items()
}

# Wide bounds, only to catch a price given in the wrong unit: a bag of cement is ₹350, a tonne ₹7,000.
USUAL_VALUES: dict[str, tuple[Decimal, Decimal]] = {
    Unit.INDEX: (Decimal(10), Decimal(5_000)),
    Unit.TONNE: (Decimal(1_000), Decimal(500_000)),
    Unit.KILOGRAM: (Decimal(1), Decimal(900)),
    Unit.BAG: (Decimal(50), Decimal(1_500)),
    Unit.LITRE: (Decimal(10), Decimal(500)),
    Unit.KILOLITRE: (Decimal(10_000), Decimal(500_000)),
    Unit.DAY: (Decimal(20), Decimal(3_000)),
}

# Only these are taken for one another. A spelling that is merely close makes a series of its own.
OTHER_SPELLINGS = {
    ALL_INDIA: ["AL_INDIA", "India"],
    "Bengaluru": ["Bangalore"],
    "Bhubaneswar": ["Bhubaneshwar"],
    "Chennai": ["Madras"],
    "Delhi": ["New Delhi"],
    "Kolkata": ["Calcutta"],
    "Mumbai": ["Bombay"],
    "Odisha": ["Orissa"],
    "Vijayawada": ["Vijaywada"],
    "Visakhapatnam": ["Vishakhapatnam", "Vishakapatnam", "Visakhapatanam", "Vishakhapathnam", "Vizag"],
}
_PLACES = {heading_key(other): name for name, others in OTHER_SPELLINGS.items() for other in [name, *others]}


def place_name(text: str) -> str:
    name = " ".join(text.replace("_", " ").split())
    return _PLACES.get(heading_key(name)) or (name.title() if name.isupper() or name.islower() else name)


def code_of(*parts: str) -> str:
    """The code of a series that its publisher gives none: "vg30-mumbai"."""
    return "-".join(key for part in parts if (key := heading_key(part)))


def base_named(text: str) -> str | None:
    """The base in "2011-12", "2011-2012=100" or "BY_2016"."""
    for base in WPI_BASES:
        if re.search(rf"{base[:4]}\s*[-–_/]?\s*(\d\d)?{base[5:]}(?!\d)", text):
            return base
    return next((base for base in CPI_BASES if re.search(rf"(?<!\d){base}(?![\d-])", text)), None)


def new_series(source: str, code: str, name: str, *, unit: str = "", **particulars: str) -> Series:
    """An unsaved series, with its source's defaults."""
    defaults = SOURCE_DEFAULTS[source]
    return Series(
        source=source,
        code=code,
        name=name,
        unit=unit or defaults.unit,
        frequency=defaults.frequency,
        **particulars,
    )


def listed_series(source: str, listed: Listed, place: str = "") -> Series:
    """`place` is one of the source's own, if it has any."""
    code, name = (
        (code_of(listed.code, place), f"{listed.name}, {place}") if place else (listed.code, listed.name)
    )
    series = new_series(source, code, name, place=place or listed.place, grade=listed.grade)
    series.is_mean = bool(listed.mean_of)
    return series


def listed_as(source: str, name: str) -> Series | None:
    """The listed series that a name means: "10mm dia TMT, Calcutta". Any word left over makes it another.

    Raises ValueError if the source has places, and the name has one of its items but no more.
    """
    entry = SOURCES[source]
    words = re.sub(rf"mm\b|\b({re.escape(entry.short.lower())}|dia|thick(ness)?)\b", "", name.lower())
    words = re.sub(r"[^a-z0-9]", "", words)
    for listed in entry.series:
        for place in entry.places or [""]:
            spellings = sorted(
                map(heading_key, [place, *OTHER_SPELLINGS.get(place, [])]), key=len, reverse=True
            )
            item, found = re.subn("|".join(spellings), "", words, count=1)
            if not (listed.written and listed.written.fullmatch(item)):
                continue
            if found:
                return listed_series(source, listed, place)
            raise ValueError(
                _("“%(name)s” has a price for each of %(places)s. Give the place as well.")
                % {"name": name, "places": ", ".join(entry.places)}
            )
    return None


def named_series(source: str, name: str, unit: str = "") -> Series:
    """A rate known by its name alone. "TMT steel Fe-415" and "fe415" are one; "Fe 415D" is another."""
    if listed := listed_as(source, name):
        listed.unit = unit or listed.unit
        return listed
    code = code_of(_ITEM_FILLER.sub("", name)) or code_of(name)
    prefix = SOURCES[source].short
    name = name if name.lower().startswith(prefix.lower()) else f"{prefix} {name}"
    return new_series(source, code, name, unit=unit)


def cpi_series(centre: str, base: str, publisher: str) -> Series:
    centre = place_name(centre)
    code, name = code_of(publisher, centre), f"{centre} ({publisher})"
    return new_series(Source.CPI_IW, code, name, base=base, publisher=publisher, place=centre)


def bitumen_series(depot: str, grade: str, unit: str = "") -> Series:
    """`grade` is as "VG-30" or "VG-30 packed". Bulk is what the clauses mean, and goes without saying."""
    depot, grade = place_name(depot), " ".join(re.sub(r"(?i)\bbulk\b|[()]", " ", grade).split())
    grade = BITUMEN_GRADE.sub(lambda found: f"{found[1].upper()}-{found[2]}", grade)
    name = f"Bitumen {grade}, {depot}"
    return new_series(Source.BITUMEN, code_of(grade, depot), name, unit=unit, place=depot, grade=grade)


def diesel_series(place: str, *, retail: bool = False, unit: str = "") -> Series:
    """Andhra Pradesh's clause wants the wholesale price, and Odisha's the pump's, so they are kept apart."""
    place, grade = place_name(place), "retail" if retail else ""
    name = f"Diesel (HSD), {place}" + (", retail" if retail else "")
    return new_series(Source.DIESEL, code_of(place, grade), name, unit=unit, place=place, grade=grade)


def petrol_series(place: str, *, retail: bool = False, unit: str = "") -> Series:
    """No order uses petrol. It comes in diesel's files, and is kept where nobody can take it for diesel."""
    place = place_name(place) + (", retail" if retail else "")
    return new_series(Source.OTHER, code_of("petrol", place), f"Petrol, {place}", unit=unit or Unit.LITRE)


def wage_series(state: str, category: str) -> Series:
    state, category = place_name(state), category.lower()
    name = f"Minimum wage, {state}, {category}"
    return new_series(Source.WAGE, code_of(state, category), name, place=state, grade=category)

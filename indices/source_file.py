"""Reading sources.toml, the one place that names each source and base year."""

import re
import tomllib
from datetime import date
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

Group = Literal["all", "primary", "fuel", "manufactured"]


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Base(Entry):
    name: Annotated[str, Field(pattern=r"^\d{4}(-\d\d)?$")]
    first_month: date | None = None  # No figure on it can be older.
    last_month: date | None = None  # Nor later.
    in_force_from: date = date.min  # The first month for which it was the base being published.
    left_provisional_at: date | None = None  # It ended here, while its latest figures were provisional.
    factors: dict[Group, Decimal] = {}  # The official ones, to the base before.
    linking_year_from: date | None = None  # The year over which the publisher worked those out.
    weights: dict[Group, Decimal] = {}  # By which a WPI file's base is told.
    mapped_by_odisha: bool = False  # Its order maps items from the base before to this one.


class Item(Entry):
    """Of the WPI."""

    key: str
    group: Group
    name_holds: str  # However its name is spelt.
    on_base: dict[str, tuple[str, str]]
    mapped_by_odisha: bool = False


class Listed(Entry):
    """A series that every installation knows. If its source has places, one for each."""

    key: str
    code: str
    name: str
    place: str = ""
    grade: str = ""
    written: re.Pattern[str] | None = None  # Its name in a file. See `sources.listed_as`.
    mean_of: list[str] = []


class SourceEntry(Entry):
    name: str
    short: str = ""
    publisher: str
    unit: Literal["index", "tonne", "kg", "bag", "litre", "kilolitre", "day"]
    frequency: Literal["monthly", "dated"]
    words: re.Pattern[str] | None = None  # By which a file's title or name shows this source.
    bases: list[Base] = []
    items: list[Item] = []
    series: list[Listed] = []
    places: dict[str, tuple[str, ...]] = {}  # Each with the zonal railways that it serves.

    @model_validator(mode="after")
    def _agrees_with_itself(self) -> Self:
        for old, new in pairwise(self.bases):
            if new.name <= old.name or new.in_force_from <= old.in_force_from:
                raise ValueError(f"base {new.name} needs a later name and in_force_from than {old.name}")
        if unknown := {base for item in self.items for base in item.on_base} - {b.name for b in self.bases}:
            raise ValueError(f"an item is on base {min(unknown)}, which is not among the bases")
        codes: list[str] = []
        for one in self.series:
            if one.code in codes or not set(one.mean_of) <= set(codes):
                raise ValueError(f"the series {one.code} is there twice, or comes before one of its parts")
            codes.append(one.code)
        return self


def read_sources(text: str) -> dict[str, SourceEntry]:
    key = Annotated[str, Field(pattern=r"^[a-z][a-z_]{0,9}$")]
    sources: dict[str, SourceEntry] = TypeAdapter(dict[key, SourceEntry]).validate_python(tomllib.loads(text))
    for name, source in sources.items():
        if source.bases and name not in ("wpi", "cpi_iw"):
            raise ValueError(f"{name}: only wpi and cpi_iw can have bases")
    if lacking := [base.name for base in sources["wpi"].bases if not base.first_month]:
        raise ValueError(f"wpi: base {lacking[0]} needs its first_month")
    return sources


SOURCES = read_sources(Path(__file__).with_name("sources.toml").read_text(encoding="utf-8"))
EVERY_BASE = [(source, base) for source, entry in SOURCES.items() for base in entry.bases]

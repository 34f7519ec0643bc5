"""The figures that stand today, for pricing."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.periods import Span, joined
from indices.models import Confirmation, Figure, Publication


class FigureInForce(NamedTuple):
    value: Decimal
    provisional: bool
    publication_id: int
    source: str  # The publication, in words.


@dataclass
class SeriesFigures:
    figures: dict[date, FigureInForce] = field(default_factory=dict)
    fixed: dict[tuple[date, date], FigureInForce] = field(default_factory=dict)
    confirmed_until: date | None = None
    confirmed: list[Span] = field(default_factory=list)  # There may be days between these.


def figures_in_force(series_ids: Collection[int]) -> dict[int, SeriesFigures]:
    """Each figure as the latest publication that is not withdrawn gives it, in a fixed number of queries."""
    found = {pk: SeriesFigures() for pk in series_ids}
    rows = list(
        Figure.objects.filter(series__in=series_ids, publication__withdrawal=None)
        .order_by("publication__issued_on", "publication_id")
        .values_list("series", "at", "until", "value", "provisional", "publication")
    )
    sources = {p.pk: str(p) for p in Publication.objects.filter(pk__in={row[-1] for row in rows})}
    for series, at, until, value, provisional, publication in rows:
        in_force = FigureInForce(value, provisional, publication, sources[publication])
        if until:
            found[series].fixed[at, until] = in_force
        else:
            found[series].figures[at] = in_force
    for series, stretches in confirmed_stretches(series_ids).items():
        found[series].confirmed, found[series].confirmed_until = stretches, stretches[-1].last
    return found


def confirmed_stretches(series_ids: Collection[int]) -> dict[int, list[Span]]:
    """The days for which each dated series is confirmed, in order."""
    found: dict[int, list[Span]] = {}
    in_force = Confirmation.objects.in_force().filter(series__in=series_ids)
    for series, first, until in in_force.values_list("series", "first", "until"):
        found.setdefault(series, []).append(Span(first or date.min, until))
    return {series: joined(spans) for series, spans in found.items()}


def confirmed_days(series_ids: Collection[int]) -> dict[int, date]:
    """The last day for which each dated series is confirmed."""
    return {series: stretches[-1].last for series, stretches in confirmed_stretches(series_ids).items()}


# As release 0.1.0 named them.
Standing = FigureInForce
standing_figures = figures_in_force

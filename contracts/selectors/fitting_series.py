"""Which series a component may follow."""

from contextlib import suppress
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext as _

from common.periods import Span
from contracts.clauses.vocabulary import Kind
from contracts.models import Contract
from contracts.selectors.terms import timeline_of
from indices.catalogue import known_series, next_base
from indices.models import Series, Source, Unit
from indices.source_file import SOURCES

# The first month for which each base was the one being published. A WPI's figures go back further.
IN_FORCE_FROM = {
    source: {base.name: base.in_force_from for base in entry.bases}
    for source, entry in SOURCES.items()
    if entry.bases
}


def superseded_from(series: Series) -> date | None:
    """The first month that was published only on the next base."""
    return IN_FORCE_FROM.get(series.source, {}).get(next_base(series) or "")


def has_ended(series: Series, day: date) -> bool:
    """So that only a link can give a figure for the day."""
    return day >= (superseded_from(series) or date.max)


def base_span(contract: Contract, kind: Kind) -> Span | None:
    """None where the base is the estimate's rate, or its date has not been entered."""
    if kind.base.take != "estimate_rate":
        with suppress(ValueError):
            return timeline_of(contract).base_span(kind.base, contract.rules.grid_of(kind))
    return None


def base_day(contract: Contract, kind: Kind) -> date:
    span = base_span(contract, kind)
    return span.last if span else contract.estimate_sanctioned or contract.start


def base_in_force(contract: Contract, kind: Kind, source: str) -> str:
    """The index's base year on the component's base date. Empty for a price, which has none."""
    day = base_day(contract, kind)
    if source == Source.CPI_IW and (span := base_span(contract, kind)):
        day = span.first  # Its bases do not overlap, so a mean must begin on the older one.
    return max((base for base, first in IN_FORCE_FROM.get(source, {}).items() if first <= day), default="")


def misfit(kind: Kind, series: Series) -> str:
    """Why a component of this kind cannot follow the series, if it cannot."""
    if series.unit == Unit.UNSTATED:  # From a case file, which names neither source nor unit.
        return ""
    if kind.source in Source.values and series.source != kind.source:
        return _("The clause takes its figures from “%(source)s”, and “%(series)s” is not one of those.") % {
            "source": Source(kind.source).label,
            "series": series,
        }
    words = {"series": series, "unit": series.get_unit_display()}
    if priced_by_the_tonne(kind) and series.unit != Unit.TONNE:
        return _("The formula needs a price in ₹ a tonne, and “%(series)s” is given as %(unit)s.") % words
    if kind.formula == "difference" and series.unit == Unit.INDEX:
        return _("The formula needs a price, and “%(series)s” is an index.") % words
    return ""


def priced_by_the_tonne(kind: Kind) -> bool:
    return kind.formula == "pipe" or (kind.formula == "difference" and kind.quantity_unit == "tonne")


def offered_series(contract: Contract) -> dict[str, list[Series]]:
    """By kind, in one query. Of the WPI's hundreds of items, only baskets and those that the orders name."""
    known = {key: {series.identity for series in each} for key, each in known_series().items()}
    named = set().union(*known.values())
    rows = Series.objects.filter(office=None).filter(
        ~Q(source=Source.WPI) | Q(is_mean=True) | Q(code__in={code for _source, _base, code in named})
    )
    stored = [
        series
        for series in rows.order_by("source", "-base", "-is_mean", "name")
        if series.source != Source.WPI or series.is_mean or series.identity in named
    ]

    def serves(kind: Kind, series: Series) -> bool:
        another = kind.series in known and series.identity in named - known[kind.series]
        return not another and not misfit(kind, series)

    return {kind.key: [s for s in stored if serves(kind, s)] for kind in contract.rules.kinds}


def default_series(contract: Contract, kind: Kind, offered: list[Series]) -> Series | None:
    """The one series that the clause names. A place, a grade or a type of pipe is the clerk's to choose."""
    named = {series.identity for series in known_series().get(kind.series, [])}
    if len(named) > len({base for _source, base, _code in named}):
        return None
    found = [s for s in offered if s.identity in named and s.base == base_in_force(contract, kind, s.source)]
    return found[0] if len(found) == 1 else None

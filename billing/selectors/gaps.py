"""Missing figures, each with the series that lacks it."""

from typing import NamedTuple

from billing.engine.missing import Gap
from indices.catalogue import FIRST_MONTHS, next_base
from indices.models import Figure, Series


class Wanted(NamedTuple):
    gap: Gap
    series: Series
    new_base: str  # Set if these months lie past the series' end, and its publisher has a later base.


def wanted_figures(gaps: list[Gap]) -> list[Wanted]:
    series = Series.objects.in_bulk([int(gap.series) for gap in gaps])
    return [Wanted(gap, one, _new_base(one, gap)) for gap in gaps for one in [series[int(gap.series)]]]


def _new_base(series: Series, gap: Gap) -> str:
    base, month = next_base(series), gap.spans[-1].last.replace(day=1)
    if not base or base not in FIRST_MONTHS or month < FIRST_MONTHS[base]:
        return ""
    latest = Figure.objects.filter(series=series).order_by("at").values_list("at", flat=True).last()
    return base if latest and latest < month else ""

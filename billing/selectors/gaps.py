"""Missing figures, each with the series that lacks it."""

from typing import NamedTuple

from billing.engine.missing import Gap
from contracts.selectors.fitting_series import has_ended
from indices.catalogue import next_base
from indices.models import Series


class Wanted(NamedTuple):
    gap: Gap
    series: Series
    new_base: str  # Set if these months lie past the series' end, and its publisher has a later base.


def wanted_figures(gaps: list[Gap]) -> list[Wanted]:
    series = Series.objects.in_bulk([int(gap.series) for gap in gaps])
    return [Wanted(gap, one, _new_base(one, gap)) for gap in gaps for one in [series[int(gap.series)]]]


def _new_base(series: Series, gap: Gap) -> str:
    return (next_base(series) or "") if has_ended(series, gap.spans[-1].last) else ""

"""The monthly figures of a series that is made of others, as the engine finds them."""

from datetime import date
from typing import NamedTuple

from billing.engine.figures import Figure
from billing.engine.rates import Rates
from billing.selectors.series import SeriesCache
from common.periods import Span
from indices.models import Part, Series


class MonthOfMean(NamedTuple):
    month: date
    figure: Figure | None
    parts: list[Figure | None]


def months_of(mean: Series, parts: list[Part]) -> list[MonthOfMean]:
    """Newest first, over every month for which any part has a figure."""
    cache = SeriesCache()
    cache.load_series({mean.pk})
    series = cache.under([mean.pk], {})
    days = [day for one in series.values() for day in one.monthly or one.dated or {}]
    days += [one.confirmed_until for one in series.values() if one.confirmed_until]
    days += [day for one in series.values() for rate in one.fixed for day in (rate.first_day, rate.until)]
    rates, found = Rates(series, final_only=False), []
    for month in Span(min(days), max(days)).months()[::-1] if days else []:
        figure = rates.of_month(str(mean.pk), month)
        terms: list[Figure | None] = [term.figure for term in figure.terms or []] if figure else []
        terms = terms or [rates.of_month(str(part.series_id), month) for part in parts]
        found.append(MonthOfMean(month, figure, terms))
    return found

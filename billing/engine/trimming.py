"""Cutting a case down for sealing."""

from collections import defaultdict
from datetime import date

from billing.engine.case import Case, Series
from billing.engine.figures import never_final
from billing.engine.statement import Statement
from common.periods import DAY, Span


def trimmed(case: Case, statement: Statement) -> Case:
    """The same case, with each series only from the first figure that its statement uses to the last."""
    used: dict[str, list[date]] = defaultdict(list)
    for quote in statement.quotes():
        if not quote.until:
            used[quote.series].append(quote.at)
    series = {key: _within(one, used[key]) for key, one in case.series.items()}
    return case.model_copy(update={"series": series})


def _within(series: Series, days: list[date]) -> Series:
    window = Span(min(days, default=date.max), max(days, default=date.min))
    kept: dict[str, object] = {"sources": {at: s for at, s in series.sources.items() if window.holds(at)}}
    if series.monthly is not None:
        kept["monthly"] = {at: value for at, value in series.monthly.items() if window.holds(at)}
        kept["provisional"] = [at for at in series.provisional if window.holds(at)]
        if series.provisional:  # Said outright, since what is left of the series may seem to have ended.
            kept["stays_provisional"] = [at for at in never_final(series) if window.holds(at)]
    elif series.dated and series.confirmed_until:
        kept["dated"] = {at: value for at, value in series.dated.items() if window.holds(at)}
        # The last price kept is in force only until the first that is dropped.
        until = min([series.confirmed_until, *(at - DAY for at in series.dated if at > window.last)])
        kept["confirmed_until"] = until
        if series.unconfirmed:
            kept["unconfirmed"] = [
                one for one in series.unconfirmed if one.until >= window.first and one.first_day <= until
            ]
    return series.model_copy(update=kept)

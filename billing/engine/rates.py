"""Looking figures up in a case's series. An absent one is recorded, never replaced."""

from bisect import bisect_right
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from billing.engine.case import Series
from billing.engine.figures import Figure, Quote
from billing.engine.statement import Missing
from common.money import round_half_up
from common.periods import DAY, Span, joined, month_end, month_key, show_day

SHOWN_PLACES = 8  # Of a mean that is not rounded.
# Figures found for earlier cases. Only for cases in which one key is always the same series.
Known = dict[tuple[str, date, bool], Figure | None]


class Rates:
    def __init__(self, series: Mapping[str, Series], final_only: bool, known: Known | None = None) -> None:
        self._known = {} if known is None else known
        self.missing: set[Missing] = set()
        self._series = series
        self._final_only = final_only
        self._price_days = {key: sorted(one.dated) for key, one in series.items() if one.dated}
        self._unconfirmed = {
            key: joined(Span(stretch.first_day, stretch.until) for stretch in one.unconfirmed)
            for key, one in series.items()
            if one.unconfirmed
        }
        self._found: dict[tuple[object, ...], Figure | None] = {}

    def used(self) -> list[Quote]:
        """Every published figure that has been looked up, once."""
        found = {
            (q.series, q.at, bool(q.until)): q
            for figure in self._found.values()
            if figure
            for q in figure.quotes
        }
        return [found[key] for key in sorted(found)]

    def on(self, key: str, day: date) -> Figure | None:
        """That month's figure, or the price in force that day."""
        if (key, day) not in self._found:
            # A link is one contract's own; and each case must record for itself what it lacks.
            known = {} if self._series[key].continued_by else self._known
            asked = key, day, self._final_only
            self._found[key, day] = known[asked] = known.get(asked) or self._on(key, day)
        return self._found[key, day]

    def _on(self, key: str, day: date) -> Figure | None:
        quote = self._fixed(key, Span(day, day)) or self._published(key, day)
        if not quote:
            return None
        label = quote.label if quote.monthly or quote.until else f"price on {show_day(day)}"
        return Figure(value=quote.value, label=label, quotes=[quote])

    def mean(self, key: str, span: Span, places: int | None) -> Figure | None:
        if (key, span, places) not in self._found:
            self._found[key, span, places] = self._mean(key, span, places)
        return self._found[key, span, places]

    def _mean(self, key: str, span: Span, places: int | None) -> Figure | None:
        if self._series[key].dated is None:
            months = span.months()
            found = [self._fixed(key, Span(m, month_end(m))) or self._month(key, m) for m in months]
            span = Span(months[0], month_end(span.last))
        else:
            found = self._prices_over(key, span)
        quotes = [quote for quote in found if quote]
        if len(quotes) < len(found):
            return None
        mean = Fraction(sum(q.value * q.weight for q in quotes)) / sum(q.weight for q in quotes)
        value = round_half_up(mean, SHOWN_PLACES if places is None else places)
        if not value:
            self._nil(key, span.first)
            return None
        return Figure(value=value, label=f"mean of {span.label}", mean=True, places=places, quotes=quotes)

    def _prices_over(self, key: str, span: Span) -> list[Quote | None]:
        """Each run of days at one published price, as one quote."""
        runs: list[Quote | None] = []
        days = self._price_days.get(key, [])
        series = self._series[key]
        day = span.first
        while day <= span.last:
            quote = self._fixed(key, Span(day, day)) or self._price(key, day)
            last = day
            if quote:
                ends = [span.last, quote.until or series.confirmed_until or day]
                if not quote.until:
                    following = bisect_right(days, day)
                    starts = [*days[following : following + 1], *(rate.first_day for rate in series.fixed)]
                    starts += [stretch.first for stretch in self._unconfirmed.get(key, [])]
                    ends += [start - DAY for start in starts if start > day]
                last = min(ends)
                quote.weight = (last - day).days + 1
            runs.append(quote)
            day = last + DAY
        return runs

    def _published(self, key: str, day: date) -> Quote | None:
        return (
            self._month(key, day.replace(day=1)) if self._series[key].dated is None else self._price(key, day)
        )

    def _fixed(self, key: str, span: Span) -> Quote | None:
        for rate in self._series[key].fixed:
            if rate.first_day <= span.first and span.last <= rate.until:
                return Quote(
                    series=key,
                    at=rate.first_day,
                    until=rate.until,
                    monthly=self._series[key].dated is None,
                    published=rate.value,
                    value=rate.value,
                    source=rate.source,
                )
        return None

    def _month(self, key: str, month: date) -> Quote | None:
        series = self._series[key]
        if (link := series.continued_by) and month >= link.first_month:
            if quote := self._month(link.series, month):
                quote.value = round_half_up(Fraction(quote.value) * Fraction(link.factor))
                quote.factors = [*quote.factors, link.factor]
                if not quote.value:
                    self._nil(key, month)
                    return None
            return quote
        value = (series.monthly or {}).get(month)
        provisional = month in series.provisional
        if value is None or (provisional and self._final_only):
            self.missing.add(
                Missing(series=key, at=month_key(month), why="provisional" if value else "absent")
            )
            return None
        source = series.sources.get(month)
        return Quote(
            series=key,
            at=month,
            monthly=True,
            published=value,
            value=value,
            provisional=provisional,
            source=source,
        )

    def _nil(self, key: str, day: date) -> None:
        """A figure is never zero, and nothing could be divided by it."""
        at = month_key(day) if self._series[key].dated is None else day.isoformat()
        self.missing.add(Missing(series=key, at=at, why="nil"))

    def _is_confirmed(self, key: str, day: date) -> bool:
        until, stretches = self._series[key].confirmed_until, self._unconfirmed.get(key, [])
        begun = bisect_right(stretches, Span(day, date.max))
        return bool(until and day <= until and not (begun and stretches[begun - 1].holds(day)))

    def _price(self, key: str, day: date) -> Quote | None:
        series, days = self._series[key], self._price_days.get(key, [])
        position = bisect_right(days, day)
        if not (position and series.dated and self._is_confirmed(key, day)):
            self.missing.add(
                Missing(series=key, at=day.isoformat(), why="unconfirmed" if position else "absent")
            )
            return None
        since = days[position - 1]
        value = series.dated[since]
        return Quote(
            series=key,
            at=since,
            monthly=False,
            published=value,
            value=value,
            source=series.sources.get(since),
        )

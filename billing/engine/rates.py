"""Looking figures up in a case's series. An absent one is recorded, never replaced."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from datetime import date
from fractions import Fraction

from billing.engine.case import Series
from billing.engine.figures import Figure, Quote, Term
from billing.engine.statement import Missing
from common.money import ZERO, round_half_up
from common.periods import DAY, Span, joined, month_end, month_key, month_of, show_day, show_month

SHOWN_PLACES = 8  # Of a mean that is not rounded.
PART_PLACES = 2  # Of a series that is made of others, as of a linked one.
# Figures found for earlier cases. Only for cases in which one key is always the same series.
Known = dict[tuple[str, date, bool], Figure | None]


def series_under(series: Mapping[str, Series], key: str) -> list[str]:
    """A series, and all whose figures it may take: its parts, and its or their successors."""
    one = series[key]
    onward = [*one.parts, *([one.continued_by.series] if one.continued_by else [])]
    return list(dict.fromkeys([key, *(under for part in onward for under in series_under(series, part))]))


def is_dated(series: Mapping[str, Series], key: str) -> bool:
    return any(series[under].dated is not None for under in series_under(series, key))


class Rates:
    def __init__(
        self,
        series: Mapping[str, Series],
        final_only: bool,
        known: Known | None = None,
        month_places: int | None = None,
    ) -> None:
        self._month_places = month_places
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
            series = self._series[key]
            known = {} if series.continued_by or series.mean_of else self._known
            asked = key, day, self._final_only
            self._found[key, day] = known[asked] = known.get(asked) or self._on(key, day)
        return self._found[key, day]

    def _on(self, key: str, day: date) -> Figure | None:
        if self._series[key].mean_of:
            label = f"price on {show_day(day)}" if is_dated(self._series, key) else show_month(day)
            return self._of_parts(key, lambda part: self.on(part, day), label, PART_PLACES, day)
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
        if self._month_places is None and not self._series[key].mean_of:
            return self._of_quotes(key, span, places)
        if self._month_places is None and is_dated(self._series, key):
            label = f"mean of {span.label}"
            return self._of_parts(
                key, lambda part: self.mean(part, span, PART_PLACES), label, places, span.first
            )
        months = span.months()
        found = [self.of_month(key, month) for month in months]
        if len(found) == 1 and (places is None or places >= self._places_of_a_month):
            return found[0]
        terms = [
            Term(name=show_month(month), figure=figure) if figure else None
            for month, figure in zip(months, found, strict=True)
        ]
        label = f"mean of {Span(months[0], month_end(span.last)).label}"
        return self._of_terms(key, terms, label, places, span.first)

    @property
    def _places_of_a_month(self) -> int:
        return PART_PLACES if self._month_places is None else self._month_places

    def of_month(self, key: str, month: date) -> Figure | None:
        series, places, label = self._series[key], self._places_of_a_month, show_month(month)
        if series.mean_of:
            return self._of_parts(key, lambda part: self.of_month(part, month), label, places, month)
        if series.dated is not None:
            return self._of_quotes(key, month_of(month), places)
        if not (quote := self._fixed(key, month_of(month)) or self._month(key, month)):
            return None
        if self._month_places is None or round_half_up(quote.value, places) == quote.value:
            return Figure(value=quote.value, label=quote.label, quotes=[quote])
        return self._of_quotes(key, month_of(month), places)

    def _of_parts(
        self, key: str, figure_of: Callable[[str], Figure | None], label: str, places: int | None, day: date
    ) -> Figure | None:
        terms = [
            Term(name=self._series[part].name or part, series=part, weight=weight, figure=figure)
            if (figure := figure_of(part))
            else None
            for part, weight in self._series[key].parts.items()
        ]
        return self._of_terms(key, terms, label, places, day)

    def _of_terms(
        self,
        key: str,
        found: list[Term | None],
        label: str,
        places: int | None,
        day: date,
    ) -> Figure | None:
        terms = [term for term in found if term]
        if len(terms) < len(found):
            return None
        return self._rounded(key, Figure(value=ZERO, label=label, mean=True, places=places, terms=terms), day)

    def _rounded(self, key: str, mean: Figure, day: date) -> Figure | None:
        places = SHOWN_PLACES if mean.places is None else mean.places
        mean.value = round_half_up(Fraction(mean.sum) / Fraction(mean.count), places)
        return mean if mean.value else self._nil(key, day)

    def _of_quotes(self, key: str, span: Span, places: int | None) -> Figure | None:
        if self._series[key].dated is None:
            months = span.months()
            found = [self._fixed(key, Span(m, month_end(m))) or self._month(key, m) for m in months]
            span = Span(months[0], month_end(span.last))
        else:
            found = self._prices_over(key, span)
        quotes = [quote for quote in found if quote]
        if len(quotes) < len(found):
            return None
        mean = Figure(value=ZERO, label=f"mean of {span.label}", mean=True, places=places, quotes=quotes)
        return self._rounded(key, mean, span.first)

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

    def _nil(self, key: str, day: date) -> Figure | None:
        """A figure is never zero, and nothing could be divided by it."""
        at = month_key(day) if self._series[key].dated is None else day.isoformat()
        self.missing.add(Missing(series=key, at=at, why="nil"))
        return None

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

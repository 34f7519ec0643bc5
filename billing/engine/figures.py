"""A base or current figure, with the published figures that it comes from."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from pydantic import BaseModel, Field, field_serializer

from billing.engine.case import Series, Source
from common.money import ZERO, grouped, plain
from common.periods import Span, add_months, show_day, show_month, without

LAST_ISSUE_MONTHS = 2  # Provisional in the last issue on a base, as in any other.


def never_final(series: Series) -> list[date]:
    """Provisional months that no later issue will carry, because their base was discontinued.

    Where the case does not list them, they are the last ones of a series that stops just before its link.
    """
    if series.stays_provisional is not None:
        return series.stays_provisional
    link, months = series.continued_by, sorted(series.monthly or {})
    if not (link and months and months[-1] == add_months(link.first_month, -1)):
        return []
    return [month for month in months[-LAST_ISSUE_MONTHS:] if month in series.provisional]


def confirmed_in(series: Series) -> list[Span]:
    """The days for which a dated series is known."""
    if not (until := series.confirmed_until):
        return []
    whole = Span(min([until, *(series.dated or {})]), until)
    return without(whole, [Span(stretch.first_day, stretch.until) for stretch in series.unconfirmed])


class Quote(BaseModel):
    """One published figure."""

    series: str  # After a change of base, the successor.
    at: date  # The month's first day, or the day from which the price is in force.
    until: date | None = None  # For a rate fixed for a period.
    monthly: bool
    published: Decimal
    factors: list[Decimal] = Field(default_factory=list)  # Linking factors, in the order applied.
    value: Decimal
    weight: int = 1  # Days in force, in a mean of prices.
    provisional: bool = False
    source: Source | None = None

    @property
    def label(self) -> str:
        if self.until:
            return f"fixed for {Span(self.at, self.until).label}"
        return show_month(self.at) if self.monthly else f"from {show_day(self.at)}"

    @property
    def linking(self) -> str:
        return " × ".join(map(grouped, [self.published, *self.factors])) if self.factors else ""


def without_repeats(quotes: Iterable[Quote]) -> list[Quote]:
    """A daily list repeats its price: keep each change."""

    def price(quote: Quote) -> tuple[object, ...]:
        return quote.series, quote.value, quote.source, (quote.monthly or quote.until) and quote.at

    return [next(run) for _price, run in groupby(quotes, key=price)]


class Term(BaseModel):
    """One of the figures of which another is the mean."""

    name: str  # A series', or a month's.
    series: str | None = None  # The part's id. None for a month.
    weight: Decimal = Decimal(1)
    figure: "Figure"


class Figure(BaseModel):
    value: Decimal  # For a mean that is not rounded, only its first places: compute with `exact`.
    label: str  # "Apr 2024", "mean of Apr–Jun 2024", "rate in the estimate"
    mean: bool = False
    places: int | None = None  # To which a mean was rounded.
    quotes: list[Quote] = []  # With those of its terms.
    terms: list[Term] | None = None  # It is the mean of these, and not of its quotes.

    def model_post_init(self, _context: object) -> None:
        if self.terms:
            self.quotes = [quote for term in self.terms for quote in term.figure.quotes]

    @field_serializer("quotes")
    def _each_quote_once(self, quotes: list[Quote]) -> list[Quote]:
        """A quarter of four cities' daily prices is 360 quotes, which its terms already hold."""
        return [] if self.terms else quotes

    @property
    def weighted(self) -> bool:
        return any(term.weight != 1 for term in self.terms or [])

    @property
    def changes(self) -> list[Quote]:
        return without_repeats(self.quotes)

    @property
    def count(self) -> Decimal:
        return sum((Decimal(one.weight) for one in self.terms or self.quotes), ZERO)

    @property
    def sum(self) -> Decimal:
        if self.terms:
            return sum((term.figure.value * term.weight for term in self.terms), ZERO)
        return sum((quote.value * quote.weight for quote in self.quotes), ZERO)

    def means(self, series: str) -> Iterator[tuple[str, "Figure"]]:
        """Every mean that goes into this figure of a series, innermost first, each with its series' id."""
        for term in self.terms or []:
            yield from term.figure.means(term.series or series)
        if self.mean:
            yield series, self

    @cached_property
    def exact(self) -> Fraction:
        return (
            Fraction(self.sum) / Fraction(self.count)
            if self.mean and self.places is None
            else Fraction(self.value)
        )

    @property
    def provisional(self) -> bool:
        return any(quote.provisional for quote in self.quotes)

    @property
    def shown(self) -> str:
        """Exactly the number used: a mean that does not terminate is shown as a division."""
        return (
            grouped(self.value)
            if self.exact == self.value
            else f"({grouped(self.sum)} / {plain(self.count)})"
        )

    @property
    def working(self) -> str:
        """How a mean was reached."""
        if not self.mean:
            return ""
        if self.terms:
            weighted = self.weighted
            terms = [grouped(t.figure.value) + f" × {plain(t.weight)}" * weighted for t in self.terms]
        elif self.quotes[0].monthly:
            terms = [grouped(quote.value) for quote in self.quotes]
        else:
            runs = groupby(self.quotes, key=lambda quote: quote.value)
            terms = [f"{grouped(value)} × {sum(quote.weight for quote in run)}" for value, run in runs]
        return f"({' + '.join(terms)}) / {plain(self.count)}"

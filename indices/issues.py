"""A publication's figures in memory, before they are stored or after they are unpacked."""

import hashlib
import zlib
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from operator import add
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.money import plain
from common.periods import Span, add_months, joined
from indices.models import Series, Source

PROVISIONAL_MONTHS = 2
WPI_RELEASE_DAY = 14


class When(NamedTuple):
    at: date  # A month's first day, or the day a price takes effect.
    until: date | None = None  # Only for a rate fixed for a period.


class Quote(NamedTuple):
    value: Decimal
    provisional: bool = False


Quotes = dict[When, Quote]
# A WPI file has 145,000 figures but only 170 months and 3,000 values: sharing them keeps it small and quick.
when_of = lru_cache(maxsize=8192)(When)
quote_of = lru_cache(maxsize=16384)(Quote)


@dataclass
class Listed:
    """One series' figures in an issue. The series is unsaved if it is new."""

    series: Series
    quotes: Quotes = field(default_factory=dict)


@dataclass
class Issue:
    source: str
    publisher: str
    reference: str
    dated: date | None = None
    listed: dict[tuple[str, str, str], Listed] = field(default_factory=dict)  # By each series' identity.
    confirmed_until: date | None = None  # For dated prices: the last one holds up to this day.
    whole: bool = False  # A WPI file, whose place among the others its latest month fixes.
    # It lists every change from its first price on. None: it does, if `confirmed_until` is given.
    complete: bool | None = None

    def days_confirmed(self, quotes: Quotes, today: date) -> list[Span]:
        """A price is known on its own day. Any other day is known only if whoever enters it says so."""
        days = sorted(when.at for when in quotes if when.at <= (self.confirmed_until or today))
        if not days:
            return []
        complete = bool(self.confirmed_until) if self.complete is None else self.complete
        held = Span(days[0] if complete else days[-1], self.confirmed_until or days[-1])
        return joined([*(Span(day, day) for day in days), held])

    def quotes_for(self, series: Series) -> Quotes:
        if series.identity not in self.listed:
            self.listed[series.identity] = Listed(series)
        return self.listed[series.identity].quotes

    @property
    def latest(self) -> date:
        return max(when.at for when in set[When]().union(*(one.quotes for one in self.listed.values())))


def check_value(value: Decimal) -> Decimal:
    """Raises ValueError for what can be no published figure."""
    if not value.is_finite() or value <= 0:
        raise ValueError(_("A figure must be more than zero."))
    if value >= 10**9:
        raise ValueError(_("This is too large to be a rate or an index."))
    if value != round(value, 6):
        raise ValueError(_("A figure may have six decimal places at most."))
    return value


def place_in_time(issue: Issue) -> date:
    """The day that ranks a publication among the others: the figure of the latest one stands.

    It is the date that the publication bears, or else the earliest that its figures allow. A WPI file goes
    by its latest month alone, so that no date typed for it can roll figures back. A typed provisional WPI
    figure ranks no later than the last issue that could have carried it, so that the final one replaces it.
    """
    if issue.source == Source.WPI:
        if issue.whole or not issue.dated:
            return _wpi_release(issue.latest)
        open_months = [w.at for one in issue.listed.values() for w, q in one.quotes.items() if q.provisional]
        if open_months:
            return min(issue.dated, _wpi_release(add_months(max(open_months), PROVISIONAL_MONTHS - 1)))
    if issue.dated:
        return issue.dated
    return add_months(issue.latest, 1) if issue.source == Source.CPI_IW else issue.latest


def _wpi_release(month: date) -> date:
    return add_months(month, 1).replace(day=WPI_RELEASE_DAY)


def pack(quotes: Quotes) -> bytes:
    return zlib.compress(_text(quotes), 1)


def unpack(packed: bytes | memoryview) -> Quotes:
    pairs = (line.split("=") for line in zlib.decompress(packed).decode().splitlines())
    return {_read_when(when): _read_quote(quote) for when, quote in pairs}


def digest(issue: Issue) -> str:
    """The same for the same figures, whatever file they came in."""
    sha = hashlib.sha256()
    for identity in sorted(issue.listed):
        sha.update(repr(tuple(map(str, identity))).encode() + _text(issue.listed[identity].quotes))
    return sha.hexdigest()


def _text(quotes: Quotes) -> bytes:
    """A line for each figure: "2026-03-01=161.2P", or "2024-05-04/2024-06-30=5200"."""
    lines = map(add, map(_write_when, quotes), map(_write_quote, quotes.values()))
    return "\n".join(sorted(lines)).encode()


@lru_cache(maxsize=8192)
def _write_when(when: When) -> str:
    return "/".join(day.isoformat() for day in when if day)


@lru_cache(maxsize=16384)
def _write_quote(quote: Quote) -> str:
    return f"={plain(quote.value)}{'P' if quote.provisional else ''}"


@lru_cache(maxsize=8192)
def _read_when(text: str) -> When:
    return When(*map(date.fromisoformat, text.split("/")))


@lru_cache(maxsize=16384)
def _read_quote(text: str) -> Quote:
    return Quote(Decimal(text.removesuffix("P")), text.endswith("P"))

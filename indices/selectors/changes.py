"""What an issue would change, were it stored now."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from django.core.exceptions import EmptyResultSet, ValidationError
from django.db import connection
from django.db.models import IntegerField, Q, QuerySet, Sum, TextField
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from common.fields import ExactField
from common.periods import Span
from indices.issues import (
    Issue,
    Listed,
    Quote,
    Quotes,
    When,
    digest,
    place_in_time,
    unpack,
    when_of,
)
from indices.models import Figure, Listing, Publication, Series
from indices.selectors.figures import confirmed_stretches

SERIES_A_BATCH = 100
RANK = ("publication__issued_on", "publication_id")


class Revision(NamedTuple):
    when: When
    was: Quote
    now: Quote


@dataclass
class SeriesChange:
    series: Series
    quotes: Quotes  # All that the issue gives.
    before: Quotes  # What stands today.
    rows: Quotes = field(default_factory=dict)  # What differs from the publications that rank before it.
    stretches: list[Span] = field(default_factory=list)  # For a dated price: those confirmed so far.
    new: list[When] = field(default_factory=list)
    revised: list[Revision] = field(default_factory=list)
    restated: list[Revision] = field(default_factory=list)  # The same value, now final (or provisional).
    overtaken: int = 0  # Figures that differ from that of a later publication. The later figure is used.

    @property
    def confirmed(self) -> date | None:
        return self.stretches[-1].last if self.stretches else None

    def final_figures_changed(self) -> list[Revision]:
        """Also those that a new figure displaces, and those made provisional, and so free to change."""
        found = [one for one in (*self.revised, *self.restated) if not one.was.provisional]
        for when in self.new if self.before else ():
            now, displaced = self.quotes[when], []
            if when.until:
                displaced = [When(month) for month in Span(when.at, when.until).months()]
                displaced += [
                    old for old in self.before if old.until and old.at <= when.until and when.at <= old.until
                ]
            elif any(span.first <= when.at <= span.last for span in self.stretches):
                displaced = sorted(old for old in self.before if not old.until and old.at < when.at)[-1:]
            stood = [(old, self.before[old]) for old in displaced if old in self.before]
            found += [
                Revision(old if when.until else when, was, now)
                for old, was in stood
                if not was.provisional and was.value != now.value
            ]
        return found

    def days_affected(self) -> list[date]:
        """The months or days that were priced at one figure, and now would be at another."""
        days = [revision.when.at for revision in self.revised]
        if not self.before:
            return days
        for when in self.new:
            if when.until:  # A fixed rate displaces the monthly ones.
                days += [month for month in Span(when.at, when.until).months() if When(month) in self.before]
            elif self.series.is_dated and self.confirmed and when.at <= self.confirmed:  # Back-dated.
                days.append(when.at)
        return sorted(set(days))


@dataclass
class Change:
    issue: Issue
    issued_on: date
    digest: str
    series: list[SeriesChange] = field(default_factory=list)
    repeats: Publication | None = None  # Storing it would change nothing: this is the same publication.

    @property
    def counts(self) -> dict[str, int]:
        return {
            "new": sum(len(one.new) for one in self.series),
            "revised": sum(len(one.revised) for one in self.series),
            "finalised": sum(not r.now.provisional for one in self.series for r in one.restated),
            "overtaken": sum(one.overtaken for one in self.series),
        }


def compare(issue: Issue, *, sha256: str = "") -> Change:
    """Also swaps each of the issue's series for its stored self, where there is one."""
    _match_stored_series(issue)
    if mean := next((one.series for one in issue.listed.values() if one.series.is_mean), None):
        raise ValidationError(_("“%s” is worked out from its parts. Enter their figures instead.") % mean)
    change = Change(issue, place_in_time(issue), digest(issue))
    same = Publication.objects.filter(digest=change.digest, withdrawal=None)
    # Under a later date, the same figures are a new publication: it may undo a revision made in between.
    again = Q(issued_on=change.issued_on)
    if not issue.dated or issue.whole:
        again = Q()
    elif sha256:
        again |= Q(file__sha256=sha256)
    change.repeats = same.filter(again).last()
    if change.repeats and (sha256 or not _has_followers(change.repeats)):
        change.series = [SeriesChange(one.series, one.quotes, {}) for one in issue.listed.values()]
        return change
    change.repeats = None
    listed = list(issue.listed.values())
    for start in range(0, len(listed), SERIES_A_BATCH):
        change.series += _compare_batch(listed[start : start + SERIES_A_BATCH], change.issued_on)
    return change


def rates_stamp(series_ids: Iterable[int] | None = None) -> int:
    """A number that goes up whenever a figure or a confirmation of these series (or of any) changes."""
    series = Series.objects.all() if series_ids is None else Series.objects.filter(pk__in=series_ids)
    return series.aggregate(total=Sum("stamp"))["total"] or 0


def _has_followers(publication: Publication) -> bool:
    """Typing a figure again, after a correction of the same date, is a further correction."""
    return Listing.objects.filter(
        series__in=publication.listings.values("series"),
        publication__issued_on=publication.issued_on,
        publication__gt=publication,
        publication__withdrawal=None,
    ).exists()


def _match_stored_series(issue: Issue) -> None:
    sources, bases, _codes = map(set, zip(*issue.listed, strict=True))
    for stored in Series.objects.filter(source__in=sources, base__in=bases):
        listed = issue.listed.get(stored.identity)
        if listed is None or listed.series.pk == stored.pk:
            continue
        if stored.office_id or stored.frequency != listed.series.frequency:
            raise ValidationError(_("The code of “%s” belongs to another kind of series.") % listed.series)
        if stored.unit != listed.series.unit:
            raise ValidationError(
                _("“%(series)s” is kept in %(kept)s, but these figures are in %(given)s.")
                % {
                    "series": stored,
                    "kept": stored.get_unit_display(),
                    "given": listed.series.get_unit_display(),
                }
            )
        listed.series = stored


def _compare_batch(batch: list[Listed], issued_on: date) -> Iterator[SeriesChange]:
    ids = [one.series.pk for one in batch if one.series.pk]
    earlier: dict[int | None, Quotes] = {one.series.pk: {} for one in batch}
    later: dict[int | None, Quotes] = {one.series.pk: {} for one in batch}
    live = Q(series__in=ids, publication__withdrawal=None)
    after = Q(publication__issued_on__gt=issued_on)
    _gather(Figure.objects.filter(live & ~after), earlier)
    _gather(Figure.objects.filter(live & after), later)
    for series, packed in (
        Listing.objects.filter(live & after).order_by(*RANK).values_list("series", "packed")
    ):
        later[series] |= unpack(packed)
    confirmed = confirmed_stretches(ids)
    for one in batch:
        change = _compare_series(one, earlier[one.series.pk], later[one.series.pk])
        change.stretches = confirmed.get(one.series.pk, [])
        yield change


def _gather(figures: QuerySet[Figure], into: dict[int | None, Quotes]) -> None:
    """Reads the columns as stored, and converts each distinct one once: the ORM would take seconds."""
    when = cache(lambda *days: when_of(*(day and date.fromisoformat(day) for day in days)))
    quote = cache(lambda units, flag: Quote(Decimal(units) / 10**ExactField.places, bool(flag)))
    days = (Cast(name, TextField()) for name in ("at", "until"))
    rows = figures.order_by(*RANK).values_list("series", *days, "value", Cast("provisional", IntegerField()))
    with connection.cursor() as cursor, suppress(EmptyResultSet):
        cursor.execute(*rows.query.sql_with_params())
        for series, at, until, units, provisional in cursor.fetchall():
            into[series][when(at, until)] = quote(units, provisional)


def _compare_series(listed: Listed, earlier: Quotes, later: Quotes) -> SeriesChange:
    change = SeriesChange(listed.series, listed.quotes, earlier | later)
    if not change.before:
        change.rows, change.new = dict(listed.quotes), list(listed.quotes)
        return change
    for when, now in listed.quotes.items():
        was = earlier.get(when)
        if was != now:
            change.rows[when] = now
        if when in later:
            change.overtaken += later[when].value != now.value
        elif was is None:
            change.new.append(when)
        elif was != now:
            (change.restated if was.value == now.value else change.revised).append(Revision(when, was, now))
    return change

"""Writing figures. The callers check who is asking, and hold the transaction and the lock.

One rule is kept: with the publications in order, one has a Figure row wherever it differs from those before
it. The last row is then the figure that stands, and names the publication that first gave it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache, partial
from itertools import chain, islice

from django.db import connection
from django.db.models import F, Q
from django.utils import timezone

from accounts import audit
from accounts.models import User
from common.models import Attachment
from indices.issues import Quotes, When, pack, unpack
from indices.models import Confirmation, Figure, Listing, Publication, Series
from indices.resources import FigureResource
from indices.selectors.changes import Change

RATES_LOCK = 0x5241_5445
SMALL_TABLE = 500  # Figures. So many take a tenth of a second through the resource.
ROWS_A_STATEMENT = 160  # Within the 999 parameters that any SQLite takes.
Rows = Iterable[tuple[int, int, Quotes]]  # Publication, series, figures.


def lock_rates() -> None:
    """One change of figures at a time, until the transaction ends. SQLite has one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [RATES_LOCK])


def store(change: Change, *, by: User | None, file: Attachment | None) -> Publication:
    issue = change.issue
    Series.objects.bulk_create([one.series for one in change.series if one.series.pk is None])
    publication = Publication.objects.create(
        source=issue.source,
        publisher=issue.publisher,
        reference=issue.reference,
        issued_on=change.issued_on,
        dated=issue.dated,
        digest=change.digest,
        file=file,
        entered_by=by,
        office_id=change.series[0].series.office_id,
    )
    Listing.objects.bulk_create(
        Listing(
            publication=publication,
            series=one.series,
            count=len(one.quotes),
            first=min(when.at for when in one.quotes),
            last=max(when.at for when in one.quotes),
            packed=pack(one.quotes),
        )
        for one in change.series
    )
    _save_figures(publication, change)
    restore_repeats(publication, {one.series.pk: one.rows for one in change.series if one.rows})
    Confirmation.objects.bulk_create(
        Confirmation(series=one.series, first=first, until=until, publication=publication, by=by)
        for one in change.series
        if one.series.is_dated
        for first, until in issue.days_confirmed(one.quotes, timezone.localdate())
    )
    stamp([one.series.pk for one in change.series if one.rows or one.series.is_dated])
    changes = [(f"{name} figures", "", count) for name, count in change.counts.items() if count]
    audit.log(publication, "entered", by=by, office=publication.office, changes=changes)
    return publication


def known_until(quotes: Quotes) -> date:
    """The last day of a price list. Nobody can vouch beyond today."""
    return min(max(when.at for when in quotes), timezone.localdate())


def restore_repeats(publication: Publication, touched: dict[int, Quotes] | dict[int, set[When]]) -> None:
    """Where a publication has just come or gone, give the next one that lists each figure a row for it."""
    day = publication.issued_on
    after = Q(issued_on__gt=day) | Q(issued_on=day, pk__gt=publication.pk)
    later = Publication.objects.filter(after, withdrawal=None).order_by("issued_on", "pk")
    later = later.filter(pk__in=Listing.objects.filter(series__in=list(touched)).values("publication"))
    pending = {series: set(whens) for series, whens in touched.items()} if later else {}
    for follower in later:
        if not pending:
            break
        stored = whens_with_rows(follower)
        missing = []
        for series, packed in follower.listings.filter(series__in=list(pending)).values_list(
            "series", "packed"
        ):
            quotes = unpack(packed)
            lacking = pending[series] - stored[series]
            missing.append((follower.pk, series, {w: quote for w, quote in quotes.items() if w in lacking}))
            pending[series] -= quotes.keys()
        _insert_figures(missing)
        pending = {series: whens for series, whens in pending.items() if whens}


def whens_with_rows(publication: Publication) -> dict[int, set[When]]:
    found: dict[int, set[When]] = defaultdict(set)
    shared = cache(When)
    for series, at, until in publication.figures.values_list("series", "at", "until").iterator():
        found[series].add(shared(at, until))
    return found


def stamp(series_ids: Iterable[int]) -> None:
    Series.objects.filter(pk__in=series_ids).update(stamp=F("stamp") + 1)


def _save_figures(publication: Publication, change: Change) -> None:
    if sum(len(one.rows) for one in change.series) > SMALL_TABLE:
        return _insert_figures((publication.pk, one.series.pk, one.rows) for one in change.series)
    figures = [
        Figure(publication=publication, series=one.series, **when._asdict(), **quote._asdict())
        for one in change.series
        for when, quote in one.rows.items()
    ]
    FigureResource().save_all(figures, lambda number: str(figures[number]))


def _insert_figures(rows: Rows) -> None:
    """Past the ORM, which is far too slow for a WPI file's 145,000 rows."""
    table = f"{Figure._meta.db_table} (publication_id, series_id, at, until, value, provisional)"
    tuples = _as_tuples(rows)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in tuples:
                    copy.write_row(row)
        else:
            while batch := list(islice(tuples, ROWS_A_STATEMENT)):
                marks = ", ".join(["(%s, %s, %s, %s, %s, %s)"] * len(batch))
                cursor.execute(f"INSERT INTO {table} VALUES {marks}", list(chain.from_iterable(batch)))


def _as_tuples(rows: Rows) -> Iterator[tuple[int, int, str | None, str | None, int, bool]]:
    day = cache(lambda value: value.isoformat() if value else None)
    units = cache(partial(Figure._meta.get_field("value").get_db_prep_value, connection=connection))
    for publication, series, quotes in rows:
        for (at, until), (value, provisional) in quotes.items():
            yield publication, series, day(at), day(until), units(value), provisional

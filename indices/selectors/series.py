from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Max, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.selectors import visible_offices
from indices.catalogue import WPI_ITEMS
from indices.models import Confirmation, Figure, Listing, Publication, Series, Source
from indices.sources import ALL_COMMODITIES, WPI_BASES


def visible_series(user: User) -> QuerySet[Series]:
    return Series.objects.filter(Q(office=None) | Q(office__in=visible_offices(user)))


def visible_publications(user: User) -> QuerySet[Publication]:
    return Publication.objects.filter(Q(office=None) | Q(office__in=visible_offices(user)))


def series_by_code(code: str, *, base: str = "", source: str = "") -> Series:
    """The one shared series with that code. Raises ValidationError if there is none, or several."""
    narrowed = {name: value for name, value in (("base", base), ("source", source)) if value}
    if (base, code) == (WPI_BASES[0], ALL_COMMODITIES):
        code = "all"  # The publisher's code, for what the catalogue keeps under its own.
    found = list(Series.objects.filter(code=code, office=None, **narrowed).order_by("source", "base"))
    if not found:
        raise ValidationError(
            _("No series has the code %s.") % code + (_(" (Base %s.)") % base if base else "")
        )
    if len(found) > 1:
        names = "; ".join(map(str, found))
        raise ValidationError(_("Give the base or the source as well. That code could be: %s.") % names)
    return found[0]


def with_latest(series: QuerySet[Series]) -> QuerySet[Series]:
    """Adds `latest_at`, `latest_value`, `latest_provisional` and `confirmed_until`."""
    live = Q(series=OuterRef("pk"), publication__withdrawal=None)
    latest = Figure.objects.filter(live, until=None).order_by(
        "-at", "-publication__issued_on", "-publication_id"
    )
    confirmed = Confirmation.objects.in_force().filter(series=OuterRef("pk")).order_by("-until")
    return series.annotate(
        latest_at=Subquery(latest.values("at")[:1]),
        latest_value=Subquery(latest.values("value")[:1]),
        latest_provisional=Subquery(latest.values("provisional")[:1]),
        confirmed_until=Subquery(confirmed.values("until")[:1]),
    )


def latest_by_source() -> dict[str, date]:
    """The newest month or day that each source has a figure for."""
    listings = Listing.objects.filter(publication__withdrawal=None, series__office=None)
    return dict(listings.values_list("series__source").annotate(Max("last")))


def everyday_series(source: str) -> QuerySet[Series]:
    """A source's published series. Of the WPI's thousands, those that clauses name, and the oldest base."""
    series = Series.objects.filter(source=source, office=None, is_mean=False)
    if source != Source.WPI:
        return series.order_by("-base", Lower("name"))
    return series.filter(named_by_clauses() | Q(base=WPI_BASES[0])).order_by("-base", "code")


def named_by_clauses() -> Q:
    """The catalogue's WPI series."""
    return Q.create(
        [Q(base=base, code=code) for item in WPI_ITEMS for base, (code, _name) in item.on_base.items()], Q.OR
    )

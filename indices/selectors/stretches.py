"""The days of a dated series, price by price."""

from bisect import bisect_right
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils import timezone

from common.periods import DAY, Span, without
from indices.models import Confirmation, Series
from indices.selectors.figures import SeriesFigures


class Stretch(NamedTuple):
    """Days at one price."""

    span: Span
    price: Decimal
    since: date
    publication_id: int


def stretches_in(span: Span, in_force: SeriesFigures) -> list[Stretch]:
    """Days before the first price are left out."""
    days, found = sorted(in_force.figures), []
    for place in range(max(bisect_right(days, span.first) - 1, 0), bisect_right(days, span.last)):
        since, figure = days[place], in_force.figures[days[place]]
        last = min([span.last, *(following - DAY for following in days[place + 1 : place + 2])])
        found.append(Stretch(Span(max(since, span.first), last), figure.value, since, figure.publication_id))
    return found


def unconfirmed_days(in_force: SeriesFigures, until: date | None = None) -> list[Span]:
    """From the first price up to a day, or to today."""
    if not in_force.figures:
        return []
    return without(Span(min(in_force.figures), until or timezone.localdate()), in_force.confirmed)


def confirmations_of(series: Series) -> list[Confirmation]:
    """Newest first, withdrawn ones too. A price's own day goes without saying."""
    related = ("by", "withdrawal__by", "publication__withdrawal")
    return [
        one
        for one in series.confirmations.select_related(*related).order_by("-pk")
        if one.first != one.until or one.checked_in or hasattr(one, "withdrawal")
    ]

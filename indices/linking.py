"""The factors by which a series on a new base could continue one on the old."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.money import ZERO, grouped, round_half_up, rounded_product
from common.periods import DAY, Span, add_months, month_end, show_month
from indices.catalogue import official_factor
from indices.models import Series
from indices.source_file import EVERY_BASE

PLACES = 4
MONTHS = 12
# The year over which the publisher worked out its own factors, by the new base.
LINKING_YEARS = {
    base.name: Span(first, add_months(first, MONTHS) - DAY)
    for _source, base in EVERY_BASE
    if (first := base.linking_year_from)
}
GROUPS = {
    "all": "the whole index",
    "primary": "primary articles",
    "fuel": "fuel and power",
    "manufactured": "manufactured products",
}

Figures = Mapping[date, Decimal]


class Factor(NamedTuple):
    key: str
    label: str
    value: Decimal
    working: str


def factors_for(old: Series, new: Series, olds: Figures, news: Figures, first_month: date) -> list[Factor]:
    found = []
    if official := official_factor(old, new.base):
        working = _("Published for %s.") % GROUPS[official.group]
        found.append(Factor("official", _("The official factor"), official.factor, working))
    both = sorted(olds.keys() & news.keys())
    if both:
        year = LINKING_YEARS[new.base].months() if new.base in LINKING_YEARS else []
        months = year if year and set(year) <= set(both) else both[-MONTHS:]
        was, now = (_geometric_mean([figures[month] for month in months]) for figures in (olds, news))
        working = _("%(ratio)s: the geometric means of %(count)s months, %(span)s.") % {
            "ratio": f"{grouped(was)} / {grouped(now)}",
            "count": len(months),
            "span": Span(months[0], month_end(months[-1])).label,
        }
        found.append(Factor("own", _("The item's own ratio"), _ratio(was, now), working))
    if joint := max((month for month in both if month < first_month), default=None):
        working = _("%(ratio)s: the two figures of %(month)s.") % {
            "ratio": f"{grouped(olds[joint])} / {grouped(news[joint])}",
            "month": show_month(joint),
        }
        found.append(
            Factor("joint", _("The ratio at the linking month"), _ratio(olds[joint], news[joint]), working)
        )
    return [factor for factor in found if factor.value]


def _geometric_mean(values: list[Decimal]) -> Decimal:
    mean = (sum((value.ln() for value in values), ZERO) / len(values)).exp()
    return max(round_half_up(mean, PLACES), Decimal(1).scaleb(-PLACES))


def _ratio(old: Decimal, new: Decimal) -> Decimal:
    return rounded_product(old, over=new, places=PLACES)

"""What may be right, but more often is a slip. A clerk confirms each before it is saved."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Max, Min
from django.utils.translation import gettext as _

from common.money import ZERO, grouped, plain, rupees
from common.periods import add_months, show_day, show_month
from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import Clearance, Component, Contract, Measurement
from contracts.selectors.fitting_series import base_day, base_in_force
from contracts.selectors.stated_figures import findings_of
from contracts.selectors.terms import timeline_of
from indices.models import Unit
from indices.selectors.figures import SeriesFigures, figures_in_force
from indices.sources import USUAL_VALUES

FAR = Decimal("1.5")  # Times the published figure, or that much less.
FAR_VALUE = 3  # A real contract was let at 42% of its advertised value.
LONG_BEFORE_MONTHS = 36


def warnings_about(contract: Contract, components: list[Component]) -> list[str]:
    found = [*_about_dates(contract), *_about_break_up(contract, components), *_about_opening(contract)]
    found += [
        *_about_places(components),
        *_about_tender(contract),
        *_about_clearances(contract),
        *findings_of(contract)[1],
    ]
    figures = figures_in_force({c.series_id for c in components if c.series_id and c.initial_rate})
    for component in components:
        sentences = [_about_base(component), _about_base_price(component)]
        sentences.append(_about_rate(component, figures.get(component.series_id or 0, SeriesFigures())))
        found += [f"{component}: {sentence}" for sentence in sentences if sentence]
    return found


def _about_places(components: list[Component]) -> Iterator[str]:
    """Clause 46A.9(2): a zonal railway takes every sort of steel from one city."""
    places: dict[str, set[str]] = defaultdict(set)
    for one in components:
        if one.rules.sorts and one.series and one.series.place:
            places[one.rules.name].add(one.series.place)
    for name, found in places.items():
        if len(found) > 1:
            said = _("%(name)s: its types follow the prices of different places (%(places)s).")
            yield said % {"name": name, "places": ", ".join(sorted(found))}


def _about_tender(contract: Contract) -> Iterator[str]:
    advertised, month = contract.advertised_value, contract.base_month
    if advertised and not advertised / FAR_VALUE < contract.value < advertised * FAR_VALUE:
        yield _("The advertised value, %(advertised)s, is far from the contract's value, %(value)s.") % {
            "advertised": rupees(advertised),
            "value": rupees(contract.value),
        }
    if month and not add_months(contract.start, -LONG_BEFORE_MONTHS) < month <= contract.start:
        yield _("The base month, %s, is after the start, or over three years before it.") % show_month(month)


def _about_dates(contract: Contract) -> Iterator[str]:
    for name, event in DATE_NAMES.items():
        if not (day := getattr(contract, name)):
            continue
        words = {"event": event, "day": show_day(day)}
        if day > contract.start:
            yield _("The date of %(event)s, %(day)s, is after the start of the work.") % words
        elif day < add_months(contract.start, -LONG_BEFORE_MONTHS):
            yield _("The date of %(event)s, %(day)s, is more than three years before the start.") % words
        elif name == "estimate_sanctioned" and day > (contract.tender_invited or day):
            yield _("The date of %(event)s, %(day)s, is after tenders were invited.") % words


def _about_break_up(contract: Contract, components: list[Component]) -> Iterator[str]:
    row = contract.rules.category(contract.category)
    parts = [c.break_up if c.rules.by_quantity else c.share for c in components]
    if row and None not in parts and any(component.break_up for component in components):
        total = sum((part or ZERO for part in parts), ZERO)
        if total != row.total:
            yield _("The shares and the break-up total %(total)s%%, and the order's row %(row)s%%.") % {
                "total": plain(total),
                "row": plain(row.total),
            }


def _about_opening(contract: Contract) -> Iterator[str]:
    rows = Measurement.objects.filter(bill__contract=contract, counts_in=None)
    if last := rows.filter(bill__opening=True).aggregate(day=Max("measured_on"))["day"]:
        first = rows.filter(bill__opening=False).aggregate(day=Min("measured_on"))["day"]
        if first and first <= last:
            yield _(
                "The opening position runs to %(last)s, and RA bills have work from %(first)s. "
                "Work that is in both would be adjusted twice."
            ) % {"last": show_day(last), "first": show_day(first)}


def _about_clearances(contract: Contract) -> Iterator[str]:
    """A corrected date of acceptance moves the quarters from under the decisions on them."""
    if contract.rules.period != "contract_quarter" or not contract.accepted:
        return
    days = set(Clearance.objects.filter(component__contract=contract).values_list("period", flat=True))
    timeline = timeline_of(contract)
    for day in sorted(day for day in days if timeline.period("contract_quarter", day).first != day):
        yield _("No period begins on %s, so the clearances recorded for it do not count.") % show_day(day)


def _about_base(component: Component) -> str:
    series = component.series
    right = series and base_in_force(component.contract, component.rules, series.source)
    if not series or right in ("", series.base):
        return ""
    return _(
        "On the base date the index was published on the base %(right)s, but this series is on %(chosen)s."
    ) % {
        "right": right,
        "chosen": series.base,
    }


def _about_base_price(component: Component) -> str:
    by_tonne = component.rules.quantity_unit == "tonne"
    return _unusual(component.base_price, Unit.TONNE) if component.base_price and by_tonne else ""


def _about_rate(component: Component, in_force: SeriesFigures) -> str:
    rate, series = component.initial_rate, component.series
    if not rate or not series:
        return ""
    if not (found := _near_the_base(component, in_force)):
        return _unusual(rate, series.unit)
    nearest, figure = found
    if figure / FAR <= rate <= figure * FAR:
        return ""
    return _(
        "The estimate's rate, %(rate)s, is far from the series' %(figure)s (%(unit)s, %(when)s). "
        "Are both in the same unit?"
    ) % {
        "rate": rupees(rate),
        "figure": grouped(figure),
        "unit": series.get_unit_display(),
        "when": series.show_when(nearest),
    }


def base_prices(materials: Collection[Component]) -> dict[str, Decimal]:
    """Near enough to judge a quantity by. Nil where none is known yet, or the department issues it."""
    figures, prices = figures_in_force({one.series_id for one in materials if one.series_id}), {}
    for one in materials:
        published = _near_the_base(one, figures.get(one.series_id or 0, SeriesFigures()))
        price = one.pipe_rate or one.base_price or one.initial_rate or (published[1] if published else ZERO)
        prices[one.name] = ZERO if one.issued_by_department else price
    return prices


def _near_the_base(component: Component, in_force: SeriesFigures) -> tuple[date, Decimal] | None:
    published = in_force.figures | {first: figure for (first, _last), figure in in_force.fixed.items()}
    day = base_day(component.contract, component.rules)
    nearest = min(published, key=lambda at: abs(at - day), default=None)
    return (nearest, published[nearest].value) if nearest else None


def _unusual(price: Decimal, unit: str) -> str:
    low, high = USUAL_VALUES.get(unit, (price, price))
    if low <= price <= high:
        return ""
    words = {"price": rupees(price), "unit": Unit(unit).label}
    return (
        _("%(price)s is not a usual price in %(unit)s. Is it in another unit, such as a bag or a kg?") % words
    )

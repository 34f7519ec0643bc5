"""Carrying a case's series on past their latest figures."""

from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from billing.engine import Case
from billing.engine.case import Series
from common.money import ZERO, round_half_up
from common.periods import DAY, Span, add_months, month_number

TREND_MONTHS, FEWEST_TREND_MONTHS = 12, 6
SMALLEST = Decimal("0.01")


class Scenario(NamedTuple):
    prices: Literal["flat", "trend", "rate"] = "flat"
    rate: Decimal = ZERO  # Per cent a year, for "rate".


class Assumption(NamedTuple):
    series: str
    latest: Decimal
    at: date
    rate: Decimal  # Per cent a year.


def projected(case: Case, scenario: Scenario, until: date) -> tuple[dict[str, Series], list[Assumption]]:
    """Only the end of a series is filled: a figure missing before its latest stays missing."""
    series, assumed = dict(case.series), []
    for key, one in case.series.items():
        known = _by_month(one)
        if one.continued_by or not known:
            continue
        last = max(known)
        rate = {"flat": ZERO, "rate": scenario.rate, "trend": _trend(known)}[scenario.prices]
        ahead = {
            month: max(round_half_up(known[last] * (1 + rate / 100) ** (Decimal(n) / 12)), SMALLEST)
            for n, month in enumerate(Span(add_months(last, 1), until).months(), 1)
        }
        if one.dated and one.confirmed_until:
            confirmed = max(until, one.confirmed_until)
            series[key] = one.model_copy(update={"dated": ahead | one.dated, "confirmed_until": confirmed})
        else:
            series[key] = one.model_copy(update={"monthly": known | ahead})
        assumed.append(Assumption(one.name or key, known[last], last, rate))
    return series, assumed


def _by_month(series: Series) -> dict[date, Decimal]:
    """For a dated price, what was in force at the end of each recent month."""
    if not (series.dated and series.confirmed_until):
        return dict(series.monthly or {})
    known_until = max(series.confirmed_until, *series.dated)  # A wage may be notified ahead.
    last, found = known_until.replace(day=1), {}
    for month in Span(add_months(last, -TREND_MONTHS), last).months():
        end = min(add_months(month, 1) - DAY, known_until)
        if since := max((day for day in series.dated if day <= end), default=None):
            found[month] = series.dated[since]
    return found


def _trend(known: dict[date, Decimal]) -> Decimal:
    """The change over the last year, or over what there is of it; nil for too short a history."""
    last = max(known)
    first = min(month for month in known if month >= add_months(last, -TREND_MONTHS))
    months = month_number(last) - month_number(first)
    if months < FEWEST_TREND_MONTHS:
        return ZERO
    yearly = (known[last] / known[first]) ** (Decimal(12) / months)
    return round_half_up(min(max(100 * (yearly - 1), Decimal(-90)), Decimal(900)))

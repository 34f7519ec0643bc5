"""The indices and prices that a bill uses."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import pairwise

from billing.engine import Line, price
from billing.engine.case import Case, Component, Link, Series
from billing.engine.figures import Figure
from billing.engine.pricing import group_work, timeline_of
from billing.engine.rates import Rates, is_dated, series_under
from billing.engine.work import WorkDone
from billing.queries.subject import Finding, Sale, Subject, percent
from common.money import ZERO, grouped, plain, round_half_up, rupees
from common.periods import DAY, Span, show_day, show_month
from contracts.clauses.vocabulary import Kind

FIFTH = Decimal("0.2")
DRIFT_A_YEAR = Decimal("0.1")  # Allowed besides, between figures that are years apart.
JUMP = Decimal("0.05")
TIMES_THE_BASE = 3
USUAL_REVISION = Decimal("0.05")  # Of a provisional figure.
LONGEST_DAYS = {"diesel": 160, "bitumen": 90}
# In PPAC's daily prices for the metros, pump prices did stand still between these days.
PUMP_PRICE_FREEZE = Span(date(2022, 5, 22), date(2024, 3, 14))
FREEZE_BEGAN = (PUMP_PRICE_FREEZE.first, date(2022, 7, 15))  # Mumbai's moved once more.
# G.O. 62 names the wholesale price, clause 31 the nearest pump's, and the others a retail price.
DIESEL_SALE: dict[str, Sale] = {
    "ap-go-62": "wholesale",
    "odisha-om-15847": "retail",
    "morth-epc": "retail",
    "railways-46a": "retail",
}


def link_jump(subject: Subject) -> Iterator[Finding]:
    case = subject.case
    used = {quote.series for quote in subject.statement.quotes()}
    for key, series in case.series.items():
        link = series.continued_by
        if not (link and key in used and _successors(subject, link) & used):
            continue
        olds, news = series.monthly or {}, case.series[link.series].monthly or {}
        month = max((at for at in olds if at < link.first_month), default=None)
        onward = month if month in news else min((at for at in news if at >= link.first_month), default=None)
        if not (month and onward):
            continue
        old, linked = olds[month], round_half_up(news[onward] * link.factor)
        if abs(linked - old) <= old * JUMP:
            continue
        # With no month in common, part of the jump may be a real move in prices.
        asked = onward == month or abs(linked - old) > old * (2 * JUMP + _drift(month, onward))
        text = (
            f"The link of {subject.series_name(key)} from {show_month(link.first_month)}, with the factor "
            f"{plain(link.factor)}, moves the index at the linking month "
            f"{'up' if linked > old else 'down'} by "
            f"{percent(linked - old, old)}: from {grouped(old)} to {grouped(linked)}."
        )
        level = link.model_copy(update={"factor": old / news[onward]})
        unbroken = case.series | {key: series.model_copy(update={"continued_by": level})}
        without = price(case.model_copy(update={"series": unbroken}))
        rupees_of_it = ""
        if without.total is not None:
            total = subject.statement.up_to_date
            jump = total - without.up_to_date
            rupees_of_it = f" Of the {rupees(total)} up to date, about {rupees(jump)} comes from that change."
        yield Finding(text + rupees_of_it, text, "query" if asked else "note")


def stands_out(subject: Subject) -> Iterator[Finding]:
    """A figure with one neighbour may be the start of a real move, so it is allowed more."""
    days = {key: sorted(one.monthly or one.dated or {}) for key, one in subject.case.series.items()}
    for quote in subject.statement.quotes():
        if quote.until:
            continue
        series, order = subject.case.series[quote.series], days[quote.series]
        figures, place = series.monthly or series.dated or {}, bisect_left(order, quote.at)
        near = order[max(place - 1, 0) : place] + order[place + 1 : place + 2]
        if not near or not _away(figures, quote.at, near, FIFTH):
            continue
        show = show_month if quote.monthly else show_day
        others = " and ".join(f"{grouped(figures[at])} ({show(at)})" for at in near)
        figure = f"{subject.series_name(quote.series)} is {grouped(quote.published)} for {show(quote.at)}"
        asked = len(near) == 2 or _away(figures, quote.at, near, 2 * FIFTH)
        yield Finding(
            f"{figure}, far from {others}. Is it as published?", figure, "query" if asked else "note"
        )


def far_from_base(subject: Subject) -> Iterator[Finding]:
    """As when the estimate's rate is for a bag, and the series for a tonne."""
    for component, _, lines in _priced(subject):
        base = lines[0].base
        currents = [line.current.value for line in lines if line.current]
        if base and (
            min(currents) > base.value * TIMES_THE_BASE or max(currents) * TIMES_THE_BASE < base.value
        ):
            yield Finding(
                f"{component.name}: the base is {base.shown} ({base.label}), and the current figures "
                f"begin at {grouped(currents[0])}. Are both in the same unit, and on the same base year?"
            )


def overridden(subject: Subject) -> Iterator[Finding]:
    for one in subject.overrides:
        usual = one.was_provisional and abs(one.value - one.was) <= one.was * USUAL_REVISION
        if not usual:
            yield Finding(
                f"{subject.series_name(one.series)}, {one.when}: {grouped(one.value)} was {one.entered}. "
                f"It overrides {grouped(one.was)} ({one.was_source}).",
                level="query" if one.typed else "note",
            )


def price_unchanged(subject: Subject) -> Iterator[Finding]:
    case = subject.case
    dated = [(one, _fuel(kind)) for one, kind, _ in _priced(subject) if is_dated(case.series, one.series)]
    fuels = {key: fuel for one, fuel in dated if fuel for key in series_under(case.series, one.series)}
    if not any(_longest_run(case.series[key]) > LONGEST_DAYS[fuel] for key, fuel in fuels.items()):
        return
    rates, timeline = _DaysUsed(case), timeline_of(case)
    fuels_alone = case.model_copy(update={"components": [component for component, fuel in dated if fuel]})
    group_work(fuels_alone, timeline, WorkDone(case, timeline), rates)
    for key, fuel in fuels.items():
        prices = case.series[key].dated or {}
        began = _runs(prices)
        last_used = {began[at]: day for at, day in sorted(rates.days[key])}
        for since, day in last_used.items():
            days, longest = (day - since).days, LONGEST_DAYS[fuel]
            if days <= longest:
                continue
            stood = f"{subject.series_name(key)} has been {grouped(prices[since])} since {show_day(since)}"
            text = f"{stood}, and is still used {days} days later, on {show_day(day)}."
            frozen = fuel == "diesel" and since in FREEZE_BEGAN and day <= PUMP_PRICE_FREEZE.last
            if frozen and _sale(subject, key) != "wholesale":
                yield Finding(f"{text} Pump prices really did not change then.", level="note")
            else:  # An answer vouches for one such stretch, and not for ever.
                yield Finding(f"{text} Is a change of price missing?", f"{stood} {days // longest}")


def _longest_run(series: Series) -> int:
    """In days at one price, used or not. Finding the days that are used takes far longer."""
    changes = sorted({*_runs(series.dated or {}).values(), series.confirmed_until or date.max})
    return max(((end - start).days for start, end in pairwise(changes)), default=0)


def retail_or_wholesale(subject: Subject) -> Iterator[Finding]:
    wanted = DIESEL_SALE.get(subject.case.rules.key)
    for component, kind, _ in _priced(subject):
        sales = {key: _sale(subject, key) for key in series_under(subject.case.series, component.series)}
        wrong = [key for key, sale in sales.items() if sale and sale != wanted]
        if wanted and wrong and _fuel(kind) == "diesel":
            yield Finding(
                f"{component.name} follows a {sales[wrong[-1]]} price, {subject.series_name(wrong[-1])}. "
                f"The order takes the {wanted} price."
            )


def _priced(subject: Subject) -> Iterator[tuple[Component, Kind, list[Line]]]:
    """Each component that uses figures, with the lines that do."""
    lines: dict[str, list[Line]] = defaultdict(list)
    for line in subject.statement.lines:
        if line.current:
            lines[line.component].append(line)
    for component in subject.case.components:
        if component.name in lines:
            yield component, subject.case.rules.kind(component.kind), lines[component.name]


class _DaysUsed(Rates):
    """Notes each dated price that is looked up, with the last day that it is taken for."""

    def __init__(self, case: Case) -> None:
        super().__init__(case.series, final_only=False, month_places=case.rules.month_places)
        self.days: dict[str, set[tuple[date, date]]] = defaultdict(set)

    def on(self, key: str, day: date) -> Figure | None:
        return self._noted(super().on(key, day), day)

    def mean(self, key: str, span: Span, places: int | None) -> Figure | None:
        return self._noted(super().mean(key, span, places), span.last)

    def _noted(self, figure: Figure | None, last: date) -> Figure | None:
        lasts: dict[str, date] = defaultdict(lambda: last)  # Each part of a mean runs up to the same day.
        for quote in reversed(figure.quotes if figure else []):
            if not (quote.until or quote.monthly):
                self.days[quote.series].add((quote.at, lasts[quote.series]))
            lasts[quote.series] -= DAY * quote.weight
        return figure


def _runs(prices: Mapping[date, Decimal]) -> dict[date, date]:
    """For each day listed, the day since which the price has been the same."""
    began: dict[date, date] = {}
    since, last = date.min, ZERO
    for day, value in sorted(prices.items()):
        since, last = since if value == last else day, value
        began[day] = since
    return began


def _fuel(kind: Kind) -> str:
    if kind.source:
        return kind.source if kind.source in LONGEST_DAYS else ""
    return {"pol": "diesel", "diesel": "diesel", "fuel": "diesel", "bitumen": "bitumen"}.get(kind.key, "")


def _sale(subject: Subject, key: str) -> Sale | None:
    if key in subject.sales:
        return subject.sales[key]
    words = set(re.findall("[a-z]+", f"{key} {subject.series_name(key)}".casefold()))
    return "retail" if words & {"retail", "pump"} else "wholesale" if words & {"wholesale", "bulk"} else None


def _successors(subject: Subject, link: Link | None) -> set[str]:
    return (
        {link.series} | _successors(subject, subject.case.series[link.series].continued_by) if link else set()
    )


def _away(figures: Mapping[date, Decimal], at: date, others: list[date], part: Decimal) -> bool:
    return all(abs(figures[at] - figures[day]) >= figures[day] * (part + _drift(at, day)) for day in others)


def _drift(one: date, other: date) -> Decimal:
    return abs(one - other).days // 365 * DRIFT_A_YEAR

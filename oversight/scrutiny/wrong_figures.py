"""The usual mistakes in picking figures: the wrong month, issue, series or rounding."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, Protocol

from django.utils.translation import gettext as _

from billing.engine import Case, Line
from billing.engine.case import Series
from billing.engine.figures import Figure
from billing.engine.pricing import rates_of, timeline_of
from billing.engine.rates import is_dated
from billing.engine.statement import Missing
from common.periods import DAY, Span, add_months, month_end
from contracts.clauses.phrases import rounding
from contracts.clauses.vocabulary import Pick
from oversight.scrutiny.mistakes import Mistake
from oversight.scrutiny.report import Family
from oversight.variants import grid_of, kind_of, with_kind, with_part

PAIRED_NEIGHBOURS = 10
MOST_PERIODS = 60
History = Mapping[
    date, Sequence[tuple[int, Decimal]]
]  # By month: (the issue's number, its figure), in order.
Replaced = dict[tuple[str, date], Decimal]


class Records(Protocol):
    """What a case does not hold. Series are named by the case's keys."""

    @property
    def tender_percent(self) -> Decimal: ...

    def neighbours(self, key: str) -> Sequence[Series]:
        """Other series of the same publication, likeliest first."""

    def history(self, key: str) -> History: ...


def wrong_figures(case: Case, ours: list[Line], records: Records) -> Iterator[Mistake]:
    yield from _bases(case)
    yield from _roundings(case)
    yield from _revisions(ours, records)
    key: str | None = case.components[0].series
    while key:  # After a change of base, the successor may be the one mistaken.
        for rank, neighbour in enumerate(records.neighbours(key)):
            sentence = _("The series used was “%s”.") % neighbour.name
            yield Mistake(
                Family.SERIES, sentence, partial(_swapped, key, neighbour), rank < PAIRED_NEIGHBOURS
            )
        link = case.series[key].continued_by
        key = link.series if link else None


def _bases(case: Case) -> Iterator[Mistake]:
    pick = kind_of(case).base
    if pick.take == "estimate_rate":
        return
    shifts = {-1: _("The base was taken a month too early."), 1: _("The base was taken a month too late.")}
    if pick.over in ("quarter", "calendar_quarter"):
        shifts |= {
            -3: _("The base was taken a quarter too early."),
            3: _("The base was taken a quarter too late."),
        }
        single = pick.model_copy(update={"take": "on", "over": None})
        sentence = _("The base is one month's figure, in place of the quarter's mean.")
        yield Mistake(Family.BASE, sentence, partial(with_kind, base=single))
    for months, sentence in shifts.items():
        yield Mistake(Family.BASE, sentence, partial(_base_moved, months))
    if pick.days_before > 0 and is_dated(case.series, case.components[0].series):
        sentence = _("The base was taken on the date itself, and not %s days before it.") % pick.days_before
        yield Mistake(
            Family.BASE, sentence, partial(with_kind, base=pick.model_copy(update={"days_before": 0}))
        )


def _base_moved(months: int, case: Case) -> Case:
    pick = kind_of(case).base
    span = timeline_of(case).base_span(pick, grid_of(case))
    moved = Span(add_months(span.first, months), add_months(span.last + DAY, months) - DAY)
    return with_kind(case, base=_fixed(case, pick, moved))


def _fixed(case: Case, pick: Pick, span: Span) -> Pick:
    """A pick of that span, tied to the contract's start by however many days that takes."""
    how: dict[str, Any] = {"take": "on"} if pick.take == "on" else {"take": "mean", "over": "fortnight"}
    day = span.first
    if pick.take == "mean" and (pick.over if pick.day else grid_of(case)) != "fortnight":
        how, day = (
            {"take": "mean", "over": "months_before", "months": len(span.months())},
            month_end(span.last) + DAY,
        )
    return Pick.model_construct(day="start", days_before=(case.contract.start - day).days, **how)


def other_periods(case: Case, last: date, absent: set[Missing]) -> Iterator[Mistake]:
    """Those up to the one after the day. The figures that they lack go into `absent`."""
    pick, grid, timeline = kind_of(case).current, grid_of(case), timeline_of(case)
    if pick.day == "measurement" and is_dated(case.series, case.components[0].series):
        return  # The period has no one figure.
    periods = sorted(set(case.spans.values()))
    if grid != "ra_bill":
        periods, day = [], case.contract.start
        while day <= min(last + DAY, case.through) and (period := timeline.period(grid, day)).last >= day:
            periods.append(period)
            day = period.last + DAY
    rates, key = rates_of(case), case.components[0].series
    alike: dict[Fraction, list[tuple[Span, Span]]] = defaultdict(list)
    for period in periods[-MOST_PERIODS:]:
        span = timeline.span_of(pick, grid, period, period.last, period.last)
        places = case.places("current_places")
        if figure := rates.mean(key, span, places) if pick.take == "mean" else rates.on(key, span.first):
            alike[figure.exact].append((period, span))
        elif period.last <= last:
            absent |= rates.missing
    for (period, span), *others in alike.values():
        sentence = _("The figure for %s was used.")
        if others:
            sentence = _("The figure for %s was used, or that of a later period with the same figure.")
        change = partial(with_kind, current=_fixed(case, pick, span))
        yield Mistake(Family.PERIOD, sentence % period.label, change, paired=False)


def _roundings(case: Case) -> Iterator[Mistake]:
    kind = kind_of(case)
    means = {"base_places": kind.base.over, "current_places": kind.current.over}
    ours = {"base_places": case.places("base_places"), "current_places": case.places("current_places")}
    names = [name for name in means if means[name]]
    for places in (None, 0, 1, 2, 3):
        wrong = [name for name in names if ours[name] != places]
        ways = [(wrong, _("Means were %s."))] if wrong else []
        if len(wrong) == 2:
            ways += [(wrong[:1], _("The base mean was %s.")), (wrong[1:], _("The current mean was %s."))]
        for changed, sentence in ways:
            change = partial(with_part, part="settings", **dict.fromkeys(changed, places))
            yield Mistake(Family.ROUNDING, sentence % rounding(places), change, paired=changed == wrong)


def _revisions(ours: list[Line], records: Records) -> Iterator[Mistake]:
    """A bill is made soon after its period's last figure is first published, or an issue or two later."""
    currents = [figure for line in ours for figure in (line.current, line.passed_over) if figure]
    bases = [line.base for line in ours if line.base][:1]
    each_alone = [
        figure.model_copy(update={"quotes": [quote]}) for figure in currents for quote in figure.quotes
    ]
    now = [{}, *(_as_issued(currents, lag, records) for lag in (0, 1, 2)), _as_issued(each_alone, 0, records)]
    then = [{}, *(_as_issued(bases, lag, records) for lag in (0, 1))]
    seen: list[Replaced] = [{}]
    for base, current in product(then, now):
        if (replaced := current | base) not in seen:
            seen.append(replaced)
            sentence = _("Provisional figures were used, which have since been revised.")
            yield Mistake(Family.REVISED, sentence, partial(_republished, replaced), paired=base in then[:2])


def _as_issued(figures: Iterable[Figure], lag: int, records: Records) -> Replaced:
    replaced = {}
    for figure in figures:
        quotes = [q for q in figure.quotes if q.monthly and not q.until and q.at in records.history(q.series)]
        for quote in quotes:
            history = records.history(quote.series)
            issue = max(history[q.at][0][0] for q in quotes if q.series == quote.series) + lag
            value = [value for number, value in history[quote.at] if number <= issue][-1]
            if value != quote.published:
                replaced[quote.series, quote.at] = value
    return replaced


def _republished(replaced: Replaced, case: Case) -> Case:
    monthly: dict[str, dict[date, Decimal]] = defaultdict(dict)
    for (key, month), value in replaced.items():
        monthly[key][month] = value
    series = {
        key: case.series[key].model_copy(update={"monthly": (case.series[key].monthly or {}) | figures})
        for key, figures in monthly.items()
    }
    return case.model_copy(update={"series": case.series | series})


def _swapped(key: str, neighbour: Series, case: Case) -> Case:
    linked = neighbour.model_copy(update={"continued_by": case.series[key].continued_by})
    return case.model_copy(update={"series": case.series | {key: linked}})

"""The figures that running contracts will need for the months just ended, before their work is entered."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import Min
from django.utils import timezone

from common.periods import Span, add_months, joined, month_of, without
from contracts.clauses.terms import Terms
from contracts.clauses.timeline import Timeline
from contracts.clauses.vocabulary import Clause, Grid, Kind
from contracts.models import ClauseVersion, Component, Contract, SeriesLink
from contracts.selectors.fitting_series import has_ended
from indices.models import Series
from indices.selectors.figures import figures_in_force
from indices.selectors.means import published_under

MONTHS = 2
BY_THE_CALENDAR = (None, "measurement", "period_start", "period_end", "fifteenth")


def figures_upcoming(offices: Sequence[int]) -> dict[Series, list[Span]]:
    """Months of a monthly series, and runs of days of a dated one, that are not known yet."""
    running = Contract.objects.filter(
        office__in=offices, completed=None, terminated=None, has_clause=True, state__closed=False
    )
    followed = Component.objects.filter(contract__in=running, issued_by_department=False).exclude(series=None)
    uses = list(
        followed.order_by().values_list("contract__clause", "kind", "series").annotate(Min("contract__start"))
    )
    links = SeriesLink.objects.filter(contract__in=running).values_list("series", "successor").distinct()
    successors = list(links)
    clauses = ClauseVersion.objects.in_bulk({use[0] for use in uses})
    means = Series.objects.filter(pk__in={use[2] for use in uses}, is_mean=True)
    published = {mean.pk: [part.pk for part in published_under(mean)] for mean in means}
    wanted: dict[int, list[Span]] = {}
    for clause, kind, pk, start in uses:
        rules = clauses[clause].rules
        spans = list(_spans(rules, rules.kind(kind), start))
        parts = published.get(pk, [pk])
        for one in (*parts, *(new for old, new in successors if old in parts)):
            wanted.setdefault(one, []).extend(spans)
    in_force, found = figures_in_force(wanted), {}
    for series in Series.objects.filter(pk__in=wanted).order_by("pk"):
        known, spans = in_force[series.pk], joined(wanted[series.pk])
        if series.is_dated:
            found[series] = [left for span in spans for left in without(span, known.confirmed)]
        else:
            months = {month for span in spans for month in span.months()} - known.figures.keys()
            found[series] = [month_of(month) for month in sorted(months) if not has_ended(series, month)]
    return {series: spans for series, spans in found.items() if spans}


def _spans(clause: Clause, kind: Kind, start: date) -> Iterator[Span]:
    """Quarters differ by contract, so their months stand in for them."""
    pick, this_month = kind.current, timezone.localdate().replace(day=1)
    if pick.day not in BY_THE_CALENDAR:
        return
    grid: Grid = "fortnight" if clause.grid_of(kind) == "fortnight" else "month"
    timeline = Timeline(clause, Terms.model_construct(start=start, completion=date.max))
    days = (add_months(this_month, -n).replace(day=day) for n in range(1, MONTHS + 1) for day in (1, 16))
    for period in {timeline.period(grid, day) for day in days}:
        first, last = (timeline.span_of(pick, grid, period, day, day) for day in period)
        if period.last >= start and last.last < this_month:
            yield Span(first.first, last.last)

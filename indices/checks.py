"""What refuses an issue, and what only looks like a slip of the hand."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations, pairwise
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from common.money import grouped, round_half_up
from common.periods import DAY, Span, add_months, joined, show_day, show_month, without
from indices.catalogue import FIRST_MONTHS
from indices.issues import Issue, When, check_value
from indices.models import Series, Source, Unit
from indices.selectors.changes import Change, SeriesChange
from indices.sources import USUAL_VALUES

# A move is a jump when the larger figure is this many times the smaller.
JUMP = Decimal("1.2")
SEASONAL_JUMP = Decimal(5)  # Vegetables and the like double in a month in the WPI's own files.
LONG_GAP = timedelta(days=45)
YEAR = timedelta(days=366)
STRETCHES_NAMED = 3


class FigureWarning(NamedTuple):
    series: Series
    when: str
    words: str

    def __str__(self) -> str:
        return f"{self.series}, {self.when}: {self.words}"


def check_issue(issue: Issue) -> None:
    today = timezone.localdate()
    if not issue.listed:
        raise ValidationError(_("There is no figure to save."))
    for name, text in (("publisher", issue.publisher), ("reference", issue.reference)):
        if not 0 < len(text.strip()) <= 200:
            raise ValidationError({name: _("Give this, in 200 characters or fewer.")})
    if issue.dated and issue.dated > today:
        raise ValidationError({"dated": _("A publication cannot be dated after today.")})
    if issue.confirmed_until and issue.confirmed_until > today:
        raise ValidationError({"confirmed_until": _("Nobody can confirm a price beyond today.")})
    if len({listed.series.office_id for listed in issue.listed.values()}) > 1:
        raise ValidationError(_("Enter a case file's own series apart from the others."))
    for listed in issue.listed.values():
        if len(listed.series.name) > 300 or not 0 < len(listed.series.code) <= 100:
            raise ValidationError(_("“%s” cannot be the name of a series.") % listed.series.name[:60])


def check_figure(series: Series, when: When, value: Decimal) -> None:
    """Raises ValueError, in words for the person who gave the figure."""
    check_value(value)
    check_when(series, when)


def check_when(series: Series, when: When) -> None:
    if when.until and series.is_dated:
        raise ValueError(_("A dated price has no last day: it stays in force until the next."))
    if when.until and series.unit == Unit.INDEX:
        raise ValueError(_("Only a rate can be fixed for a period, not an index."))
    if when.until and when.until < when.at:
        raise ValueError(_("The period ends before it begins."))
    if not when.until and not series.is_dated and when.at.day != 1:
        raise ValueError(_("This series has one figure a month: give the month."))
    ahead = when.at - timezone.localdate()
    if ahead.days > 0 and series.source in (Source.WPI, Source.CPI_IW):
        raise ValueError(_("No index can have been published yet for %s.") % show_month(when.at))
    if ahead > YEAR:
        raise ValueError(_("%s is more than a year ahead. Check the year.") % show_day(when.at))
    if when.at < FIRST_MONTHS.get(series.base, date.min):
        raise ValueError(
            _("Base %(base)s has no figure for %(month)s.")
            % {"base": series.base, "month": show_month(when.at)}
        )


def check_fixed_periods(change: Change) -> None:
    """No day may lie in two periods with different fixed rates."""
    for one in change.series:
        if not any(when.until for when in one.quotes):
            continue
        fixed = sorted((w.at, w.until, q.value) for w, q in (one.before | one.quotes).items() if w.until)
        for (at, until, value), (next_at, next_until, next_value) in combinations(fixed, 2):
            if next_at <= until and value != next_value:
                raise ValidationError(
                    _(
                        "“%(series)s” would have two fixed rates on one day: %(one)s overlaps %(other)s. "
                        "Correct the dates, or withdraw the earlier publication and enter its period again."
                    )
                    % {
                        "series": one.series,
                        "one": one.series.show_when(at, until),
                        "other": one.series.show_when(next_at, next_until),
                    }
                )


def warnings_about(change: Change) -> list[FigureWarning]:
    moved = [one for one in change.series if one.new or one.revised]
    return [warning for one in moved for warning in _jumps(one, whole=change.issue.whole)]


def _jumps(one: SeriesChange, *, whole: bool) -> Iterator[FigureWarning]:
    """Each figure against the unit's usual range, the figure that it revises, and its neighbour in time."""
    series = one.series
    was = {revision.when: revision.was.value for revision in one.revised}
    fresh = {*one.new, *was}
    figures = one.before | {when: one.quotes[when] for when in fresh}
    order = sorted(figures, key=lambda when: when.at)
    low, high = USUAL_VALUES.get(series.unit, (0, 10**9))
    # A publisher's own history is full of real leaps. Only its newest months get the stricter look.
    recent = add_months(order[-1].at.replace(day=1), -2)
    calm = not (whole and series.code.startswith("11"))
    for position, when in enumerate(order):
        if when not in fresh:
            continue
        value = figures[when].value
        limit = JUMP if not whole or (calm and when.at >= recent) else SEASONAL_JUMP
        neighbour = order[position - 1] if position else next((w for w in order[1:2] if w not in fresh), None)
        if not low <= value <= high:
            words = _("%(value)s is unusual in this unit (%(unit)s).") % {
                "value": grouped(value),
                "unit": series.get_unit_display(),
            }
        elif when in was and _far_apart(value, was[when], JUMP if calm else SEASONAL_JUMP):
            words = _moved(value, was[when], _("the figure that it revises"))
        elif neighbour and _far_apart(value, figures[neighbour].value, limit, (when.at - neighbour.at).days):
            words = _moved(value, figures[neighbour].value, series.show_when(*neighbour))
        else:
            continue
        yield FigureWarning(series, series.show_when(*when), words)


def _far_apart(value: Decimal, other: Decimal, limit: Decimal, days: int = 0) -> bool:
    if abs(days) > 365:  # Prices drift: allow a tenth more for each year between the two.
        limit += Decimal(abs(days) // 365) / 10
    return value > other * limit or other > value * limit


def _moved(value: Decimal, other: Decimal, what: str) -> str:
    words = _("%(value)s is %(size)s%% above %(other)s (%(what)s).")
    if value < other:
        words = _("%(value)s is %(size)s%% below %(other)s (%(what)s).")
    size = grouped(round_half_up(abs(value - other) / other * 100, 0))
    return words % {"value": grouped(value), "size": size, "other": grouped(other), "what": what}


def usual_stay(series: Series) -> timedelta:
    """Longer than this at one price, and a change has probably been missed."""
    return LONG_GAP if series.source in (Source.BITUMEN, Source.DIESEL) else YEAR


def warnings_about_days(changes: list[Change], *, gaps: bool = True) -> Iterator[FigureWarning]:
    """What some issues together would confirm, and (with `gaps`) leave unconfirmed, of each dated series."""
    dated: dict[tuple[str, str, str], list[tuple[Issue, SeriesChange]]] = {}
    for change in changes:
        for one in change.series:
            if one.series.is_dated and not change.repeats:
                dated.setdefault(one.series.identity, []).append((change.issue, one))
    for parts in dated.values():
        yield from _days(parts, gaps)


def _days(parts: list[tuple[Issue, SeriesChange]], gaps: bool) -> Iterator[FigureWarning]:
    today, before = timezone.localdate(), parts[0][1]
    series, given = before.series, {when.at for _issue, one in parts for when in one.quotes}
    vouched = joined(span for issue, one in parts for span in issue.days_confirmed(one.quotes, today))
    days = sorted(given | {when.at for when in before.before})
    reigns = [Span(day, following - DAY) for day, following in pairwise([*days, date.max])]
    for reign in (one for one in reigns if one.first in given):
        held = next((span for span in vouched if span.holds(reign.first)), None)
        stay = Span(reign.first, min(reign.last, held.last if held else reign.first))
        if stay.last - stay.first > usual_stay(series) and without(stay, before.stretches):
            words = _("saving confirms that the price did not change in these %s days.") % stay.days
            yield FigureWarning(series, stay.label, words)
        earlier = next((span for span in before.stretches if span.holds(reign.first)), None)
        if earlier and When(reign.first) not in before.before:
            words = _(
                "these days were confirmed at another price, and will take this one. "
                "If it changed again, enter that too, or withdraw the confirmation."
            )
            yield FigureWarning(series, Span(reign.first, min(reign.last, earlier.last)).label, words)
    if gaps and (left := without(Span(days[0], min(days[-1], today)), [*vouched, *before.stretches])):
        words = _("the price for these days is not confirmed. Bills wait until it is entered or confirmed.")
        named = ", ".join(span.label for span in left[:STRETCHES_NAMED])
        more = len(left) - STRETCHES_NAMED
        yield FigureWarning(series, named + (_(" and %s more periods") % more if more > 0 else ""), words)

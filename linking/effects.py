"""What a proposed link would do to a contract, in rupees and on a chart."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from billing.engine import Case, InvalidCase
from billing.engine.case import Link
from billing.engine.latest import price_latest
from billing.engine.rates import series_under
from billing.selectors.cases import build_cases
from billing.selectors.series import SeriesCache
from common.charts import Guide, Line, line_chart
from common.money import ZERO, grouped, round_half_up
from common.periods import add_months, show_month
from contracts.models import Contract
from indices.linking import Factor
from indices.models import Series
from oversight.outlook.forecast import forecast
from oversight.outlook.prices import Scenario
from oversight.outlook.remaining import Remaining
from oversight.selectors.accounts import accounts_of
from oversight.selectors.remaining import boq_quantities, remaining_of
from oversight.variants import narrowed

MONTHS_CHARTED = 36
LARGE_CHANGE = 5  # Per cent.


class Effect(NamedTuple):
    """The adjustment on the components that follow the series, held rises included."""

    done: Decimal | None = None  # From the link's month. None where no such work can be priced yet.
    through: date | None = None
    later: Decimal | None = None  # An estimate, at the latest figure, for the work still to do.

    def beyond(self, other: "Effect") -> "Effect":
        done = None if self.done is None or other.done is None else self.done - other.done
        later = None if self.later is None or other.later is None else self.later - other.later
        return Effect(done, self.through, later)


class SeriesPair:
    """One series and its proposed successor."""

    def __init__(self, old: Series, new: Series, first_month: date) -> None:
        self.old, self.new, self.first_month = old, new, first_month
        self._cache = SeriesCache()
        self._cache.load_series({old.pk, new.pk})
        self.olds: Mapping[date, Decimal] = self._cache[old.pk].monthly or {}
        self.news: Mapping[date, Decimal] = self._cache[new.pk].monthly or {}

    def effects(self, contracts: Sequence[Contract], factors: Sequence[Decimal]) -> dict[int, list[Effect]]:
        ids = [contract.pk for contract in contracts]
        accounts, in_boq, found = accounts_of(ids), boq_quantities(ids), {}
        for contract, case in build_cases(ids, timezone.localdate(), self._cache):
            if isinstance(case, InvalidCase):
                found[contract.pk] = [Effect() for _factor in factors]
            else:
                remaining = remaining_of(contract, case, accounts[contract.pk], in_boq[contract.pk])
                found[contract.pk] = [self._effect(case, remaining, factor) for factor in factors]
        return found

    def step(self, factor: Decimal) -> Decimal | None:
        """By how many per cent the linked figure of the last common month misses the old base's."""
        month = max((m for m in self.olds.keys() & self.news.keys() if m < self.first_month), default=None)
        return round_half_up(100 * (self.news[month] * factor / self.olds[month] - 1), 1) if month else None

    def chart(self, factors: Sequence[Factor]) -> SafeString:
        first = add_months(self.first_month, -MONTHS_CHARTED)
        last = add_months(self.first_month, MONTHS_CHARTED)

        def line(label: str, figures: Mapping[date, Decimal], factor: Decimal) -> Line:
            return Line(
                label, [(m, round_half_up(v * factor)) for m, v in figures.items() if first <= m <= last]
            )

        lines = [line(_("Base %s") % self.old.base, self.olds, Decimal(1))]
        lines += [line(f"{one.label}: × {grouped(one.value)}", self.news, one.value) for one in factors]
        joint = Guide(_("Linked from %s") % show_month(self.first_month), self.first_month)
        return line_chart(_("The old series, and the new one under each factor"), lines, guides=[joint])

    def _effect(self, case: Case, remaining: Remaining, factor: Decimal) -> Effect:
        amounts, days, later = [], [], []
        for part in self._linked_parts(case, factor):
            lines = [one for one in price_latest(part).statement.lines if one.period_end >= self.first_month]
            amounts += [one.once_cleared for one in lines]
            days += [one.period_end for one in lines]
            ahead = forecast(part, remaining, ZERO, Scenario())
            later.append(None if ahead.obstacles else ahead.on_remaining_work)
        done = round_half_up(sum(amounts, ZERO), 0) if amounts else None
        return Effect(
            done, max(days, default=None), None if None in later else sum(filter(None, later), ZERO)
        )

    def _linked_parts(self, case: Case, factor: Decimal) -> Iterator[Case]:
        """A case for each component that follows the series, so that no other's missing figure matters."""
        old, new = str(self.old.pk), str(self.new.pk)
        if old not in case.series:
            return
        link = Link.model_validate({"series": new, "from": self.first_month, "factor": factor})
        series = {new: self._cache[self.new.pk]} | case.series
        series[old] = series[old].model_copy(update={"continued_by": link})
        for component in case.components:
            if old in series_under(series, component.series):
                yield narrowed(case.model_copy(update={"series": series}), component)

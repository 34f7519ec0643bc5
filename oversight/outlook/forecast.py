"""The adjustment still to come: the engine's own pricing, of assumed work at assumed prices."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from billing.engine import Case, Statement, price
from billing.engine.missing import gaps
from common.money import ZERO, round_half_up
from common.periods import add_months, financial_year, month_end
from oversight.outlook.prices import Assumption, Scenario, projected
from oversight.outlook.remaining import Remaining, bills_to_come, expected_finish
from oversight.variants import with_part

MONTHS_OF_SLACK = 16  # For the last period to end, and for a figure picked from a day after it.


@dataclass
class Forecast:
    """Amounts are rounded to ₹1,000, so that none is taken for a bill's."""

    finish: date
    obstacles: list[str] = field(default_factory=list)  # Why there are no amounts.
    unbilled: Decimal = ZERO  # On work that is done.
    years: dict[str, Decimal] = field(default_factory=dict)  # On work still to do, by financial year.
    assumptions: list[Assumption] = field(default_factory=list)

    @property
    def on_remaining_work(self) -> Decimal:
        return sum(self.years.values(), ZERO)

    @property
    def total(self) -> Decimal:
        return self.unbilled + self.on_remaining_work


def forecast(
    case: Case, remaining: Remaining, billed: Decimal, scenario: Scenario, finish: date | None = None
) -> Forecast:
    """`case` runs to today. Held rises are taken as cleared, and unpaid RA bills as paid today."""
    result = Forecast(finish or expected_finish(case))
    if case.classes and remaining.value > 0 and not remaining.classes:
        result.obstacles = [
            _("The classes of the work that is left are not known. Give the BOQ's items their classes.")
        ]
        return result
    horizon = month_end(add_months(max(result.finish, case.through), MONTHS_OF_SLACK))
    series, result.assumptions = projected(case, scenario, horizon)
    done = [
        bill if bill.paid else bill.model_copy(update={"paid": max(case.through, bill.date)})
        for bill in case.ra_bills
    ]
    ahead = with_part(case, "settings", final_only=False).model_copy(
        update={"series": series, "through": horizon, "ra_bills": done}
    )
    so_far, to_come = price(ahead), bills_to_come(case, remaining, result.finish)
    whole = price(ahead.model_copy(update={"ra_bills": done + to_come})) if to_come else so_far
    for statement in (whole, so_far):
        if statement.status != "ok":
            result.obstacles = statement.reasons or [str(gap) for gap in gaps(case, statement)]
            return result
    before, after = _by_year(so_far), _by_year(whole)
    result.unbilled = _about(sum(before.values(), ZERO) - billed)
    if remaining.value > 0:
        years = sorted(year for year in {*before, *after} if year >= financial_year(case.through))
        result.years = {year: _about(after[year] - before[year]) for year in years}
    return result


def _by_year(statement: Statement) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for line in statement.lines:
        sums[financial_year(line.period_end)] += line.once_cleared
    return sums


def _about(amount: Decimal) -> Decimal:
    return round_half_up(amount / 1000, 0) * 1000

"""A contract's indices against their bases, and its adjustment to date."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import accumulate

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from billing.engine import Case, Statement
from billing.engine.pricing import base_figures
from billing.engine.rates import Rates
from common.charts import PENS, Guide, Line, line_chart
from common.money import ZERO, round_half_up, rounded_product
from common.periods import Span


def index_lines(case: Case) -> list[Line]:
    """Each component's figure in the middle of each month, with its base as 100."""
    rates, bases = Rates(case.series, final_only=False), base_figures(case)
    last = min(case.through, case.contract.completed or date.max)
    days = [min(month.replace(day=15), last) for month in Span(case.contract.start, last).months()]
    lines = []
    for component in case.components:
        if base := bases[component.name]:
            figures = [(day, figure) for day in days if (figure := rates.on(component.series, day))]
            points = [(day, rounded_product(f.exact, 100, over=base.exact, places=1)) for day, f in figures]
            lines.append(Line(component.name, points))
    return [line for line in lines if line.points]


def index_charts(case: Case) -> list[SafeString]:
    lines, base = index_lines(case), Guide(_("Base"), Decimal(100))
    return [
        line_chart(_("Indices and prices, with each base as 100"), lines[n : n + len(PENS)], guides=[base])
        for n in range(0, len(lines), len(PENS))
    ]


def adjustment_chart(case: Case, statement: Statement, billed: Iterable[tuple[date, Decimal]]) -> SafeString:
    """`billed` is each approved bill's cut-off and its amount up to date."""
    by_day: dict[date, Decimal] = defaultdict(Decimal)
    for line in statement.lines:
        by_day[line.period_end] += line.amount
    if not by_day:
        return SafeString("")
    days, start = sorted(by_day), (case.contract.start, ZERO)
    totals = [round_half_up(total, 0) for total in accumulate(by_day[day] for day in days)]
    approved = dict([start, *billed])
    approved.setdefault(max(days[-1], *approved), approved[max(approved)])
    lines = [
        Line(_("Due so far"), [start, *zip(days, totals, strict=True)]),
        Line(_("In approved bills"), list(approved.items()), steps=True),
    ]
    return line_chart(_("Adjustment to date (₹; below nil is a recovery)"), lines, from_zero=True)

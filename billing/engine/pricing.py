"""Pricing a whole case, from its start to its cut-off."""

from collections import defaultdict
from decimal import Decimal
from typing import get_args

from billing.engine.case import Case
from billing.engine.figures import Figure
from billing.engine.lines import ComponentPricer, Group
from billing.engine.multiplier import rounding_lines
from billing.engine.notes import notes_on, warnings_on_amounts, warnings_on_terms
from billing.engine.rates import Known, Rates
from billing.engine.statement import CEILING, Line, Outcome, Statement, ValueOfWork
from billing.engine.work import WorkDone
from common.money import ZERO, plain, round_half_up, rupees
from common.periods import Span
from contracts.clauses.catching_up import Progress, catch_up
from contracts.clauses.eligibility import conditions
from contracts.clauses.timeline import Timeline, TimeStatus
from contracts.clauses.vocabulary import Grid


def price(case: Case) -> Statement:
    """`case` must have come from `read_case` or `case_from`, which check it."""
    clause = case.rules
    statement = Statement(status="ok", clause=clause.key, through=case.through)
    statement.reasons = [c.sentence for c in conditions(clause, case.contract) if not c.met]
    if statement.reasons:
        statement.status = "not_eligible"
        return statement

    statement.warnings = [*warnings_on_terms(case), *case.from_record.doubts]
    timeline = timeline_of(case)
    rates = rates_of(case)
    work = WorkDone(case, timeline)
    grouped = group_work(case, timeline, work, rates)
    if rates.missing:
        statement.status = "missing_figures"
        statement.missing = sorted(rates.missing, key=lambda missing: (missing.series, missing.at))
        return statement

    statement.lines = lines_of(case, grouped)
    statement.published = rates.used()
    places = max(2, case.places("line_places") or 0)
    statement.total = round_half_up(sum((line.amount for line in statement.lines), ZERO), places)
    if grid := _finest_grid(case):
        statement.values, statement.left_out = _values(case, work, grid), work.left_out(grid)
    statement.warnings += warnings_on_amounts(case, statement)
    statement.notes = notes_on(case, statement, timeline, work.occasions)
    return statement


def group_work(
    case: Case, timeline: Timeline, work: WorkDone, rates: Rates
) -> dict[ComponentPricer, list[Group]]:
    """Looks up every figure, and prices nothing."""
    progress = {row.period: row for row in _progress(case, timeline, work)}
    pricers = [ComponentPricer(case, component, timeline, rates) for component in case.components]
    return {pricer: pricer.groups(work, progress) for pricer in pricers}


def lines_of(case: Case, grouped: dict[ComponentPricer, list[Group]]) -> list[Line]:
    lines = [line for pricer, groups in grouped.items() for line in pricer.lines(groups)]
    if (places := case.rules.multiplier_places) is not None:
        lines += list(rounding_lines(lines, places))
    return lines + _ceiling(case, lines)


def timeline_of(case: Case) -> Timeline:
    added = ZERO
    if "completion_with_extra_work" in case.rules.days_named():
        works = (work for bill in case.ra_bills for work in bill.work if work.date <= case.through)
        added = sum((work.amount for work in works if work.extra or work.variation), ZERO)
    return Timeline(
        case.rules, case.contract, case.settings.quarter_starts, case.settings.clear_months, added
    )


def rates_of(case: Case, known: Known | None = None) -> Rates:
    return Rates(case.series, case.settings.final_only, known, case.rules.month_places)


def base_figures(case: Case) -> dict[str, Figure | None]:
    """Each component's base, whether or not any work needs it yet. None where a figure is missing."""
    timeline, rates = timeline_of(case), rates_of(case)
    return {c.name: ComponentPricer(case, c, timeline, rates).base() for c in case.components}


def progress_of(case: Case) -> list[Progress]:
    """Plan against in-time work, for each period that has ended. Empty where there is no catching up."""
    timeline = timeline_of(case)
    return _progress(case, timeline, WorkDone(case, timeline))


def _progress(case: Case, timeline: Timeline, work: WorkDone) -> list[Progress]:
    if not (case.rules.catching_up and case.plan):
        return []
    planned: dict[Span, Decimal] = defaultdict(Decimal)
    done: dict[Span, Decimal] = defaultdict(Decimal)
    for month, value in case.plan.items():
        period = timeline.period(case.rules.period, month)
        if period.last <= case.through:
            planned[period] += value
    for period, standing, part in work.placed_values(case.rules.period):
        if standing == TimeStatus.IN_TIME:
            done[period] += part.size
    return catch_up(planned, done)


def _ceiling(case: Case, lines: list[Line]) -> list[Line]:
    if case.rules.ceiling is None:
        return []
    limit = round_half_up(case.contract.value * case.rules.ceiling / 100)
    total = sum((line.amount for line in lines), ZERO)
    if abs(total) <= limit:
        return []
    excess, last = limit.copy_sign(total) - total, max(line.span for line in lines)
    reason = (
        f"The adjustment is limited to {plain(case.rules.ceiling)}% of the contract's value, {rupees(limit)}."
    )
    return [
        Line(
            component=CEILING,
            period=last.first,
            period_end=last.last,
            outcome=Outcome.CEILING,
            reason=reason,
            basis=limit,
            computed=excess,
            amount=excess,
        )
    ]


def _finest_grid(case: Case) -> Grid | None:
    kinds = [case.rules.kind(component.kind) for component in case.components]
    grids = {case.rules.grid_of(kind) for kind in kinds if not kind.by_quantity}
    return min(grids, key=get_args(Grid).index, default=None)


def _values(case: Case, work: WorkDone, grid: Grid) -> list[ValueOfWork]:
    sums: dict[tuple[Span, TimeStatus, str, str | None], Decimal] = defaultdict(Decimal)
    for period, standing, part in work.placed_values(grid):
        sums[period, standing, part.bill, part.sort.work_class] += part.size
    rows = [
        ValueOfWork(period=period, ra_bill=bill, standing=standing, value=value, work_class=work_class)
        for (period, standing, bill, work_class), value in sums.items()
        if value
    ]
    ranks = {name: rank for rank, name in enumerate(case.classes)}
    return sorted(rows, key=lambda row: (row.period, ranks.get(row.work_class or "", 0), row.standing.rank))

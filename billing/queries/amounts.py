"""The adjustment against the work behind it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.engine import Case, Statement
from billing.engine.pricing import timeline_of
from billing.engine.work import WorkDone
from billing.queries.subject import Finding, Subject, percent
from common.money import ZERO, round_half_up, rupees
from common.periods import DAY, Span

USUAL_PERCENT, MORE_A_YEAR = 20, 5
USUAL_CHANGE_PERCENT = 10  # To what was billed before, of the work that it was billed on.
BEYOND_CONTRACT = Decimal("1.25")


def work_by_period(case: Case, statement: Statement) -> list[tuple[Span, Decimal]]:
    """R, before any material is taken out of it; also where every component goes by quantity."""
    if statement.values:
        found = [(row.period, row.value) for row in statement.values]
    else:
        placed = WorkDone(case, timeline_of(case)).placed_values(case.rules.period)
        found = [(period, part.size) for period, _, part in placed]
    prices = case.taken_out
    return found + [
        (line.span, round_half_up(line.basis * prices[line.component]))
        for line in statement.lines
        if line.component in prices
    ]


def value_of_work(case: Case, statement: Statement, until: date = date.max) -> Decimal:
    return sum((value for period, value in work_by_period(case, statement) if period.last <= until), ZERO)


def out_of_proportion(subject: Subject) -> Iterator[Finding]:
    """Up to date; or else this bill's new periods, or its change to the earlier ones."""
    case, statement, billed_to = subject.case, subject.statement, subject.billed_to
    if statement.total is None:
        return
    last = max((line.period_end for line in statement.lines), default=case.contract.start)
    usual = USUAL_PERCENT + MORE_A_YEAR * max((last - case.contract.start).days // 365, 0)
    whole = Span(date.min, case.through)
    parts = [("The adjustment up to date", statement.total, whole, usual)]
    if billed_to:
        earlier = sum((line.amount for line in statement.lines if line.period_end <= billed_to), ZERO)
        new, old = Span(billed_to + DAY, case.through), Span(date.min, billed_to)
        parts += [
            ("The adjustment on this bill's new work", statement.total - earlier, new, usual),
            ("The change to what was settled before", earlier - subject.billed, old, USUAL_CHANGE_PERCENT),
        ]
    elif subject.billed:
        parts.append(("This bill's adjustment", statement.total - subject.billed, whole, usual))
    values = work_by_period(case, statement)
    for what, amount, span, limit in parts:
        priced = sum((value for period, value in values if span.holds(period.last)), ZERO)
        # R can be far less than the work: after an advance is recovered, or while a bill is unpaid.
        work = max(abs(priced), _measured(case, span))
        if abs(amount) * 100 > work * limit + 100:  # A rupee is left for rounding.
            work = priced if priced > 0 else work
            size = (
                f"is {percent(amount, work)} of the work, {rupees(work)}" if work else "has no work behind it"
            )
            way = "pay" if amount > 0 else "recover"
            yield Finding(f"{what}, {rupees(abs(amount))} to {way}, {size}. Over {limit}% is unusual.")
            return


def work_beyond_contract(subject: Subject) -> Iterator[Finding]:
    case = subject.case
    work, value = _measured(case, Span(date.min, case.through)), case.contract.value
    if work > value * BEYOND_CONTRACT:
        yield Finding(
            f"The work up to date, {rupees(work)}, is {percent(work - value, value)} beyond the contract's "
            f"value, {rupees(value)}. Is the excess sanctioned?"
        )


def _measured(case: Case, span: Span) -> Decimal:
    return sum((work.amount for bill in case.ra_bills for work in bill.work if span.holds(work.date)), ZERO)

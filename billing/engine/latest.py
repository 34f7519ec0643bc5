"""Pricing as far as the figures go, so that one late index does not hide all that came before it."""

from dataclasses import dataclass, field
from datetime import date

from billing.engine.case import Case
from billing.engine.pricing import group_work, lines_of, rates_of, timeline_of
from billing.engine.rates import Known
from billing.engine.statement import Statement
from billing.engine.work import WorkDone
from common.money import ZERO
from common.periods import DAY, Span
from contracts.clauses.eligibility import conditions


@dataclass
class Latest:
    # Its lines and total are those of `price` at its cut-off, the first that takes in all that can be priced.
    # It has no notes or tables, and `missing` is what the periods after it lack.
    statement: Statement
    waiting: list[Span] = field(default_factory=list)  # The periods that lack a figure.
    changes_on: date | None = None  # When more of the work will have fallen due.


def price_latest(case: Case, known: Known | None = None) -> Latest:
    statement = Statement(status="ok", clause=case.rules.key, through=case.contract.start)
    statement.reasons = [c.sentence for c in conditions(case.rules, case.contract) if not c.met]
    if statement.reasons:
        statement.status = "not_eligible"
        return Latest(statement)

    timeline, rates = timeline_of(case), rates_of(case, known)
    work = WorkDone(case, timeline)
    grouped = group_work(case, timeline, work, rates)
    waiting = sorted({period for pricer in grouped for period in pricer.waiting})
    limit = min((period.last - DAY for period in waiting), default=case.through)
    ended = {pricer: [g for g in groups if g.period.last <= limit] for pricer, groups in grouped.items()}
    statement.through = max((g.due for groups in ended.values() for g in groups), default=statement.through)
    if statement.through > limit and any(ended.values()):  # A bill paid after its period had ended.
        statement = price_latest(case.model_copy(update={"through": limit})).statement
    else:
        statement.lines = lines_of(case, ended)
        statement.total = sum((line.amount for line in statement.lines), ZERO)
    statement.missing = sorted(rates.missing, key=lambda missing: (missing.series, missing.at))
    return Latest(statement, waiting, min(work.still_to_fall_due, default=None))

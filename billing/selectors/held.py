"""The rises that wait for clearance, as they would be priced today."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils import timezone

from billing.engine import Case, InvalidCase, price
from billing.engine.statement import Line, Outcome
from billing.selectors.cases import build_case
from common.money import ZERO
from common.periods import DAY, Span
from contracts.models import Component, Contract


@dataclass
class Rise:
    """One component's rises in one period."""

    component: Component
    period: Span
    held_basis: Decimal = ZERO  # The quantity, or R.
    held: Decimal = ZERO
    cleared: Decimal = ZERO
    refused: Decimal = ZERO


@dataclass
class Rises:
    rows: list[Rise] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # Of the set-up.
    unpriced: dict[str, date] = field(default_factory=dict)  # By component, the first figure that is missing.

    @property
    def held(self) -> Decimal:
        return sum((row.held for row in self.rows), ZERO)


def held_rises(contract: Contract) -> Rises:
    try:
        case = build_case(contract, timezone.localdate())
    except InvalidCase as refusal:
        return Rises(faults=refusal.faults)
    rises = Rises()
    rows: dict[tuple[Span, int], Rise] = {}
    for component in (c for c in contract.components.all() if c.rules.held):
        lines, missing = _lines(case, component.name)
        if missing:
            rises.unpriced[component.name] = missing
        for line in lines:
            row = rows.setdefault((line.span, component.pk), Rise(component, line.span))
            if line.outcome == Outcome.HELD:
                row.held_basis += line.basis
                row.held += line.computed
            elif line.outcome == Outcome.REFUSED:
                row.refused += line.computed
            else:
                row.cleared += max(line.amount, ZERO)
    rises.rows = [row for _, row in sorted(rows.items()) if row.held or row.cleared or row.refused]
    return rises


def _lines(case: Case, name: str) -> tuple[list[Line], date | None]:
    """One component's, as far as its own figures go: another's missing figure must not hide them."""
    # What is taken out of R must stay in the case for R to be right.
    kept = [c for c in case.components if c.name == name or case.rules.kind(c.kind).taken_out_of_r]
    case, first = case.model_copy(update={"components": kept}), None
    while (statement := price(case)).missing:
        first = min(date.fromisoformat(f"{gap.at}-01"[:10]) for gap in statement.missing)
        case = case.model_copy(update={"through": min(first, case.through) - DAY})
    return [line for line in statement.lines if line.component == name], first

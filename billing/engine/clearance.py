"""GCC 54.1 (A)(ii): a rise in a principal material is held until its period is cleared."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.engine.case import Clearance, Component
from billing.engine.statement import Line, Outcome
from common.money import ZERO

REASONS = {
    Outcome.HELD: "Held until the period is cleared: vouchers, progress to programme, and prior approval.",
    Outcome.REFUSED: "Clearance was refused.",
}


def hold_rises(component: Component, lines: list[Line]) -> Iterator[Line]:
    """Split each rise into what is refused, cleared and still held. A stated quantity goes first."""
    decisions = [
        *component.clearances,
        *(Clearance(period=day, outcome="cleared") for day in component.cleared),
    ]
    unused: dict[tuple[date, Outcome], Decimal] = {}
    rest: dict[date, Outcome] = {}
    for decision in sorted(decisions, key=lambda decision: decision.outcome):  # A refusal has the last word.
        outcome = Outcome.PRICED if decision.outcome == "cleared" else Outcome.REFUSED
        if decision.quantity is None:
            rest[decision.period] = outcome
        else:
            unused[decision.period, outcome] = (
                unused.get((decision.period, outcome), ZERO) + decision.quantity
            )
    for line in lines:
        if line.amount <= 0:
            yield line
            continue
        parts = dict.fromkeys((Outcome.PRICED, Outcome.HELD, Outcome.REFUSED), ZERO)
        left = line.basis
        for outcome in (Outcome.REFUSED, Outcome.PRICED):
            if left > 0 and (line.period, outcome) in unused:
                parts[outcome] = min(left, unused[line.period, outcome])
                unused[line.period, outcome] -= parts[outcome]
                left -= parts[outcome]
        parts[rest.get(line.period, Outcome.HELD)] += left
        yield from (_part(line, outcome, basis) for outcome, basis in parts.items() if basis)


def _part(line: Line, outcome: Outcome, basis: Decimal) -> Line:
    assert line.rule
    assert line.base
    assert line.current
    computed = line.rule.amount(basis, line.base, line.current)
    changes = {"basis": basis, "computed": computed, "amount": computed}
    if outcome == Outcome.PRICED:
        return line.model_copy(update=changes)
    return line.model_copy(
        update=changes | {"amount": computed * 0, "outcome": outcome, "reason": REASONS[outcome]}
    )

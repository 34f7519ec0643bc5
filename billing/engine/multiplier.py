"""FIDIC 13.8, where the contract rounds each period's multiplier."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction

from billing.engine.statement import MULTIPLIER, Line, Outcome
from common.money import ZERO, grouped, round_half_up, rounded_product, rupees

SHOWN_PLACES = 10


def rounding_lines(lines: list[Line], places: int) -> Iterator[Line]:
    """Each brings one value of work's lines to R × (the rounded multiplier − 1)."""
    together: dict[tuple[object, ...], list[Line]] = defaultdict(list)
    seen: Counter[tuple[object, ...]] = Counter()
    for line in lines:
        if line.outcome == Outcome.PRICED and line.rule and line.rule.formula == "share":
            key = line.span, line.standing, line.work_class, line.base_month, line.caught_up, line.basis
            seen[line.component, key] += 1  # Two RA bills may have the same span and value.
            together[key, seen[line.component, key]].append(line)
    for same in sorted(together.values(), key=lambda same: same[0].span):
        first, exact = same[0], 1 + sum(map(_term, same), Fraction(0))
        assert first.rule
        multiplier, priced = round_half_up(exact, places), sum((line.amount for line in same), ZERO)
        due = rounded_product(first.basis, multiplier - 1, places=first.rule.places)
        reason = (
            f"The multiplier, {round_half_up(exact, SHOWN_PLACES)}, is rounded to {multiplier}. "
            f"{grouped(first.basis, 2)} × ({multiplier} − 1) = {rupees(due)}, "
            f"and the components' lines come to {rupees(priced)}."
        )
        yield Line(
            component=MULTIPLIER,
            period=first.period,
            period_end=first.period_end,
            standing=first.standing,
            work_class=first.work_class,
            base_month=first.base_month,
            ra_bills=first.ra_bills,
            outcome=Outcome.ROUNDING,
            reason=reason,
            basis=first.basis,
            computed=due - priced,
            amount=due - priced,
        )


def _term(line: Line) -> Fraction:
    assert line.rule
    assert line.base
    assert line.current
    return line.rule.per_rupee(line.base, line.current)

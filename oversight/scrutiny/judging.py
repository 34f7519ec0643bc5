"""Choosing among the trials that reproduce an amount, and saying how far the choice can be trusted."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from oversight.scrutiny.report import Explanation, Family, Finding, Verdict
from oversight.scrutiny.trials import Search, Trial

MAX_CHANCE = Decimal("0.02")  # That an arbitrary amount would have been reproduced as simply.
MAX_RIVALS = 3
# There are many series and periods to choose from, so is a longer guess. A held rise is hardly one.
COSTS = {Family.SERIES: 3, Family.PERIOD: 3, Family.HELD: 0}
USUAL_COST = 2


class Judge:
    """Sees the whole claim, since whoever makes a mistake makes it in every component and period."""

    def __init__(self, searches: Sequence[Search]) -> None:
        self._reproduced: dict[frozenset[str], set[tuple[str, int]]] = defaultdict(set)
        evidence: dict[frozenset[str], set[Decimal]] = defaultdict(set)
        self._fits = {
            (id(search), row): _simplest(search, row) for search in searches for row in search.differing
        }
        for search in searches:
            for row in search.differing:
                claimed = search.rows[row]
                for trial in search.trials:
                    if search.matches(row, trial.amounts[row]):
                        self._reproduced[trial.identity].add((claimed.component, row))
                for trial in self._fits[id(search), row] if claimed.amount else ():
                    evidence[trial.identity].add(claimed.amount)
        self._repeated = {identity for identity, amounts in evidence.items() if len(amounts) > 1}
        self._established = {one for identity in self._repeated for one in identity}

    def finding(self, search: Search, row: int) -> Finding:
        claimed = search.rows[row]
        finding = Finding(
            component=claimed.component,
            period=claimed.period,
            claimed=claimed.amount,
            verdict=Verdict.UNEXPLAINED if row in search.differing else Verdict.AGREES,
            ours=search.ours[row],
        )
        if row not in search.differing:
            return finding
        finding.working = search.working(row)
        fits = self._fits[id(search), row]
        if not claimed.amount:  # Almost anything can give nil.
            fits = [trial for trial in fits if not self._cost(trial, given=Family.FALL)]
        if not fits:
            return finding
        best, *rest = sorted(
            fits, key=lambda trial: (*self._rank(search, row, trial), self._gap(search, row, trial))
        )
        finding.explanation = self._explanation(best, row)
        finding.explanation.working = search.working(row, best.mistakes)
        rivals: dict[frozenset[str], Trial] = {
            _families(trial): trial for trial in reversed(rest) if _families(trial) != _families(best)
        }
        rivals |= {
            trial.identity: trial
            for trial in rest
            if Family.SERIES in _families(best) and _families(trial) == _families(best)
            if trial.identity != best.identity
        }
        for trial in sorted(rivals.values(), key=lambda trial: self._rank(search, row, trial))[:MAX_RIVALS]:
            equal = self._rank(search, row, trial)[:2] == self._rank(search, row, best)[:2]
            (finding.equals if equal else finding.lesser).append(self._explanation(trial, row))
        if (
            claimed.amount
            and best.identity not in self._repeated
            and self._chance(search, row, best) > MAX_CHANCE
        ):
            finding.verdict = Verdict.DOUBTFUL
        else:
            finding.verdict = Verdict.SEVERAL if finding.equals else Verdict.EXPLAINED
        return finding

    def _rank(self, search: Search, row: int, trial: Trial) -> tuple[int, int, int]:
        """Most amounts reproduced; then the fewest guesses; then fewest right amounts that it would spoil."""
        spoilt = sum(
            not search.matches(n, amount)
            for n, amount in enumerate(trial.amounts)
            if n not in search.differing
        )
        return -len(self._reproduced[trial.identity]), sum(map(_cost_of, _families(trial))), spoilt

    @staticmethod
    def _gap(search: Search, row: int, trial: Trial) -> Decimal:
        return abs(search.rows[row].amount - trial.amounts[row])

    def _cost(self, trial: Trial, given: Family | None = None) -> int:
        """A mistake that other amounts have shown costs nothing."""
        new = [m for m in trial.mistakes if m.identity not in self._established and m.family != given]
        return sum(_cost_of(mistake.family) for mistake in new)

    def _chance(self, search: Search, row: int, found: Trial) -> Decimal:
        """The part of the amount's neighbourhood that trials no costlier than this one would have matched."""
        claimed, tolerance, cost = search.rows[row].amount, search.tolerances[row], self._cost(found)
        reach = max(abs(claimed) / 10, 25 * tolerance)
        near = {
            trial.amounts[row] // tolerance
            for trial in search.trials
            if abs(trial.amounts[row] - claimed) <= reach and self._cost(trial) <= cost
        }
        return len(near) * tolerance / reach if cost else Decimal(0)

    def _explanation(self, trial: Trial, row: int) -> Explanation:
        return Explanation(
            families=[mistake.family for mistake in trial.mistakes],
            sentences=[mistake.sentence for mistake in trial.mistakes],
            amount=trial.amounts[row],
            rows=len(self._reproduced[trial.identity]),
        )


def _simplest(search: Search, row: int) -> list[Trial]:
    """Those that reproduce the amount, without any that only adds a needless mistake to another."""
    fits = [trial for trial in search.trials if search.matches(row, trial.amounts[row])]
    identities = {trial.identity for trial in fits}
    return [trial for trial in fits if not any(other < trial.identity for other in identities)]


def _families(trial: Trial) -> frozenset[Family]:
    return frozenset(mistake.family for mistake in trial.mistakes)


def _cost_of(family: Family) -> int:
    return COSTS.get(family, USUAL_COST)

"""Circular 40, para 11: work that makes good an earlier shortfall against the agreed plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from common.money import ZERO
from common.periods import Span


@dataclass(frozen=True)
class Progress:
    period: Span
    planned: Decimal
    due: Decimal  # The plan, less work done ahead.
    done: Decimal
    caught_up: dict[Span, Decimal]  # By the period in which it was due.

    @property
    def shortfall(self) -> Decimal:
        return max(self.due - self.done, ZERO)

    @property
    def own(self) -> Decimal:
        """What is priced at this period's own index."""
        return self.done - sum(self.caught_up.values(), ZERO)

    @property
    def ahead(self) -> Decimal:
        return max(self.own - self.due, ZERO)


def catch_up(planned: Mapping[Span, Decimal], done: Mapping[Span, Decimal]) -> list[Progress]:
    """`done` is in-time work only."""
    history = []
    shortfalls: dict[Span, Decimal] = {}
    unused = ZERO
    for period in sorted({*planned, *done}):
        plan, work = planned.get(period, ZERO), done.get(period, ZERO)
        due = plan - min(unused, plan)
        excess = work - due
        caught_up = {}
        for earlier, owed in shortfalls.items():
            if excess > 0 and owed:
                caught_up[earlier] = min(excess, owed)
                shortfalls[earlier] -= caught_up[earlier]
                excess -= caught_up[earlier]
        progress = Progress(period, plan, due, work, caught_up)
        shortfalls[period] = progress.shortfall
        unused += progress.ahead - (plan - due)
        history.append(progress)
    return history

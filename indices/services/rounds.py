"""A month's rates from several publishers, and the days confirmed with them: all are saved, or none."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from common.periods import Span
from indices.issues import Issue
from indices.models import Series
from indices.selectors.changes import rates_stamp
from indices.selectors.figures import FigureInForce, figures_in_force
from indices.selectors.stretches import Stretch, stretches_in
from indices.services import imports
from indices.services.figures import confirm_unchanged
from indices.services.storing import lock_rates


class Batch(NamedTuple):
    """One publisher's figures, with the file or scan that they came from."""

    issues: list[Issue]
    name: str = ""
    content: bytes = b""


class CheckedDays(NamedTuple):
    """Days on which someone says that a dated price had no change but those entered."""

    series: Series
    span: Span
    checked_in: str


@dataclass
class Round:
    batches: list[Batch] = field(default_factory=list)
    days: list[CheckedDays] = field(default_factory=list)

    def state(self) -> str:
        """Differs if the round, or any figure of its series, is not what it was."""
        said = [imports.state_of(batch.issues) for batch in self.batches]
        said += [f"{one.series.pk} {one.span}" for one in self.days]
        stamp = rates_stamp(one.series.pk for one in self.days)
        return hashlib.sha256(repr((said, stamp)).encode()).hexdigest()

    def stretches(self, outcomes: list[imports.Outcome]) -> list[tuple[CheckedDays, Stretch]]:
        """The days to be confirmed, at the prices that will stand once the outcomes are saved."""
        in_force = figures_in_force({one.series.pk for one in self.days})
        for one in (one for outcome in outcomes for change in outcome.changes for one in change.series):
            if one.series.pk in in_force:
                for when in [*one.new, *(revision.when for revision in one.revised)]:
                    in_force[one.series.pk].figures[when.at] = FigureInForce(
                        one.quotes[when].value, False, 0, ""
                    )
        return [(one, part) for one in self.days for part in stretches_in(one.span, in_force[one.series.pk])]


@transaction.atomic
def save_round(*, by: User, entered: Round, seen: str) -> list[imports.Outcome]:
    """`seen` is the round's state when it was checked."""
    lock_rates()
    if seen != entered.state():
        raise imports.StalePreview
    typed = [imports.preview(batch.issues) for batch in entered.batches if not batch.issues[0].whole]
    shown = [(part.span, part.price) for _days, part in entered.stretches(typed)]
    outcomes = [
        imports.import_issues(by=by, issues=issues, name=name, content=content, seen=imports.state_of(issues))
        for issues, name, content in entered.batches
    ]
    if shown != [(part.span, part.price) for _days, part in entered.stretches([])]:
        raise ValidationError(
            _(
                "A price that you typed would not be in force yet. "
                "Save it first, and confirm its days afterwards."
            )
        )
    for series, span, checked_in in entered.days:
        confirm_unchanged(by=by, series=series, first=span.first, until=span.last, checked_in=checked_in)
    return outcomes

"""Missing figures, as people read them."""

from datetime import date
from itertools import groupby
from typing import NamedTuple

from billing.engine.case import Case
from billing.engine.figures import never_final
from billing.engine.statement import Missing, Statement
from common.periods import Span, joined, month_key, month_of

WHY = {
    "absent": "no figure is entered",
    "provisional": "the figure is provisional, and this contract waits for final ones",
    "never_final": "the figure stays provisional, since its base was discontinued, and this contract waits "
    "for final ones: change that interpretation, or link from an earlier month",
    "unconfirmed": "the price is not confirmed for those days",
    "nil": "the figure is so small that it rounds to nil",
}


class Gap(NamedTuple):
    series: str
    name: str
    spans: list[Span]
    cause: str  # A key of WHY.

    @property
    def why(self) -> str:
        return WHY[self.cause]

    @property
    def when(self) -> str:
        return ", ".join(span.label for span in self.spans)

    def __str__(self) -> str:
        return f"{self.name}: {self.when} ({self.why})"


def gaps(case: Case, statement: Statement) -> list[Gap]:
    """One for each series and cause, with neighbouring months or days joined."""
    found = []

    def cause(missing: Missing) -> tuple[str, str]:
        series = case.series[missing.series]
        lasting = missing.why == "provisional" and missing.at in map(month_key, never_final(series))
        return missing.series, "never_final" if lasting else missing.why

    ordered = sorted(statement.missing, key=lambda missing: (cause(missing), missing.at))
    for (series, why), run in groupby(ordered, key=cause):
        spans = joined(_span_of(missing.at) for missing in run)
        found.append(Gap(series, case.series[series].name or series, spans, why))
    return found


def _span_of(at: str) -> Span:
    """A day, or a month such as 2024-03."""
    first = date.fromisoformat(f"{at}-01"[:10])
    return Span(first, first) if at == first.isoformat() else month_of(first)

"""What a check looks at, and what it gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from pydantic import BaseModel

from billing.engine import Case, Statement
from billing.engine.figures import Figure
from billing.engine.pricing import base_figures
from common.money import ZERO, grouped, round_half_up

Level = Literal["query", "note"]
Sale = Literal["retail", "wholesale"]


class Finding(NamedTuple):
    text: str
    # What an answer vouches for, where the text also has something that moves from bill to bill.
    facts: str = ""
    level: Level = "query"


class Check(BaseModel):
    """A finding as it is shown and sealed."""

    key: str
    level: Level
    text: str
    facts: str  # A digest. An answer holds for as long as this is the same.
    answer: str = ""
    answered_by: str = ""
    answered_on: date | None = None


class Override(NamedTuple):
    """A figure in use that took the place of another."""

    series: str
    when: str
    value: Decimal
    entered: str  # By whom, when and on what paper.
    typed: bool
    was: Decimal
    was_provisional: bool
    was_source: str


@dataclass(frozen=True)
class Subject:
    case: Case
    statement: Statement
    # The rest is what an installation knows, and a case file does not.
    billed_to: date | None = None  # The previous bill's cut-off.
    billed: Decimal = ZERO  # All that was settled before this bill.
    sales: Mapping[str, Sale] = field(default_factory=dict)  # Of diesel, by series.
    overrides: Sequence[Override] = ()

    @cached_property
    def bases(self) -> dict[str, Figure | None]:
        return base_figures(self.case)

    def series_name(self, key: str) -> str:
        return self.case.series[key].name or key


def percent(part: Decimal, whole: Decimal) -> str:
    """Its size, to one place."""
    return f"{grouped(round_half_up(abs(part * 100 / whole), 1))}%"

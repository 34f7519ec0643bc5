"""A case: all that is needed to price one contract. docs/case-format.md explains each key."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field

from common.money import ZERO
from common.periods import Span
from contracts.clauses import built_in_clauses
from contracts.clauses.schema import (
    Day,
    Flag,
    Month,
    Name,
    NotNegative,
    Number,
    Percent,
    Positive,
    Record,
    Text,
)
from contracts.clauses.terms import Settings, Terms
from contracts.clauses.vocabulary import Clause, Kind


class Work(Record):
    date: Day
    amount: Number
    extra: Flag = False
    executed: Day | None = None


class Material(Record):
    date: Day
    component: Name
    quantity: Number
    executed: Day | None = None
    issued_by_department: Flag = False


class RaBill(Record):
    number: Name
    date: Day
    work: list[Work] = Field(default_factory=list)
    materials: list[Material] = Field(default_factory=list)
    paid: Day | None = None
    advance_granted: NotNegative = ZERO
    advance_recovered: NotNegative = ZERO
    gross: Number | None = None
    cpoh: Number = ZERO
    premium: Number = ZERO
    reimbursables: Number = ZERO
    # Where each RA bill is a period; its first and last measurements, if left out.
    first_day: Day | None = Field(None, alias="from")
    last_day: Day | None = Field(None, alias="until")

    @property
    def span(self) -> Span:
        days = [work.date for work in self.work] + [use.date for use in self.materials] or [self.date]
        return Span(self.first_day or min(days), self.last_day or max(days))

    @property
    def measured(self) -> Decimal:
        return sum((work.amount for work in self.work), ZERO)

    @property
    def gross_amount(self) -> Decimal:
        return self.measured if self.gross is None else self.gross

    @property
    def gross_less_deductions(self) -> Decimal:
        return self.gross_amount - self.cpoh - self.premium - self.reimbursables


class ShareChange(Record):
    """Governs each period that begins on or after the day."""

    first_day: Day = Field(alias="from")
    share: Percent


class Clearance(Record):
    period: Day
    outcome: Literal["cleared", "refused"]
    quantity: Positive | None = None  # Of R, in rupees, for a share. All the rest, if left out.


class Component(Record):
    name: Name
    kind: Name
    series: Name
    share: Percent | None = None
    share_changes: list[ShareChange] = Field(default_factory=list)
    initial_rate: Positive | None = None
    base_price: Positive | None = None
    pipe_rate: Positive | None = None
    kg_per_m: Positive | None = None
    cleared: list[Day] = Field(default_factory=list)
    clearances: list[Clearance] = Field(default_factory=list)
    issued_by_department: Flag = False

    def share_on(self, day: date, kind: Kind) -> Decimal:
        changes = [
            (change.first_day, change.share) for change in self.share_changes if change.first_day <= day
        ]
        if changes:
            return max(changes)[1]
        return (kind.share or ZERO) if self.share is None else self.share


class Source(Record):
    """The publication behind a figure."""

    name: Text
    id: int | None = None  # In the installation that made the case.


class FixedRate(Record):
    first_day: Day = Field(alias="from")
    until: Day
    value: Positive
    source: Source | None = None


class Stretch(Record):
    first_day: Day = Field(alias="from")
    until: Day


class Link(Record):
    series: Name
    first_month: Month = Field(alias="from")
    factor: Positive
    authority: Text = ""


class Series(Record):
    name: Text = ""
    unit: Text = ""
    monthly: dict[Month, Positive] | None = None
    provisional: list[Month] = []
    stays_provisional: list[Month] | None = None  # Their base has ended. See `figures.never_final`.
    fixed: list[FixedRate] = []
    continued_by: Link | None = None
    dated: dict[Day, Positive] | None = None
    confirmed_until: Day | None = None
    unconfirmed: list[Stretch] = []  # Days before that one for which nobody has vouched.
    sources: dict[Day, Source] = {}  # By a price's day, or a month's first.


class Case(Record):
    title: Any = None
    source: Any = None
    expected: Any = None
    clause: Name
    clause_definition: Clause | None = None
    through: Day
    contract: Terms
    settings: Settings = Settings()
    components: Annotated[list[Component], Field(min_length=1, max_length=200)]
    plan: dict[Month, NotNegative] | None = None
    ra_bills: list[RaBill]
    series: dict[Name, Series]

    @property
    def rules(self) -> Clause:
        return self.clause_definition or built_in_clauses()[self.clause]

    def places(self, name: Literal["base_places", "current_places", "line_places"]) -> int | None:
        places: int | None = getattr(
            self.settings if name in self.settings.model_fields_set else self.rules, name
        )
        return places

    def as_json(self) -> str:
        """Only the keys that were given, since one left out can mean "the clause's"."""
        return self.model_dump_json(exclude_unset=True)

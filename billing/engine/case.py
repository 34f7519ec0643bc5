"""A case: all that is needed to price one contract. docs/case-format.md explains each key."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field, PrivateAttr

from common.money import ZERO
from common.periods import Span
from contracts.clauses import built_in_clauses
from contracts.clauses.schema import (
    Day,
    Flag,
    Month,
    MonthlyFigure,
    Name,
    NotNegative,
    Percent,
    Positive,
    Record,
    Text,
)
from contracts.clauses.terms import Settings, Terms
from contracts.clauses.vocabulary import MOST_CLASSES, Clause, Kind
from contracts.record.priced import Material as Material
from contracts.record.priced import RaBill as RaBill
from contracts.record.priced import Work as Work
from contracts.record.priced import spans_of
from indices.limits import MOST_PARTS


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
    monthly: dict[Month, MonthlyFigure] | None = None
    provisional: list[Month] = []
    stays_provisional: list[Month] | None = None  # Their base has ended. See `figures.never_final`.
    fixed: list[FixedRate] = []
    continued_by: Link | None = None
    dated: dict[Day, Positive] | None = None
    confirmed_until: Day | None = None
    unconfirmed: list[Stretch] = []  # Days before that one for which nobody has vouched.
    sources: dict[Day, Source] = {}  # By a price's day, or a month's first.
    # A series that is made of others, and has no figures of its own. Without weights, their plain mean.
    mean_of: Annotated[list[Name], Field(min_length=1, max_length=MOST_PARTS)] | None = None
    weights: list[Positive] | None = None

    @property
    def parts(self) -> dict[str, Decimal]:
        """With their weights."""
        keys = self.mean_of or []
        return dict(zip(keys, self.weights or [Decimal(1)] * len(keys), strict=False))


class FromRecord(Record):
    """What came of the contract's record, besides its work. It is printed, and is not priced."""

    doubts: list[str] = Field(default_factory=list)  # Warnings. The key is the case format's.
    opening_mark: Text = ""  # A digest: a later PA bill can tell that the opening position changed.
    paid_through: Day | None = None  # Adjustment was paid outside Samayojan up to this day.


class Case(Record):
    title: Any = None
    source: Any = None
    expected: Any = None
    clause: Name
    clause_definition: Clause | None = None
    through: Day
    final: Flag = False  # For the checks on a final bill. It is not priced.
    contract: Terms
    settings: Settings = Settings()
    components: Annotated[list[Component], Field(min_length=1, max_length=200)]
    # Each class of work's shares, by component's name.
    classes: Annotated[dict[Name, dict[Name, Percent]], Field(max_length=MOST_CLASSES)] = {}
    plan: dict[Month, NotNegative] | None = None
    ra_bills: list[RaBill]
    series: dict[Name, Series]
    from_record: FromRecord = FromRecord()
    _file: Any = PrivateAttr(None)

    @property
    def rules(self) -> Clause:
        return self.clause_definition or built_in_clauses()[self.clause]

    @property
    def as_stated(self) -> Any:
        """The RecordCase that this was derived from, if its file held a record."""
        return self._file

    @property
    def taken_out(self) -> dict[str, Decimal]:
        """The base price of each material that the clause takes out of R."""
        kinds = {kind.key for kind in self.rules.kinds if kind.taken_out_of_r}
        return {one.name: one.base_price or ZERO for one in self.components if one.kind in kinds}

    @property
    def spans(self) -> dict[str, Span]:
        """Each RA bill's, by its number."""
        return spans_of(self.ra_bills, self.contract.start, self.rules.whole_months)

    @property
    def gst_in_r(self) -> bool:
        return self.rules.r.with_gst and self.settings.with_gst

    def places(self, name: Literal["base_places", "current_places", "line_places"]) -> int | None:
        places: int | None = getattr(
            self.settings if name in self.settings.model_fields_set else self.rules, name
        )
        return places

    def as_json(self) -> str:
        """Only the keys that were given, since one left out can mean "the clause's"."""
        return self.model_dump_json(exclude_unset=True)

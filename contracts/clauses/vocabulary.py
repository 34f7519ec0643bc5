"""The words in which a clause is written. docs/clause-format.md explains each."""

from decimal import Decimal
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from contracts.clauses.schema import Day, Flag, Key, Name, Percent, Places, Positive, Record, Text

Grid = Literal["fortnight", "month", "quarter", "contract_quarter", "ra_bill"]
Formula = Literal["share", "difference", "price_ratio", "pipe"]
LateRule = Literal["none", "recover_only", "full", "lower"]
# Fixed for the whole contract. "offer" is the negotiation if the offer changed, or else the bids' opening.
ContractDay = Literal[
    "tender_invited", "estimate_sanctioned", "bids_due", "bids_opened", "offer", "accepted",
    "start", "completion", "completion_period_start",
]  # fmt: skip
WorkDay = Literal["measurement", "period_start", "period_end", "fifteenth", "last_day_allowed"]
Over = Literal["period", "fortnight", "month", "quarter", "calendar_quarter", "months_before"]
# What must have happened in a bill for a Reading to be printed on it.
Occasion = Literal[
    "always", "r", "extra", "advance", "extended", "late", "catching_up", "after_completion", "threshold",
]  # fmt: skip
Months = Annotated[int, Field(ge=1, le=120, strict=True)]

# These leave out variations: clause 31.1(c), and GCC 54.1's "derived rates". Their files, and the copies
# in contracts and sealed bills, are older than the word `variations`, and may not change.
WITHOUT_VARIATIONS = ("odisha-om-15847", "odisha-gcc-54")

DATE_NAMES = {
    "tender_invited": "the invitation of tenders",
    "estimate_sanctioned": "the estimate's sanction",
    "bids_due": "the last date for bids",
    "bids_opened": "the opening of the technical bids",
    "negotiated": "the negotiation",
    "accepted": "the tender's acceptance",
}


class Pick(Record):
    """How a base or current figure is chosen."""

    take: Literal["estimate_rate", "on", "mean"]
    day: ContractDay | WorkDay | None = None
    days_before: Annotated[int, Field(ge=-366, le=366, strict=True)] = 0
    over: Over | None = None
    months: Months | None = None  # For "months_before".

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.take == "mean") != (self.over is not None):
            raise ValueError("a mean, and only a mean, must say what it is taken `over`")
        if (self.over == "months_before") != (self.months is not None):
            raise ValueError("`months` goes with a mean over `months_before`")
        needs_day = self.take != "estimate_rate" and self.over != "period"
        if needs_day and not self.day:
            raise ValueError("say which `day` the figure is taken from")
        if not needs_day and (self.day or self.days_before):
            raise ValueError("this figure does not depend on a `day`")
        return self

    @property
    def follows_the_work(self) -> bool:
        return self.over == "period" or self.day in get_args(WorkDay)


class Threshold(Record):
    """No adjustment for work done in the contract's first months."""

    months: Months
    # GCC 54.1: a longer contract is adjusted throughout, and a shorter one only on extended work.
    unless_contract_is_longer: Flag = False


class Kind(Record):
    """One thing that a clause adjusts."""

    key: Key
    name: Name
    paragraph: Text = ""
    formula: Formula
    period: Grid | None = None  # The clause's, if left out.
    coefficient: Annotated[Positive, Field(le=10)] = Decimal(1)
    band: Percent = Decimal(0)
    band_pays: Literal["beyond", "whole"] = "beyond"
    cap: Percent | None = None  # The most movement that counts, in per cent of the base.
    base: Pick
    current: Pick
    extended_at_most: Pick | None = None
    late: LateRule | None = None  # The clause's, if left out.
    threshold: Threshold | None = None
    held: Flag = False  # A rise waits for the period's clearance.
    taken_out_of_r: Flag = False  # At the component's base price.
    share: Percent | None = None  # What the order fixes, if anything.
    reading: Text = ""
    # For setting up a contract; the engine does not use these.
    source: Key | None = None  # The publisher, such as "wpi".
    series: Text = ""  # A key of the catalogue of series, such as "wpi:cement".
    quantity_unit: Literal["tonne", "metre"] | None = None
    source_is_fixed: Flag = False  # Once a bill has used it.

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.base.follows_the_work:
            raise ValueError("base: the base figure cannot depend on when the work was done")
        if self.current.take == "estimate_rate":
            raise ValueError("current: the current figure cannot be the estimate's rate")
        if self.cap is not None and self.cap <= self.band:
            raise ValueError("cap: must be more than the band")
        if self.formula == "share" and self.taken_out_of_r:
            raise ValueError("taken_out_of_r: only a material that is measured by quantity can be taken out")
        if self.formula != "share" and self.share is not None:
            raise ValueError("share: only the formula `share` has one")
        return self

    @property
    def by_quantity(self) -> bool:
        return self.formula != "share"

    @property
    def needs(self) -> list[str]:
        """The keys that a component of this kind must have."""
        wanted = {
            "share": self.formula == "share",
            "initial_rate": self.base.take == "estimate_rate",
            "base_price": self.formula == "price_ratio" or self.taken_out_of_r,
            "pipe_rate": self.formula == "pipe",
            "kg_per_m": self.formula == "pipe",
        }
        return [key for key, needed in wanted.items() if needed]


class ValueOfWork(Record):
    """What R includes."""

    paragraph: Text = ""
    basis: Literal["measured", "gross_less_deductions"] = "measured"
    dated_by: Literal["measurement", "payment"] = "measurement"
    extra_items: Flag = False
    variations: Flag = True  # Items that a sanctioned variation adds.
    secured_advance: Flag = False
    places: Places | None = None  # R is rounded to these, once materials are taken out.

    def leaves_out(self, extra: bool, variation: bool) -> bool:
        return (extra and not self.extra_items) or (variation and not self.variations)


class LateWork(Record):
    paragraph: Text = ""
    rule: LateRule = "none"
    at_most: Pick | None = None  # For the rule "lower".
    may_be_set: Flag = False  # By a contract's setting `late_work`.
    penalty_makes_late: Flag = False
    void_if_terminated: Flag = False


class Applies(Record):
    paragraph: Text = ""
    min_value: Positive | None = None
    min_months: Months | None = None
    tenders_from: Day | None = None


class Category(Record):
    """A row of an order's table of shares."""

    key: Key
    name: Name
    shares: dict[Key, Percent]
    rest: Percent  # The last column, which the contract breaks up.
    rest_kinds: list[Key] = []  # Any other kind, if empty.

    @property
    def total(self) -> Decimal:
        return sum(self.shares.values(), self.rest)


class Clause(Record):
    key: Key
    version: Annotated[int, Field(ge=1, le=10_000, strict=True)] = 1
    name: Name
    order: Text = ""  # As a bill cites it.
    period: Grid
    applies: Applies = Applies()
    r: ValueOfWork = ValueOfWork()
    late: LateWork = LateWork()
    catching_up: Flag = False
    catching_up_paragraph: Text = ""
    shares_total: Percent | None = None  # Under 100 where the formula has a fixed part.
    ceiling: Percent | None = (
        None  # On the whole adjustment, either way, in per cent of the contract's value.
    )
    base_places: Places | None = 2
    current_places: Places | None = 2
    line_places: Annotated[Places, Field(le=2)] = 2
    kinds: Annotated[list[Kind], Field(min_length=1, max_length=50)]
    categories: Annotated[list[Category], Field(max_length=50)] = []
    readings: dict[Occasion, Text] = {}
    # Office procedure; the engine does not use these.
    notice_days: Annotated[int, Field(ge=1, le=365)] | None = None
    schedule_of_adjustment_data: Flag = False
    joint_scrutiny: Flag = False  # Circular 40's chain of five.
    work_plan_forms: Flag = False  # A bill carries Tables 2 and 4, and a sheet for every kind.

    @model_validator(mode="after")
    def _with_later_words(self) -> Self:
        if self.key in WITHOUT_VARIATIONS and "variations" not in self.r.model_fields_set:
            # Still not counted as given, so the clause is written out as it was released.
            values = dict(self.r) | {"variations": False}
            self.__dict__["r"] = ValueOfWork.model_construct(set(self.r.model_fields_set), **values)
        return self

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        keys = [kind.key for kind in self.kinds]
        if len(set(keys)) < len(keys):
            raise ValueError("kinds: two kinds have the same key")
        if "lower" in {self.late.rule, *(kind.late for kind in self.kinds)} and not self.late.at_most:
            raise ValueError("late.at_most: the rule `lower` needs the figure to compare with")
        limits = [self.late.at_most, *(kind.extended_at_most for kind in self.kinds)]
        if any(pick and pick.take == "estimate_rate" for pick in limits):
            raise ValueError("at_most: must be a published figure, not the estimate's rate")
        if self.catching_up:
            shared = [kind for kind in self.kinds if not kind.by_quantity]
            if {self.grid_of(kind) for kind in shared} - {self.period} or self.period == "ra_bill":
                raise ValueError("catching_up: needs one calendar period for every share of R")
            by_day = any(pick.day == "measurement" for pick in self._picks(shared))
            if by_day or any(kind.threshold for kind in shared):
                raise ValueError("catching_up: cannot go with a threshold, or a figure on the day measured")
        for category in self.categories:
            if unknown := {*category.shares, *category.rest_kinds} - set(keys):
                raise ValueError(f"categories: {category.key} names the unknown kind {min(unknown)}")
        return self

    def kind(self, key: str) -> Kind:
        return {kind.key: kind for kind in self.kinds}[key]

    def category(self, key: str | None) -> Category | None:
        return next((category for category in self.categories if category.key == key), None)

    def grid_of(self, kind: Kind) -> Grid:
        return kind.period or self.period

    def dates_needed(self, kinds: list[Kind] | None = None) -> list[str]:
        """Which of DATE_NAMES a contract must give, for these kinds or for all."""
        kinds = self.kinds if kinds is None else kinds
        days = {pick.day for pick in self._picks(kinds)}
        wanted = {
            "tender_invited": bool(self.applies.tenders_from),
            "bids_opened": "offer" in days,
            "accepted": "contract_quarter" in {self.period, *map(self.grid_of, kinds)},
        }
        return [name for name in DATE_NAMES if name in days or wanted.get(name)]

    @property
    def uses_negotiation(self) -> bool:
        return any(pick.day == "offer" for pick in self._picks(self.kinds))

    @property
    def uses_quarter_starts(self) -> bool:
        spans = {*map(self.grid_of, self.kinds), *(pick.over for pick in self._picks(self.kinds))}
        return "quarter" in spans

    def _picks(self, kinds: list[Kind]) -> list[Pick]:
        own = [pick for kind in kinds for pick in (kind.base, kind.current, kind.extended_at_most)]
        return [pick for pick in (*own, self.late.at_most) if pick]

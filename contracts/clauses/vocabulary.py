"""The words in which a clause is written. docs/clause-format.md explains each."""

from decimal import Decimal
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from contracts.clauses.schema import Day, Flag, Key, Name, Percent, Places, Positive, Record, Text

Grid = Literal[
    "fortnight", "month", "quarter", "contract_quarter", "base_quarter", "start_quarter", "ra_bill",
]  # fmt: skip
Formula = Literal["share", "difference", "price_ratio", "pipe"]
LateRule = Literal["none", "recover_only", "full", "lower"]
# Fixed for the whole contract. "offer" is the negotiation if the offer changed, or else the bids' opening.
ContractDay = Literal[
    "tender_invited", "estimate_sanctioned", "bids_due", "bids_opened", "offer", "accepted",
    "start", "completion", "completion_period_start", "base_month", "completion_with_extra_work",
]  # fmt: skip
WorkDay = Literal["measurement", "period_start", "period_end", "fifteenth", "last_day_allowed"]
Over = Literal["period", "fortnight", "month", "quarter", "calendar_quarter", "months_before"]
MonthDay = Literal["first", "last", "last_ended"]  # "last_ended": the last month-end on or before the day.
# What must have happened in a bill for an interpretation to be printed on it.
Occasion = Literal[
    "always", "r", "extra", "advance", "extended", "late", "catching_up", "after_completion", "threshold",
]  # fmt: skip
Months = Annotated[int, Field(ge=1, le=120, strict=True)]
MOST_CLASSES = 100

# These leave out variations: clause 31.1(c), and GCC 54.1's "derived rates". Their files, and the copies
# in contracts and sealed bills, are older than the word `variations`, and may not change.
WITHOUT_VARIATIONS = ("odisha-om-15847", "odisha-gcc-54")

# These quarters begin with the month after this day's.
QUARTERS_AFTER = {"contract_quarter": "accepted", "base_quarter": "base_month", "start_quarter": "start"}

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
    lag_months: Annotated[int, Field(ge=0, le=36, strict=True)] = 0
    clear_months: Flag = False  # The lag's months lie between: three clear months before August is April.
    month_day: MonthDay | None = None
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
        if not needs_day and (self.day or self.days_before or self.lag_months or self.month_day):
            raise ValueError("this figure does not depend on a `day`")
        if self.clear_months and not self.lag_months:
            raise ValueError("`clear_months` goes with `lag_months`")
        return self

    @property
    def follows_the_work(self) -> bool:
        return self.over == "period" or self.day in get_args(WorkDay)


class Threshold(Record):
    """No adjustment for work done in the contract's first months."""

    months: Months
    # GCC 54.1: a longer contract is adjusted throughout, and a shorter one only on work in EOT.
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
    base_at_least: Pick | None = None  # The base is the higher of the two.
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
    sorts: Annotated[list[Name], Field(max_length=20)] = []  # Each has a series of its own: bars, plates.

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if any(pick.follows_the_work for pick in self.bases):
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
    def bases(self) -> list[Pick]:
        return [self.base, self.base_at_least] if self.base_at_least else [self.base]

    @property
    def picks(self) -> list[Pick]:
        return [pick for pick in (*self.bases, self.current, self.extended_at_most) if pick]

    @property
    def by_quantity(self) -> bool:
        return self.formula != "share"

    @property
    def needs(self) -> list[str]:
        """The keys that a component of this kind must have."""
        wanted = {
            "share": self.formula == "share",
            "initial_rate": any(pick.take == "estimate_rate" for pick in self.bases),
            "base_price": self.formula == "price_ratio" or self.taken_out_of_r,
            "pipe_rate": self.formula == "pipe",
            "kg_per_m": self.formula == "pipe",
        }
        return [key for key, needed in wanted.items() if needed]


class ValueOfWork(Record):
    """What R includes."""

    paragraph: Text = ""
    basis: Literal["measured", "gross_less_deductions"] = "measured"
    dated_by: Literal["measurement", "payment", "bill"] = "measurement"
    extra_items: Flag = False
    own_base_months: Flag = False  # An extra item that was agreed with one is adjusted from that month.
    with_gst: Flag = False  # A contract's setting may say otherwise.
    variations: Flag = True  # Items that a sanctioned variation adds.
    secured_advance: Flag = False
    places: Places | None = None  # R is rounded to these, once materials are taken out.

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.with_gst and self.basis != "measured":
            raise ValueError("with_gst: goes with the work measured, not with a gross amount less deductions")
        return self

    def leaves_out(self, extra: bool, variation: bool, own_base: bool = False) -> bool:
        if own_base and self.own_base_months:
            return False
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
    value_over: Flag = False  # More than `min_value`, and not merely as much.
    months_over: Flag = False
    advertised: Flag = False  # `min_value` is of the value in the tender notice.
    tenders_from: Day | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.value_over or self.advertised) and not self.min_value:
            raise ValueError("min_value: give the value that is meant")
        if self.months_over and not self.min_months:
            raise ValueError("min_months: give the months that the period must be over")
        return self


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


class ClassRow(Record):
    """A row of an order's table of classes of work."""

    key: Name
    name: Name
    shares: dict[Key, Percent]  # By kind.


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
    month_places: Places | None = None  # A mean is then of each month's figure, rounded to these.
    multiplier_places: Places | None = None  # FIDIC's Pn.
    whole_months: Flag = False  # An RA bill's span, where it states none, follows on from the one before.
    # Each class of work has its own shares: those of the table below, or the agreement's.
    class_shares: Literal["table", "agreement"] | None = None
    classes: Annotated[list[ClassRow], Field(max_length=MOST_CLASSES)] = []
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

    @model_validator(mode="after")
    def _words_agree(self) -> Self:
        shared = [kind for kind in self.kinds if not kind.by_quantity]
        if self.whole_months and "ra_bill" not in {self.period, *self.grids}:
            raise ValueError("whole_months: goes with a period that is the span of each RA bill")
        if self.month_places is not None and "fortnight" in self._spans:
            raise ValueError("month_places: a fortnight has no month's figure")
        if self.multiplier_places is not None and (
            {self.grid_of(kind) for kind in shared} - {self.period}
            or any(kind.threshold or kind.held for kind in shared)
            or any(pick.day == "measurement" for pick in self._picks(shared))
        ):
            raise ValueError(
                "multiplier_places: needs one period for every share of R, with no threshold, "
                "no held rise, and no figure on the day measured"
            )
        if self.catching_up and (self.class_shares or self.r.own_base_months):
            raise ValueError("catching_up: cannot go with classes of work, or extra items' own base months")
        if self.class_shares and (self.r.secured_advance or any(kind.taken_out_of_r for kind in self.kinds)):
            raise ValueError("class_shares: a secured advance, or a material taken out of R, is of no class")
        if (self.classes and not self.class_shares) or (self.class_shares == "table" and not self.classes):
            raise ValueError("classes: a table of classes goes with class_shares")
        if len({row.key for row in self.classes}) < len(self.classes):
            raise ValueError("classes: two have the same key")
        for row in self.classes:
            if unknown := row.shares.keys() - {kind.key for kind in shared}:
                raise ValueError(f"classes: {row.key} names {min(unknown)}, which is not a share of R")
        return self

    def kind(self, key: str) -> Kind:
        return {kind.key: kind for kind in self.kinds}[key]

    def category(self, key: str | None) -> Category | None:
        return next((category for category in self.categories if category.key == key), None)

    def grid_of(self, kind: Kind) -> Grid:
        return kind.period or self.period

    @property
    def grids(self) -> set[Grid]:
        return set(map(self.grid_of, self.kinds))

    def days_named(self, kinds: list[Kind] | None = None) -> set[str]:
        """Those on which figures or periods depend, for these kinds or for all."""
        kinds = self.kinds if kinds is None else kinds
        days: set[str] = {pick.day for pick in self._picks(kinds) if pick.day}
        return days | {QUARTERS_AFTER.get(grid, "start") for grid in (self.period, *map(self.grid_of, kinds))}

    def dates_needed(self, kinds: list[Kind] | None = None) -> list[str]:
        """Which of DATE_NAMES a contract must give, for these kinds or for all."""
        days = self.days_named(kinds)
        wanted = {
            "tender_invited": bool(self.applies.tenders_from),
            "bids_due": "base_month" in days,
            "bids_opened": "offer" in days,
        }
        return [name for name in DATE_NAMES if name in days or wanted.get(name)]

    def dates_lacking(self, terms: object, kinds: list[Kind]) -> list[str]:
        """From a contract, or a case's terms. A negotiation or a stated base month may stand in for one."""
        instead, named = {"bids_opened": "negotiated", "bids_due": "base_month"}, self.days_named(kinds)
        return [
            name
            for name in self.dates_needed(kinds)
            if not getattr(terms, name) and (name in named or not getattr(terms, instead.get(name, name)))
        ]

    @property
    def uses_negotiation(self) -> bool:
        return "offer" in self.days_named()

    @property
    def uses_base_month(self) -> bool:
        return "base_month" in self.days_named()

    @property
    def uses_clear_months(self) -> bool:
        return any(pick.clear_months for pick in self._picks(self.kinds))

    @property
    def uses_quarter_starts(self) -> bool:
        return "quarter" in self._spans

    @property
    def _spans(self) -> set[str | None]:
        return {*self.grids, *(pick.over for pick in self._picks(self.kinds))}

    def _picks(self, kinds: list[Kind]) -> list[Pick]:
        own = [pick for kind in kinds for pick in kind.picks]
        return [*own, self.late.at_most] if self.late.at_most else own

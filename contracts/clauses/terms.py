"""The facts of one contract that a clause refers to."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from common.money import ZERO
from contracts.clauses.schema import (
    Day,
    Flag,
    Key,
    Month,
    NotNegative,
    Number,
    Percent,
    Places,
    Positive,
    Record,
    Text,
)


def _flag_or_day(value: Any) -> Any:
    return value if isinstance(value, bool) else TypeAdapter(Day | None).validate_python(value) or False


class Eot(Record):
    """An extension of time. It begins the day after the one before it ends."""

    until: Day
    contractor_at_fault: Flag


class Terms(Record):
    value: Positive
    advertised_value: Positive | None = None  # In the tender notice.
    start: Day
    completion: Day  # The original, stipulated date.
    tender_invited: Day | None = None
    estimate_sanctioned: Day | None = None
    bids_due: Day | None = None
    bids_opened: Day | None = None
    negotiated: Day | None = None
    accepted: Day | None = None
    base_month: Month | None = None  # Where the tender states one.
    completed: Day | None = None
    terminated: Annotated[bool | date, BeforeValidator(_flag_or_day)] = False
    penalty_levied: Flag = False
    extensions: Annotated[list[Eot], Field(max_length=200)] = []
    has_clause: Flag = True
    category: Key | None = None
    provision: NotNegative | None = None  # For adjustment, in the estimate.
    shares_authority: Text = ""  # For shares that depart from the order's.
    # These turn RA bills' `lines` into R. They do nothing to `work`.
    tender_percent: Annotated[Number, Field(gt=-100, le=100)] = ZERO  # Negative for a discount.
    cpoh_percent: Percent = ZERO
    gst_percent: Percent = ZERO
    seigniorage_percent: Percent = ZERO

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.completion < self.start:
            raise ValueError("completion is before start")
        if self.completed and self.completed < self.start:
            raise ValueError("completed is before start")
        ends = [eot.until for eot in self.extensions]
        if len(set(ends)) < len(ends):
            raise ValueError("two extensions end on the same day")
        if ends and min(ends) <= self.completion:
            raise ValueError("extensions must end after completion")
        return self


class Settings(Record):
    """Interpretations that one contract may change. A rounding that is left out is the clause's."""

    base_places: Places | None = 2
    current_places: Places | None = 2
    line_places: Annotated[Places, Field(le=6)] = 2
    quarter_starts: Annotated[int, Field(ge=1, le=3, strict=True)] = 1
    final_only: Flag = False
    late_work: Literal["recover_only", "none", "full"] | None = None
    left_out_materials: Flag = False  # Whether an item that is left out of R still uses its materials.
    clear_months: Flag = True  # False makes a lag in clear months an ordinary one.
    with_gst: Flag = True  # False takes GST out of an R that the clause reads as including it.

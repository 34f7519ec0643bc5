"""What the engine gives: the one statement on which the page, the PDF and the workbook draw."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from pydantic import BaseModel, computed_field

from billing.engine.figures import Figure, Quote
from billing.engine.formulae import Rule
from common.money import ZERO, round_half_up
from common.periods import Span
from contracts.clauses.timeline import TimeStatus

CEILING = "Ceiling on the adjustment"
MULTIPLIER = "Rounding of the multiplier"


class Outcome(StrEnum):
    PRICED = "priced"
    HELD = "held"
    REFUSED = "refused"
    RISE_NOT_PAID = "rise_not_paid"
    NOT_ADJUSTED = "not_adjusted"
    CEILING = "ceiling"  # Not work: it takes back what passes the clause's ceiling.
    ROUNDING = "rounding"  # Not work: what the rounding of a period's multiplier adds.


class Line(BaseModel):
    component: str
    period: date
    amount: Decimal  # Payable; negative for a recovery.
    period_end: date
    kind: str = ""
    work_class: str | None = None
    base_month: date | None = None  # Of extra items that have their own.
    standing: TimeStatus = TimeStatus.IN_TIME
    outcome: Outcome = Outcome.PRICED
    reason: str = ""
    paragraph: str = ""
    basis: Decimal = ZERO  # R, or the quantity.
    ra_bills: list[str] = []
    caught_up: Span | None = None  # The period in which this work was due.
    rule: Rule | None = None
    base: Figure | None = None
    current: Figure | None = None
    passed_over: Figure | None = None  # The other figure, where the lower of two is taken.
    recover_only: bool = False  # Delayed work on which a rise is not paid.
    computed: Decimal = ZERO  # What the formula gives, paid or not.

    @property
    def span(self) -> Span:
        return Span(self.period, self.period_end)

    @property
    def label(self) -> str:
        """Its period, and its class where there are classes."""
        return f"{self.span.label}, class {self.work_class}" if self.work_class else self.span.label

    @property
    def is_work(self) -> bool:
        return self.outcome not in (Outcome.CEILING, Outcome.ROUNDING)

    @property
    def figures(self) -> list[Figure]:
        return [figure for figure in (self.base, self.current, self.passed_over) if figure]

    @property
    def provisional(self) -> bool:
        return any(figure.provisional for figure in self.figures)

    @property
    def once_cleared(self) -> Decimal:
        """The amount payable if a held rise were cleared."""
        return self.computed if self.outcome == Outcome.HELD else self.amount

    @computed_field  # type: ignore[prop-decorator]
    @property
    def working(self) -> str:
        """The formula with the numbers in; empty for work that is not adjusted."""
        if not (self.rule and self.base and self.current):
            return ""
        return self.rule.working(self.basis, self.base, self.current)


def held_in(lines: list[Line]) -> Decimal:
    return sum((line.computed for line in lines if line.outcome == Outcome.HELD), ZERO)


class ValueOfWork(BaseModel):
    """One RA bill's part of a period's R."""

    period: Span
    ra_bill: str
    standing: TimeStatus
    value: Decimal
    work_class: str | None = None


class LeftOut(BaseModel):
    """Work that this bill does not adjust."""

    ra_bill: str
    value: Decimal
    reason: str
    waits: bool  # For a later bill.


class Missing(BaseModel, frozen=True):
    series: str
    at: str  # A month, or in a dated series a day.
    why: Literal["absent", "provisional", "unconfirmed", "nil"] = "absent"


class Statement(BaseModel):
    status: Literal["ok", "not_eligible", "missing_figures"]
    clause: str
    through: date
    reasons: list[str] = []
    missing: list[Missing] = []
    lines: list[Line] = []
    total: Decimal | None = None  # None unless the status is "ok".
    values: list[ValueOfWork] = []
    left_out: list[LeftOut] = []
    published: list[Quote] = []
    warnings: list[str] = []
    notes: list[str] = []  # The interpretations that bore on the amount.

    @property
    def up_to_date(self) -> Decimal:
        """The total, to the rupee."""
        if self.total is None:
            raise ValueError(f"A statement whose status is {self.status} has no amount")
        return round_half_up(self.total, 0)

    @property
    def held(self) -> Decimal:
        return held_in(self.lines)

    @property
    def provisional(self) -> bool:
        return any(line.provisional for line in self.lines)

    def quotes(self) -> list[Quote]:
        """Every published figure used, once."""
        return self.published

    def as_json(self) -> str:
        """Without `lines` and `total` unless there is an amount."""
        priced = {"lines", "total", "values", "left_out", "published", "notes"}
        unused = {"ok": {"reasons", "missing"}, "not_eligible": priced | {"missing"}}
        return self.model_dump_json(exclude=unused.get(self.status, priced | {"reasons"}), exclude_none=True)

"""An RA bill as the engine prices it: dated work and materials, with nothing left to derive."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from pydantic import Field

from common.money import ZERO
from common.periods import DAY, Span, month_end
from contracts.clauses.schema import Day, Flag, Month, Name, NotNegative, Number, Record, Text
from contracts.clauses.vocabulary import ValueOfWork

What = Literal["gross", "cpoh", "premium", "reimbursables", "material"]
DEDUCTIONS: dict[What, str] = {
    "gross": "Gross amount",
    "cpoh": "Contractor's profit and overheads",
    "premium": "Tender premium",
    "reimbursables": "Reimbursables",
}
FAR = Decimal("0.01")  # A stated figure that is further than this from the derived one needs a reason.


class Sort(NamedTuple):
    """What tells work apart in a statement, besides its dates. A contract without classes has one sort."""

    work_class: str | None = None
    base_month: date | None = None  # An extra item's own.

    @property
    def order(self) -> tuple[str, date]:
        return self.work_class or "", self.base_month or date.min


USUAL = Sort()


class Work(Record):
    date: Day
    amount: Number
    extra: Flag = False
    executed: Day | None = None
    variation: Flag = False  # Of an item that a sanctioned variation added.
    work_class: Name | None = Field(None, alias="class")
    base_month: Month | None = None

    @property
    def sort(self) -> Sort:
        return Sort(self.work_class, self.base_month)

    def is_left_out(self, rule: ValueOfWork) -> bool:
        return rule.leaves_out(self.extra, self.variation, bool(self.base_month))


class Material(Record):
    date: Day
    component: Name
    quantity: Number
    executed: Day | None = None
    issued_by_department: Flag = False


class Comparison(Record):
    """A figure that a clerk stated, beside the one that the bill's lines give."""

    what: What
    component: Name | None = None
    stated: Number
    derived: Number | None = None  # None where no item has a coefficient for the material.
    up_to_date: Flag = False  # Otherwise both are for this bill alone.
    reason: Text = ""
    stale: Flag = False

    @property
    def name(self) -> str:
        return self.component or DEDUCTIONS[self.what]

    @property
    def is_far(self) -> bool:
        return self.derived is not None and abs(self.stated - self.derived) > abs(self.derived) * FAR


class Working(Record):
    """How the work follows from the bill as it was passed. It is printed, and is not priced."""

    # These five are at the BOQ's rates.
    own_total: Number
    corrections: Number = ZERO  # What it takes back from earlier bills, in which that counts. Negative.
    taken_back: Number = ZERO  # By later bills. Negative.
    extra: Number = ZERO  # Left out of R.
    variation: Number = ZERO  # Left out of R.
    premium: Number = ZERO
    stated: list[Comparison] = Field(default_factory=list)
    # Digests of its lines, and of its items' rates and coefficients: a later PA bill names what changed.
    marks: dict[str, str] = Field(default_factory=dict)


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
    opening: Flag = False  # A row of the opening position, whose work is R already.
    working: Working | None = None

    @property
    def span(self) -> Span:
        days = [work.date for work in self.work] + [use.date for use in self.materials] or [self.date]
        return Span(self.first_day or min(days), self.last_day or max(days))

    def day_of(self, measured: Day, rule: ValueOfWork) -> Day | None:
        """The day that decides the period of some of its work. None while it waits to be paid."""
        return (
            measured
            if rule.dated_by == "measurement"
            else self.date
            if rule.dated_by == "bill"
            else self.paid
        )

    @property
    def measured(self) -> Decimal:
        return sum((work.amount for work in self.work), ZERO)

    @property
    def gross_amount(self) -> Decimal:
        return self.measured if self.gross is None else self.gross

    @property
    def gross_less_deductions(self) -> Decimal:
        return self.gross_amount - self.cpoh - self.premium - self.reimbursables


def spans_of(bills: Iterable[RaBill], start: date, whole_months: bool) -> dict[str, Span]:
    """By number. A bill in whole months that states no span follows on from the one before it."""
    if not whole_months:
        return {bill.number: bill.span for bill in bills}
    spans, first = {}, start.replace(day=1)
    for bill in sorted(bills, key=lambda bill: (bill.span.last, bill.date)):
        last = month_end(bill.span.last)
        spans[bill.number] = Span(min(bill.first_day or first, last).replace(day=1), last)
        first = last + DAY
    return spans


class DayOfWork(NamedTuple):
    measured_on: date
    executed_on: date | None
    extra: bool
    amount: Decimal  # At the BOQ's rates.
    premium: Decimal  # Negative for a discount. With GST, where R includes that.
    variation: bool = False
    sort: Sort = USUAL

    @property
    def value(self) -> Decimal:
        return self.amount + self.premium

    @property
    def order(self) -> tuple[date, date, bool, bool, tuple[str, date]]:
        return self.measured_on, self.executed_on or date.max, self.extra, self.variation, self.sort.order

    def is_left_out(self, rule: ValueOfWork) -> bool:
        return rule.leaves_out(self.extra, self.variation, bool(self.sort.base_month))


HEADING = (
    "number",
    "date",
    "paid",
    "advance_granted",
    "advance_recovered",
    "first_day",
    "last_day",
    "opening",
)


def priced_data(
    rule: ValueOfWork, heading: Mapping[str, Any], days: Iterable[DayOfWork], rest: Mapping[str, Any]
) -> dict[str, Any]:
    """An entry of a case's `ra_bills`. `rest` has its materials and deductions, and part of its working."""
    work = []
    sums = dict.fromkeys(("own_total", "extra", "variation", "premium"), ZERO)
    for day in days:
        entry: dict[str, Any] = {"date": day.measured_on, "amount": day.value}
        if day.executed_on:
            entry["executed"] = day.executed_on
        if day.extra:
            entry["extra"] = True
        if day.variation:
            entry["variation"] = True
        if day.sort != USUAL:
            entry |= given({"class": day.sort.work_class, "base_month": day.sort.base_month})
        sums["own_total"] += day.amount
        if day.is_left_out(rule):
            sums["extra" if day.extra else "variation"] += day.amount
        else:
            sums["premium"] += day.premium
        work.append(entry)
    data = {**given({key: heading[key] for key in HEADING}), **rest, "work": work}
    if (working := rest.get("working", {})) or sums["premium"]:
        sums["own_total"] += Decimal(working.get("corrections", 0)) - Decimal(working.get("taken_back", 0))
        data["working"] = working | given(sums) | {"own_total": sums["own_total"]}
    return data


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}

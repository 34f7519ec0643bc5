"""A contract's record: what people stated. docs/case-format.md gives its keys in a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal, Protocol, Self

from pydantic import ConfigDict, Field, StringConstraints, with_config

from common.money import ZERO, round_half_up, rounded_product
from contracts.clauses.schema import Day, Flag, Month, Name, Number, Positive, Record, Text
from contracts.clauses.vocabulary import Clause
from contracts.record.numbering import item_in_short, serial_of
from contracts.record.priced import Material, RaBill, Sort, What, Work, given

ItemKind = Literal["original", "variation", "extra"]
Basis = Literal["up_to_date", "since_previous"]
Short = Annotated[Text, StringConstraints(max_length=50)]
MOST_ITEMS = 10_000

# Plain classes, which pydantic checks only when they come from a file: a contract may have 50,000 lines.
strict = with_config(ConfigDict(extra="forbid", serialize_by_alias=True))
WorkClass = Annotated[Name | None, Field(alias="class")]


class OfAKind(Protocol):
    @property
    def kind(self) -> ItemKind: ...

    @property
    def sort(self) -> Sort: ...


@strict
@dataclass(slots=True, kw_only=True)
class Item:
    number: Short = ""
    id: Name | None = None  # For its lines to name it by, where its number is blank or repeated.
    part: Annotated[Text, StringConstraints(max_length=200)] = ""
    description: Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")] = ""
    unit: Short = ""
    quantity: Number
    rate: Number
    amount: Number | None = None
    kind: ItemKind = "original"
    sanction: Annotated[Text, StringConstraints(max_length=200)] = ""
    uses: dict[Name, Positive] = field(default_factory=dict)  # Coefficients, by component.
    work_class: WorkClass = None
    base_month: Month | None = None  # Of an extra item that was agreed with one.

    @property
    def sort(self) -> Sort:
        return Sort(self.work_class, self.base_month)

    @property
    def key(self) -> str:
        return self.id or self.number

    @property
    def is_credit(self) -> bool:
        return self.quantity < 0 or self.rate < 0

    def __str__(self) -> str:
        return item_in_short(self.number, self.description)


@strict
@dataclass(slots=True)
class Line:
    date: Day
    item: Name | None = None  # None for a lump sum.
    executed: Day | None = None
    quantity: Number | None = None
    rate: Number | None = None
    amount: Number | None = None
    balance: Flag = False
    corrects: Name | None = None  # An RA bill's number.
    extra: Flag = False  # Of a lump sum.
    difference: Flag = False  # A lump sum of either sign, which counts on its own date and corrects nothing.
    mb_number: Short = ""
    mb_page: Short = ""
    work_class: WorkClass = None  # Of a lump sum. An item has its own.
    base_month: Month | None = None

    @property
    def sort(self) -> Sort:
        return Sort(self.work_class, self.base_month)

    @property
    def dates(self) -> tuple[Day, Day]:
        return self.date, self.executed or self.date


@strict
@dataclass(slots=True, kw_only=True)
class Figure:
    """Typed in place of a derived one."""

    what: What = "material"
    component: Name | None = None
    value: Number
    own: Flag = False  # For this bill alone, although its lines are up to date. So is any with a date.
    date: Day | None = None
    executed: Day | None = None
    issued_by_department: Flag = False
    derived: Number | None = None  # What the lines gave when it was stated.
    reason: Text = ""
    # Left out of a file, it stands against the lines as they are. False until a clerk has looked at it.
    confirmed: Flag | None = None

    @property
    def key(self) -> tuple[What, str | None]:
        return self.what, self.component


class StatedRaBill(RaBill):
    """It has `lines`, or else `work` that is priced as it is."""

    basis: Basis | None = None
    lines: list[Line] | None = None
    # Which earlier work without items its quantities up to date include: the opening position and RA bills'
    # lump sums, the opening position alone (as when it does not say), or neither.
    covers: Literal["all", "opening", "nothing"] | None = None
    stated: list[Figure] = Field(default_factory=list)

    @property
    def place(self) -> tuple[bool, date, int, str]:
        return place(self.opening, self.date, self.number)


def place(opening: bool, day: date, number: str) -> tuple[bool, date, int, str]:
    """Bills follow one another by date and then by number, never by the order of entry."""
    return not opening, day, (len(number) if opening else serial_of(number)) or 10**9, number


class OpeningRow(Record):
    date: Day
    value: Number = ZERO
    advance: Number = ZERO
    paid: Day | None = None
    first_day: Day | None = Field(None, alias="from")
    materials: dict[Name, Number] = Field(default_factory=dict)
    work_class: Name | None = Field(None, alias="class")
    base_month: Month | None = None  # The row is then of extra items.

    def as_bill(self, number: str) -> StatedRaBill:
        sort = {"class": self.work_class, "base_month": self.base_month, "extra": bool(self.base_month)}
        return StatedRaBill.model_construct(
            number=number,
            date=self.date,
            opening=True,
            paid=self.paid,
            first_day=self.first_day,
            last_day=self.first_day and self.date,
            advance_granted=max(self.advance, ZERO),
            advance_recovered=max(-self.advance, ZERO),
            work=[Work.model_validate({"date": self.date, "amount": self.value, **given(sort)})],
            materials=[
                Material(date=self.date, component=name, quantity=size)
                for name, size in self.materials.items()
            ],
        )


class OpeningItem(Record):
    quantity: Number
    amount: Number | None = None  # If it is not quantity × the BOQ's rate.


def opening_numbers(count: int, taken: set[str]) -> list[str]:
    names = (f"Opening {n}" for n in range(1, count + len(taken) + 1))
    return [name for name in names if name not in taken][:count]


@dataclass(frozen=True)
class Percentages:
    tender_percent: Decimal = ZERO
    cpoh_percent: Decimal = ZERO
    seigniorage_percent: Decimal = ZERO
    gst_percent: Decimal = ZERO
    gst_in_r: bool = True  # The contract's setting, for a clause that reads R as including GST.

    @classmethod
    def of(cls, terms: object, with_gst: bool = True) -> Self:
        """From a contract, or a case's terms."""
        given = {one.name: getattr(terms, one.name) for one in fields(cls) if one.name.endswith("_percent")}
        return cls(**given, gst_in_r=with_gst)

    def in_r(self, clause: Clause, extra: bool = False) -> Decimal:
        """What R adds to the BOQ's rates, in per cent: the premium, and under some clauses GST on both.

        A clause that starts from the gross bill takes the premium out. Extra items have none.
        """
        premium = self.tender_percent if clause.r.basis == "measured" and not extra else ZERO
        if clause.r.with_gst and self.gst_in_r and self.gst_percent:
            return premium + (100 + premium) * self.gst_percent / 100
        return premium

    def premium_on(self, clause: Clause, amount: Decimal, extra: bool = False) -> Decimal:
        percent = self.in_r(clause, extra)
        return rounded_product(amount, percent, over=100) if percent else ZERO

    def r_of(self, clause: Clause, amount: Decimal, extra: bool = False) -> Decimal:
        """Of work at the BOQ's rates."""
        if clause.r.basis == "measured":
            return amount + self.premium_on(clause, amount, extra)
        # The estimate's rates include CPOH, as an addition on cost.
        return rounded_product(amount, 100, over=100 + self.cpoh_percent)

    def at_boq_rates(self, clause: Clause, r: Decimal, extra: bool = False) -> Decimal:
        if clause.r.basis == "measured":
            return rounded_product(r, 100, over=100 + self.in_r(clause, extra))
        return rounded_product(r, 100 + self.cpoh_percent, over=100)

    def deductions(self, clause: Clause, measured: Decimal, extra: Decimal) -> dict[What, Decimal]:
        """The gross amount of work that includes `extra` items, and what comes off it."""
        premium = round_half_up((measured - extra) * self.tender_percent / 100)
        seigniorage = round_half_up(measured * self.seigniorage_percent / 100)
        gst = round_half_up((measured + premium + seigniorage) * self.gst_percent / 100)
        return {
            "gross": measured + premium + seigniorage + gst,
            "cpoh": measured - self.r_of(clause, measured),
            "premium": premium,
            "reimbursables": seigniorage + gst,
        }


@dataclass(frozen=True)
class ContractRecord:
    clause: Clause
    percentages: Percentages = Percentages()
    items: Mapping[str, Item] = field(default_factory=dict)  # By key.
    bills: Sequence[StatedRaBill] = ()  # With the opening position's rows, in any order.
    opening_items: Mapping[str, OpeningItem] = field(default_factory=dict)
    # The base prices of materials that the opening position's R is already without.
    out_of_opening: Mapping[str, Decimal] = field(default_factory=dict)
    left_out_materials: bool = False  # Whether an item that is left out of R still uses its materials.

    def counts(self, work: OfAKind) -> bool:
        kind = work.kind
        return not self.clause.r.leaves_out(kind == "extra", kind == "variation", bool(work.sort.base_month))

    def uses_of(self, item: Item | None) -> Mapping[str, Decimal]:
        return item.uses if item and (self.left_out_materials or self.counts(item)) else {}

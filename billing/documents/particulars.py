"""All that a PA bill shows. It is sealed with the bill, so that later edits cannot change the document."""

from datetime import date
from decimal import Decimal

from pydantic import BaseModel

from billing.documents.memorandum import Memorandum
from billing.queries import Check
from common.money import ZERO, round_half_up
from common.periods import Span


class EarlierBill(BaseModel):
    number: str
    through: date
    net: Decimal
    settlement: str = ""  # Its vouchers, or that it is still to be settled.


class Change(BaseModel):
    """A difference from the previous bill in work that it had already priced."""

    component: str
    period: Span
    cause: str
    amount: Decimal
    was: Decimal | None = None  # The period's amount before this cause.

    @property
    def now(self) -> Decimal | None:
        return None if self.was is None else self.was + self.amount


class EarlierWorking(BaseModel):
    """Lines that are just as an earlier bill printed them."""

    period: Span
    bill: str  # Its number.
    components: list[str]


class Signer(BaseModel):
    field: str  # The name of the PDF's signature field.
    title: str


class Certificate(BaseModel):
    text: str
    fields: list[str]  # Of the signers who give it.


class Enclosed(BaseModel):
    """A stored file that the bill rests on."""

    title: str
    name: str
    sha256: str


class PlannedActivity(BaseModel):
    """A row of Table 2."""

    number: int
    name: str
    values: dict[date, Decimal]  # By month.


class WorkBilled(BaseModel):
    """The value of the work behind the adjustment."""

    up_to_date: Decimal
    previous: Decimal | None  # None if it is not known what work an amount settled elsewhere was for.
    changed: Decimal = ZERO  # In the periods that the previous bill had priced.

    @property
    def this_bill(self) -> Decimal | None:
        return None if self.previous is None else self.up_to_date - self.previous


class Particulars(BaseModel):
    format: int = 1
    number: str = ""  # Empty for a draft.
    revision: int = 1
    dated: date
    final: bool = False

    office: str
    office_address: str = ""
    work: str
    contractor: str
    contractor_address: str = ""
    pan: str = ""
    gstin: str = ""
    head_of_account: str = ""
    provision: Decimal | None = None
    extension_orders: dict[date, str] = {}  # By the day to which each extends the time.
    package_number: str = ""
    agreement_number: str
    tender_percent: Decimal = ZERO
    settings_reason: str = ""

    up_to_date: Decimal  # The statement's total, to the rupee.
    earlier: list[EarlierBill] = []
    paid_before: Decimal = ZERO  # Outside the product.
    paid_before_reference: str = ""
    gst_percent: Decimal | None = None
    claimed: Decimal | None = None
    new_work: Decimal = ZERO  # With the changes, it makes this statement's total less the previous one's.
    changes: list[Change] = []
    remarks: str = ""
    warnings: list[str] = []  # Besides the statement's.
    # None in a bill that was sealed without them.
    work_billed: WorkBilled | None = None
    checks: list[Check] | None = None
    previous_parts: dict[str, Decimal] | None = None  # Each component's total in the previous bill.
    memorandum: Memorandum | None = None
    enclosed: list[Enclosed] | None = None

    certificates: list[Certificate] = []
    acceptance: str = ""  # The contractor's.
    measurement_books: dict[str, str] = {}  # By RA bill.
    annexed: list[str] = []  # Tables 1 and 3, by their subjects' keys.

    # What the PDF brings forward instead of printing it again.
    brought_forward: list[EarlierWorking] = []
    ra_bills_brought_forward: list[str] = []

    plan: list[PlannedActivity] = []
    signers: list[Signer] = []
    verify_url: str = ""

    @property
    def title(self) -> str:
        """Void and cancelled bills are not counted. How many were made outside the product is not known."""
        count = len(self.earlier) + 1
        ending = "th" if count % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(count % 10, "th")
        title = f"{count}{ending}{' and final' * self.final} price-adjustment bill"
        return f"{title} after the opening position" if self.paid_before else title

    @property
    def previous(self) -> Decimal:
        return sum((bill.net for bill in self.earlier), self.paid_before)

    @property
    def net(self) -> Decimal:
        """Now payable; negative for a recovery. Without GST."""
        return self.up_to_date - self.previous

    @property
    def gst(self) -> Decimal:
        return round_half_up(self.net * self.gst_percent / 100, 0) if self.gst_percent else ZERO

    @property
    def net_with_gst(self) -> Decimal:
        return self.net + self.gst

    @property
    def percent(self) -> Decimal | None:
        """Of this bill's work."""
        return _percent(self.net, self.work_billed.this_bill) if self.work_billed else None

    @property
    def percent_up_to_date(self) -> Decimal | None:
        return _percent(self.up_to_date, self.work_billed.up_to_date) if self.work_billed else None

    @property
    def queries(self) -> list[Check]:
        return [check for check in self.checks or [] if check.level == "query"]

    @property
    def unanswered(self) -> list[Check]:
        return [query for query in self.queries if not query.answer]

    def notes_with(self, warnings: list[str]) -> list[str]:
        """All that is shown and not asked, with the statement's warnings."""
        notes = [check.text for check in self.checks or [] if check.level == "note"]
        asked = {query.text for query in self.queries}
        return [text for text in dict.fromkeys(self.warnings + warnings + notes) if text not in asked]

    @property
    def changed(self) -> Decimal:
        return sum((change.amount for change in self.changes), ZERO)

    @property
    def rounding(self) -> Decimal:
        """What is left of the net amount: this bill's rounding to the rupee, less the previous one's."""
        return self.net - self.new_work - self.changed + (ZERO if self.earlier else self.paid_before)


def _percent(amount: Decimal, work: Decimal | None) -> Decimal | None:
    return round_half_up(amount * 100 / work) if work and work > 0 else None

"""What the database refuses to change. JSON is kept as text, so that its hash is the same everywhere."""

from decimal import Decimal
from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from billing.documents.memorandum import Memorandum
from billing.documents.particulars import Particulars
from billing.engine import Case, Statement, read_case
from billing.models.bills import Bill, State
from billing.models.keys import SigningKey
from common.fields import MoneyField
from common.models import AppendOnly
from indices.models import Series


class Seal(AppendOnly):
    """A bill as it was submitted."""

    bill = models.OneToOneField(Bill, models.PROTECT, primary_key=True, related_name="seal")
    paper_json = models.TextField()
    case_json = models.TextField()
    statement_json = models.TextField()

    def __str__(self) -> str:
        return f"Seal of {self.bill}"

    @cached_property
    def particulars(self) -> Particulars:
        return Particulars.model_validate_json(self.paper_json)

    @property
    def paper(self) -> Particulars:  # As release 0.1.0 named it.
        return self.particulars

    @cached_property
    def case(self) -> Case:
        return read_case(self.case_json)

    @cached_property
    def statement(self) -> Statement:
        return Statement.model_validate_json(self.statement_json)


class Step(AppendOnly):
    """One thing done to a bill. Each hash covers the one before it, and the first covers the seal."""

    class Kind(models.TextChoices):
        SUBMITTED = "submitted", _("Submitted")
        SIGNED = "signed", _("Signed")
        RETURNED = "returned", _("Returned")
        REPLACED = "replaced", _("Replaced by a revision")
        CANCELLED = "cancelled", _("Cancelled")
        SANCTIONED = "sanctioned", _("Sanctioned")
        PAID = "paid", _("Paid")
        RECOVERED = "recovered", _("Recovered")
        REVERSED = "reversed", _("Entry reversed")
        REOPENED = "reopened", _("Account reopened")
        RECALLED = "recalled", _("Recalled")
        VOIDED = "voided", _("Voided")
        SET_OFF = "set_off", _("Set off")

    bill = models.ForeignKey(Bill, models.PROTECT, related_name="steps")
    position = models.PositiveIntegerField()
    kind = models.CharField(max_length=12, choices=Kind)
    at = models.DateTimeField()  # Whole seconds.
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150)  # As they were that day.
    designation = models.CharField(max_length=100)
    remarks = models.TextField(blank=True)

    post = models.CharField(max_length=20, blank=True)
    key = models.ForeignKey(SigningKey, models.PROTECT, null=True, related_name="+")
    pdf_sha256 = models.CharField(max_length=64, blank=True)  # Of the whole file, where this step adds to it.

    reference = models.CharField(max_length=200, blank=True)  # An order, a voucher, or a bill set off.
    dated = models.DateField(null=True)
    amount = MoneyField(default=Decimal(0))  # Paid, recovered or set off; negative in a reversal.
    reverses = models.PositiveIntegerField(null=True)  # A position.
    memorandum_json = models.TextField(blank=True, default="")  # A payment's deductions.
    order_sha256 = models.CharField(max_length=64, blank=True, default="")  # Of a signed sanction order.

    # Where it left the bill.
    state = models.CharField(max_length=12, choices=State)
    waiting = models.CharField(max_length=100, blank=True)
    outstanding = MoneyField(default=Decimal(0))
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["bill", "position"], name="one_step_a_position")]

    def __str__(self) -> str:
        return f"{self.bill}: {self.kind}"

    @cached_property
    def memorandum(self) -> Memorandum | None:
        return Memorandum.model_validate_json(self.memorandum_json) if self.memorandum_json else None


class PdfPart(AppendOnly):
    """The bytes that a step added. A signature only appends, so a bill's PDF is its parts in order."""

    step = models.OneToOneField(Step, models.PROTECT, primary_key=True, related_name="pdf_part")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"PDF of {self.step}"


class SanctionOrder(AppendOnly):
    """The PDF that the EE signed."""

    step = models.OneToOneField(Step, models.PROTECT, primary_key=True, related_name="order")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Order of {self.step}"


class StepSignature(AppendOnly):
    """An officer's signature on a step for which the sealed PDF has no box.

    It is made with the step's key, over the step's hash, and so covers the bill and all that went before.
    """

    step = models.OneToOneField(Step, models.PROTECT, primary_key=True, related_name="signature")
    value = models.BinaryField()

    def __str__(self) -> str:
        return f"Signature of {self.step}"


class FigureUse(AppendOnly):
    """Finds the bills that a revised figure touches, without opening their seals."""

    bill = models.ForeignKey(Bill, models.PROTECT, related_name="figures")
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", db_index=False)
    at = models.DateField()

    class Meta:
        indexes = [models.Index(fields=["series", "at"])]

    def __str__(self) -> str:
        return f"{self.bill}: {self.series}, {self.at}"

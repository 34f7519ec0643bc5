import uuid
from decimal import Decimal

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Office, Role
from billing.chain import Chain
from common.fields import ExactField, MoneyField
from common.periods import show_day
from contracts.models import Contract


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("In approval")
    RETURNED = "returned", _("Returned")
    REPLACED = "replaced", _("Replaced by a revision")
    CANCELLED = "cancelled", _("Cancelled")
    APPROVED = "approved", _("Approved")
    SANCTIONED = "sanctioned", _("Sanctioned")
    PAID = "paid", _("Paid")
    RECOVERED = "recovered", _("Recovered")
    NIL = "nil", _("Closed as nil")
    VOID = "void", _("Void")


OPEN_STATES = (State.DRAFT, State.SUBMITTED)
# What "less previous" subtracts.
APPROVED_STATES = (State.APPROVED, State.SANCTIONED, State.PAID, State.RECOVERED, State.NIL)
UNSETTLED_STATES = (State.APPROVED, State.SANCTIONED)


VOID_SUFFIX = "-VOID"  # In a file's name, since the signed PDF itself cannot say so.


class BillQuerySet(models.QuerySet["Bill"]):
    def approved(self) -> "BillQuerySet":
        return self.filter(state__in=APPROVED_STATES)

    def waiting_on(self, role: str) -> "BillQuerySet":
        return self.filter(waiting__contains=f" {role} ")


class Bill(models.Model):
    """One revision of a PA bill. Past the draft, only a new Step can move it (see `billing.triggers`)."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="bills")
    office = models.ForeignKey(Office, models.PROTECT, related_name="bills")
    token = models.UUIDField(default=uuid.uuid4, unique=True)  # In the QR code.

    number = models.CharField(_("number"), max_length=50, blank=True, db_index=True)
    year = models.CharField(_("financial year"), max_length=7, blank=True)
    serial = models.PositiveIntegerField(null=True)
    revision = models.PositiveIntegerField(default=1)
    dated = models.DateField(_("submitted on"), null=True)
    turns = models.CharField(max_length=100, blank=True)  # The chain that it was submitted under.

    through = models.DateField(_("cut-off"))
    final = models.BooleanField(_("final bill"), default=False)
    gst_percent = ExactField(_("GST (%)"), null=True, blank=True)
    claimed = MoneyField(_("contractor's claim (₹)"), null=True, blank=True)
    remarks = models.TextField(_("remarks"), blank=True)
    up_to_date = MoneyField(_("up to date (₹)"))
    net = MoneyField(_("net (₹)"))  # Negative for a recovery. Without GST.
    gst = MoneyField(_("GST (₹)"), default=Decimal(0))

    # As the last Step left them.
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.DRAFT)
    since = models.DateTimeField(default=timezone.now)
    waiting = models.CharField(max_length=100, default=f" {Role.CLERK} ", blank=True)  # " aen accountant "
    outstanding = MoneyField(default=Decimal(0))  # Approved, and still to pay or recover. Never negative.
    head = models.CharField(max_length=64, blank=True)  # The last Step's hash.
    mark = models.CharField(max_length=64, blank=True)  # `head`, keyed: shows that no later Step was removed.

    objects = BillQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["office", "state"]), models.Index(fields=["state", "since"])]
        constraints = [
            models.UniqueConstraint(
                fields=["office", "year", "serial", "revision"], name="one_bill_a_number"
            ),
            models.UniqueConstraint(
                fields=["contract"], condition=models.Q(state__in=OPEN_STATES), name="one_open_bill"
            ),
        ]

    def __str__(self) -> str:
        if not self.number:
            return f"Draft up to {show_day(self.through)}"
        return self.number if self.revision == 1 else f"{self.number} (revision {self.revision})"

    def get_absolute_url(self) -> str:
        return reverse("billing:bill", args=[self.pk])

    @property
    def chain(self) -> Chain:
        return Chain.parse(self.turns)

    @property
    def is_draft(self) -> bool:
        return self.state == State.DRAFT

    @property
    def is_approved(self) -> bool:
        return self.state in APPROVED_STATES

    @property
    def is_unsettled(self) -> bool:
        """Approved, and still to be sanctioned, paid or recovered."""
        return self.state in UNSETTLED_STATES

    @property
    def is_void(self) -> bool:
        return self.state == State.VOID

    @property
    def is_recovery(self) -> bool:
        return self.net < 0

    @property
    def net_with_gst(self) -> Decimal:
        return self.net + self.gst

    @property
    def waiting_roles(self) -> list[Role]:
        return [Role(role) for role in self.waiting.split()]

    @property
    def waiting_names(self) -> str:
        return ", ".join(str(role.label) for role in self.waiting_roles)

    @property
    def days_waiting(self) -> int:
        return (timezone.localdate() - timezone.localdate(self.since)).days

    @property
    def file_name(self) -> str:
        """Without a suffix."""
        stem = self.number.replace("/", "-") or f"draft-{self.through}"
        stem = stem if self.revision == 1 else f"{stem}-r{self.revision}"
        return stem + VOID_SUFFIX if self.is_void else stem


class NumberSeries(models.Model):
    """The last serial number that a division gave out in a financial year."""

    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    year = models.CharField(max_length=7)
    last = models.PositiveIntegerField(default=0)
    mark = models.CharField(max_length=64)  # `last`, keyed: shows that no later bill was removed.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "year"], name="one_series_a_year")]

    def __str__(self) -> str:
        return f"Bills of {self.office}, {self.year}"

    def number(self, serial: int) -> str:
        return f"{self.office.code.upper()}/PA/{self.year}/{serial:03}"


class Watch(models.Model):
    """What the worker last saw of the inputs of a bill that is not yet settled."""

    bill = models.OneToOneField(Bill, models.CASCADE, primary_key=True, related_name="watch")
    inputs = models.PositiveIntegerField()  # ContractState.inputs
    rates = models.PositiveBigIntegerField()  # indices.selectors.changes.rates_stamp
    drift = models.CharField(max_length=64, blank=True)  # Of the difference that the approvers were told of.

    def __str__(self) -> str:
        return f"Inputs of {self.bill}"

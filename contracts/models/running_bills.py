from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField, MoneyField
from common.models import Attachment, Versioned
from contracts.models.boq import BoqItem
from contracts.models.classes import Classed
from contracts.models.components import Component
from contracts.models.contract import Contract


class RunningBill(Versioned):
    """An RA bill: the contractor's periodic bill for measured work."""

    class Basis(models.TextChoices):
        UP_TO_DATE = "up_to_date", _("Up to date")
        SINCE_PREVIOUS = "since_previous", _("Since the previous bill")

    class Covers(models.TextChoices):
        ALL = "all", _("The opening position and earlier lump sums")
        OPENING = "opening", _("The opening position alone")
        NOTHING = "nothing", _("No work that was entered without items")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="running_bills")
    number = models.CharField(_("RA bill number"), max_length=200)
    date = models.DateField(_("date of the bill"))
    basis = models.CharField(_("figures are"), max_length=20, choices=Basis, default=Basis.SINCE_PREVIOUS)
    # Holds the opening position's work. It has no lines, and is edited on that page alone.
    opening = models.BooleanField(_("opening position"), default=False)
    # If so, its measurements, materials and deductions are derived. If not, as in a case file, stated.
    from_lines = models.BooleanField(_("entered as lines"), default=False)
    premium_included = models.BooleanField(_("its work includes the tender premium"), default=False)
    covers = models.CharField(_("its quantities include"), max_length=10, choices=Covers, blank=True)
    # What counts in it. A cache, which only `contracts.services.working_out` writes.
    worked = models.JSONField(default=dict, editable=False)
    file = models.ForeignKey(
        Attachment, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("imported from")
    )
    paid = models.DateField(_("paid on"), null=True, blank=True)
    advance_granted = MoneyField(_("secured advance granted (₹)"), default=Decimal(0))
    advance_recovered = MoneyField(_("secured advance recovered (₹)"), default=Decimal(0))
    # From gross to R, where the clause takes R that way. Each is this bill's own, not up to date.
    gross = MoneyField(_("gross amount (₹)"), null=True, blank=True)
    cpoh = MoneyField(_("contractor's profit and overheads (₹)"), default=Decimal(0))
    premium = MoneyField(_("tender premium (₹)"), default=Decimal(0))
    reimbursables = MoneyField(_("reimbursables (₹)"), default=Decimal(0))
    # Where each RA bill is a period of adjustment.
    first_day = models.DateField(_("period from"), null=True, blank=True)
    last_day = models.DateField(_("period until"), null=True, blank=True)

    class Meta:
        ordering = ["-opening", "date", "id"]
        constraints = [models.UniqueConstraint(fields=["contract", "number"], name="one_ra_bill_a_number")]

    def __str__(self) -> str:
        return self.number if self.opening else f"RA bill {self.number}"


class Entry(Classed):
    """What a line as entered and its measurements have in common.

    Only stated work without an item has a class or a base month here: an item has its own.
    """

    measured_on = models.DateField(_("date of measurement"))
    executed_on = models.DateField(_("date of execution"), null=True, blank=True)
    mb_number = models.CharField(_("MB number"), max_length=50, blank=True)
    mb_page = models.CharField(_("MB page"), max_length=50, blank=True)
    extra = models.BooleanField(_("extra item"), default=False)

    class Meta:
        abstract = True

    @property
    def done_on(self) -> date:
        """Decides the work's standing."""
        return self.executed_on or self.measured_on


class BillLine(Entry):
    """A line as the bill states it, on the bill's basis. Its measurements are worked out from it."""

    bill = models.ForeignKey(RunningBill, models.PROTECT, related_name="lines")
    item = models.ForeignKey(BoqItem, models.PROTECT, null=True, blank=True, related_name="lines")
    quantity = ExactField(_("quantity"), null=True, blank=True)  # None for a lump sum.
    rate = ExactField(_("rate (₹)"), null=True, blank=True)  # None: the BOQ's.
    amount = MoneyField(_("amount (₹)"), null=True, blank=True)  # None: quantity × rate.
    balance = models.BooleanField(_("balance of a part rate"), default=False)
    corrects = models.ForeignKey(
        RunningBill, models.PROTECT, null=True, blank=True, related_name="corrections"
    )
    # A lump sum of either sign, which counts on its own date and corrects nothing.
    difference = models.BooleanField(_("difference from the bill's total"), default=False)

    def __str__(self) -> str:
        return f"{self.bill}: {self.item or 'lump sum'}"


class Measurement(Entry):
    """Work since the previous bill, before the tender premium. A correction has its work's dates."""

    class Kind(models.TextChoices):
        WORK = "work", _("Work measured")
        CORRECTION = "correction", _("Correction")
        RATE = "rate", _("Change of rate on the earlier quantity")
        DIFFERENCE = "difference", _("Difference from quantity × rate")
        EARLIER = "earlier", _("Already counted, in earlier work that has no items")

    bill = models.ForeignKey(RunningBill, models.PROTECT, related_name="measurements", db_index=False)
    # None for a lump sum, an opening position, or work from a case file.
    item = models.ForeignKey(BoqItem, models.PROTECT, null=True, blank=True, related_name="measurements")
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.WORK)
    variation = models.BooleanField(_("item added by variation"), default=False)
    # The earlier bill from which it is taken back.
    counts_in = models.ForeignKey(RunningBill, models.CASCADE, null=True, blank=True, related_name="+")
    quantity = ExactField(_("quantity"), default=Decimal(0))  # Nil for a lump sum or a change of rate.
    rate = ExactField(_("rate (₹)"), null=True, blank=True)
    amount = MoneyField(_("amount (₹)"))
    # For a change of rate: how much had been paid at what rate.
    earlier_quantity = ExactField(null=True, blank=True)
    earlier_rate = ExactField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        # Holds all that pricing reads, in the order in which it sums.
        indexes = [
            models.Index(fields=["bill", "measured_on", "executed_on", "extra", "amount"], name="work_by_day")
        ]

    def __str__(self) -> str:
        return f"{self.bill}: {self.item or 'lump sum'}"


class MaterialUse(models.Model):
    bill = models.ForeignKey(RunningBill, models.PROTECT, related_name="materials")
    component = models.ForeignKey(Component, models.PROTECT, related_name="uses")
    used_on = models.DateField(_("date of use or delivery"))
    executed_on = models.DateField(_("date of execution"), null=True, blank=True)
    quantity = ExactField(_("quantity"))
    issued_by_department = models.BooleanField(_("issued by the department"), default=False)

    def __str__(self) -> str:
        return f"{self.bill}: {self.component}"


class StatedFigure(models.Model):
    """A gross amount, a deduction or a material's quantity, typed in place of the derived one."""

    class What(models.TextChoices):
        GROSS = "gross", _("Gross amount")
        CPOH = "cpoh", _("Contractor's profit and overheads")
        PREMIUM = "premium", _("Tender premium")
        REIMBURSABLES = "reimbursables", _("Reimbursables")
        MATERIAL = "material", _("Material")

    bill = models.ForeignKey(RunningBill, models.PROTECT, related_name="stated")
    what = models.CharField(max_length=15, choices=What, default=What.MATERIAL)
    component = models.ForeignKey(Component, models.PROTECT, null=True, blank=True, related_name="+")
    value = ExactField()
    own = models.BooleanField(default=False)  # For this bill alone, although its lines are up to date.
    used_on = models.DateField(_("date of use or delivery"), null=True, blank=True)
    executed_on = models.DateField(_("date of execution"), null=True, blank=True)
    issued_by_department = models.BooleanField(_("issued by the department"), default=False)
    derived = ExactField(null=True, blank=True)  # What the lines gave when it was stated or confirmed.
    confirmed = models.BooleanField(default=True)  # False: stale, whatever the lines give.
    reason = models.CharField(_("reason"), max_length=300, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.bill}: {self.component or self.get_what_display()}"

    @property
    def key(self) -> str:
        """The same for all rows of one material. Forms name their boxes by it."""
        return f"material_{self.component_id}" if self.component_id else self.what


class OpeningQuantity(models.Model):
    """Where an item stood in the last RA bill before the opening position."""

    item = models.OneToOneField(BoqItem, models.PROTECT, related_name="opening")
    quantity = ExactField(_("quantity up to date"))
    amount = MoneyField(_("amount up to date (₹)"), null=True, blank=True)  # None: quantity × the BOQ's rate.

    def __str__(self) -> str:
        return f"Opening position: {self.item}"


class Recalculation(models.Model):
    """A contract's work just before and after an upgrade corrected the rules that derive it."""

    contract = models.OneToOneField(Contract, models.CASCADE, primary_key=True, related_name="recalculation")
    # Each has a case's `ra_bills` and `plan`, and `clearances` by component's name.
    before = models.JSONField()
    after = models.JSONField(null=True)  # None until the upgrade has finished.

    def __str__(self) -> str:
        return f"Recalculation of {self.contract}"

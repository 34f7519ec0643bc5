from datetime import date
from decimal import Decimal

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField, MoneyField
from common.models import AppendOnly, Attachment, Versioned
from contracts.models.boq import BoqItem
from contracts.models.contract import Contract


class WorkPlan(Versioned):
    """One version of the financial work plan. The latest that is agreed drives catching up."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="plans")
    number = models.PositiveIntegerField(_("version of the plan"), default=1)
    reason = models.CharField(_("reason for the revision"), max_length=500, blank=True)
    agreed_on = models.DateField(_("agreed on"), null=True, blank=True)
    reference = models.CharField(_("letter or minutes of the agreement"), max_length=200, blank=True)
    # As it stood on agreement. A draft follows the contract's.
    tender_percent = ExactField(_("tender premium or discount (%)"), default=Decimal(0))

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "number"], name="one_plan_a_number"),
            models.UniqueConstraint(
                fields=["contract"], condition=models.Q(agreed_on=None), name="one_draft_plan"
            ),
        ]

    def __str__(self) -> str:
        return f"Work plan, version {self.number}"


class Activity(Versioned):
    """One Table 1, and one row of Table 2."""

    plan = models.ForeignKey(WorkPlan, models.CASCADE, related_name="activities")
    number = models.PositiveIntegerField(_("serial number"))
    name = models.CharField(_("name of activity"), max_length=300)
    parameters = models.CharField(_("physical parameters"), max_length=500, blank=True)
    # None in a plan from a case file, which has values alone.
    first_month = models.DateField(_("first month"), null=True)
    last_month = models.DateField(_("last month"), null=True)

    class Meta:
        ordering = ["number", "id"]
        verbose_name_plural = "activities"

    def __str__(self) -> str:
        return self.name


class PlanLine(models.Model):
    """A row of Table 1, at the BOQ's rates. It copies its item, so that an agreed plan outlasts any edit."""

    activity = models.ForeignKey(Activity, models.CASCADE, related_name="lines")
    item = models.ForeignKey(BoqItem, models.SET_NULL, null=True, related_name="plan_lines")
    part = models.TextField(blank=True)
    number = models.TextField(blank=True)
    description = models.TextField()
    unit = models.TextField(blank=True)
    quantity = ExactField()
    rate = ExactField()
    amount = MoneyField()
    # {"2026-04-01": "1250.00"}. A row for each cell would be 120,000 rows for one large plan.
    months = models.JSONField(default=dict)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.number} {self.description[:60]}".strip()

    @property
    def values(self) -> dict[date, Decimal]:
        return {date.fromisoformat(month): Decimal(value) for month, value in self.months.items()}


class PlannedValue(AppendOnly):
    """A cell of an agreed Table 2, at the agreement's rates."""

    activity = models.ForeignKey(Activity, models.PROTECT, related_name="values")
    month = models.DateField()
    value = MoneyField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["activity", "month"], name="one_value_a_month")]

    def __str__(self) -> str:
        return f"{self.activity}: {self.month}"


class SignedScan(AppendOnly):
    """One of Tables 1 to 4, signed in ink."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="signed_scans")
    # Which table, as "table-3:41". No foreign key: the scan stays even if its RA bill is deleted.
    subject = models.CharField(max_length=50)
    fingerprint = models.CharField(max_length=64)  # Of the table's figures when the scan was attached.
    file = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    attached_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Signed scan of {self.subject}"

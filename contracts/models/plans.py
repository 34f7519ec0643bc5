from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import MoneyField
from common.models import Versioned
from contracts.models.contract import Contract


class WorkPlan(Versioned):
    """One version of the financial work plan. The latest that is agreed drives catching up."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="plans")
    number = models.PositiveIntegerField(_("version of the plan"), default=1)
    agreed_on = models.DateField(_("agreed on"), null=True, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["contract", "number"], name="one_plan_a_number")]

    def __str__(self) -> str:
        return f"Work plan {self.number}"


class Activity(Versioned):
    """One Table 1, and one row of Table 2."""

    plan = models.ForeignKey(WorkPlan, models.PROTECT, related_name="activities")
    number = models.PositiveIntegerField(_("serial number"))
    name = models.CharField(_("name of activity"), max_length=300)

    class Meta:
        ordering = ["number", "id"]
        verbose_name_plural = "activities"

    def __str__(self) -> str:
        return self.name


class PlannedValue(models.Model):
    activity = models.ForeignKey(Activity, models.CASCADE, related_name="values")
    month = models.DateField()
    value = MoneyField()

    def __str__(self) -> str:
        return f"{self.activity}: {self.month}"

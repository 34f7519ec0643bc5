from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField, MoneyField
from common.models import Versioned
from contracts.models.boq import BoqItem
from contracts.models.components import Component
from contracts.models.contract import Contract


class RunningBill(Versioned):
    """An RA bill: the contractor's periodic bill for measured work."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="running_bills")
    number = models.CharField(_("RA bill number"), max_length=200)
    date = models.DateField(_("date of the bill"))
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
        ordering = ["date", "id"]
        constraints = [models.UniqueConstraint(fields=["contract", "number"], name="one_ra_bill_a_number")]

    def __str__(self) -> str:
        return f"RA bill {self.number}"


class Measurement(models.Model):
    """Work since the previous bill, at the BOQ's rates. Negative for a correction."""

    bill = models.ForeignKey(RunningBill, models.PROTECT, related_name="measurements")
    # None for a lump sum: an opening position, or work from a case file.
    item = models.ForeignKey(BoqItem, models.PROTECT, null=True, blank=True, related_name="measurements")
    measured_on = models.DateField(_("date of measurement"))
    executed_on = models.DateField(_("date of execution"), null=True, blank=True)
    amount = MoneyField(_("amount (₹)"))
    extra = models.BooleanField(_("extra item"), default=False)

    def __str__(self) -> str:
        return f"{self.bill}: {self.item or 'work'}"


class MaterialUse(models.Model):
    bill = models.ForeignKey(RunningBill, models.PROTECT, related_name="materials")
    component = models.ForeignKey(Component, models.PROTECT, related_name="uses")
    used_on = models.DateField(_("date of use or delivery"))
    executed_on = models.DateField(_("date of execution"), null=True, blank=True)
    quantity = ExactField(_("quantity"))
    issued_by_department = models.BooleanField(_("issued by the department"), default=False)

    def __str__(self) -> str:
        return f"{self.bill}: {self.component}"

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField
from common.models import Versioned
from common.periods import show_day
from contracts.models.contract import Contract
from indices.models import Series


class Component(Versioned):
    """One thing that is adjusted: labour, a grade of steel, a size of pipe."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="components")
    name = models.CharField(_("name"), max_length=200)
    kind = models.CharField(_("kind"), max_length=50)  # A key of the clause's kinds.
    series = models.ForeignKey(
        Series, models.PROTECT, null=True, blank=True, related_name="components", verbose_name=_("series")
    )
    share = ExactField(_("share (%)"), null=True, blank=True)
    initial_rate = ExactField(_("rate in the estimate"), null=True, blank=True)
    base_price = ExactField(_("base price"), null=True, blank=True)
    pipe_rate = ExactField(_("agreement's pipe rate (₹ a metre)"), null=True, blank=True)
    kg_per_m = ExactField(_("weight (kg a metre)"), null=True, blank=True)
    weight_source = models.CharField(_("source of the weight"), max_length=200, blank=True)
    issued_by_department = models.BooleanField(_("issued by the department"), default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["contract", "name"], name="one_component_a_name")]

    def __str__(self) -> str:
        return self.name


class ShareChange(Versioned):
    component = models.ForeignKey(Component, models.PROTECT, related_name="share_changes")
    first_day = models.DateField(_("for periods beginning on or after"))
    share = ExactField(_("share (%)"))

    class Meta:
        ordering = ["first_day"]
        constraints = [models.UniqueConstraint(fields=["component", "first_day"], name="one_share_a_day")]

    def __str__(self) -> str:
        return f"{self.component}: share from {show_day(self.first_day)}"


class Clearance(Versioned):
    """A decision on a rise that GCC 54.1 holds."""

    class Outcome(models.TextChoices):
        CLEARED = "cleared", _("Cleared")
        REFUSED = "refused", _("Refused")

    component = models.ForeignKey(Component, models.PROTECT, related_name="clearances")
    period = models.DateField(_("period"))  # Its first day.
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome)
    quantity = ExactField(_("quantity"), null=True, blank=True)  # None: all that no other decision covers.

    class Meta:
        ordering = ["period", "id"]

    def __str__(self) -> str:
        return f"{self.component}: {self.outcome} for the period from {show_day(self.period)}"

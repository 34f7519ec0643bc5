from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField
from common.models import Versioned
from common.money import ZERO
from common.periods import show_day
from contracts.clauses.vocabulary import Kind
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
    # A material adjusted by quantity has no share: this is what it takes out of the table's last column.
    break_up = ExactField(_("part of the last column (%)"), null=True, blank=True)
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

    @property
    def rules(self) -> Kind:
        return self.contract.rules.kind(self.kind)

    @property
    def lacking(self) -> list[str]:
        """The names of the fields without which it cannot be priced."""
        needed = ["series", *(key for key in self.rules.needs if key != "share" or self.rules.share is None)]
        fields = [field for field in self._meta.fields if field.name in needed]
        return [str(field.verbose_name) for field in fields if getattr(self, field.attname) is None]

    def share_on(self, day: date) -> Decimal:
        changed = [change.share for change in self.share_changes.all() if change.first_day <= day]
        if changed:
            return changed[-1]
        return (self.rules.share or ZERO) if self.share is None else self.share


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
    # How much that was, on the record as it then stood. None for a case file's, which has no limit.
    on_record = ExactField(_("quantity on record"), null=True, blank=True, editable=False)
    vouchers = models.CharField(_("vouchers from authorised dealers"), max_length=500, blank=True)
    programme_check = models.CharField(
        _("check of progress against the programme"), max_length=500, blank=True
    )
    approval = models.CharField(
        _("prior approval of the tender-accepting authority"), max_length=500, blank=True
    )
    reason = models.CharField(_("reason for refusing"), max_length=500, blank=True)

    class Meta:
        ordering = ["period", "id"]

    def __str__(self) -> str:
        return f"{self.component}: {self.outcome} for the period from {show_day(self.period)}"

    @property
    def covers(self) -> Decimal | None:
        return self.on_record if self.quantity is None else self.quantity

from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField, MoneyField
from common.models import Versioned
from contracts.models.classes import Classed
from contracts.models.components import Component
from contracts.models.contract import Contract
from contracts.record.numbering import item_in_short


class BoqItem(Versioned, Classed):
    """A priced line of the bill of quantities, before the tender premium or discount."""

    class Kind(models.TextChoices):
        ORIGINAL = "original", _("In the agreement")
        VARIATION = "variation", _("Sanctioned variation")
        EXTRA = "extra", _("Extra item at current rates")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="items")
    position = models.PositiveIntegerField(default=0)
    part = models.CharField(_("part"), max_length=200, blank=True)
    number = models.CharField(_("item number"), max_length=50, blank=True)
    description = models.TextField(_("description"))
    unit = models.CharField(_("unit"), max_length=50, blank=True)
    quantity = ExactField(_("quantity"))
    rate = ExactField(_("rate (₹)"))
    amount = MoneyField(_("amount (₹)"))
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.ORIGINAL)
    sanction = models.CharField(_("sanction's number and date"), max_length=200, blank=True)

    class Meta:
        ordering = ["position", "id"]

    def __str__(self) -> str:
        return item_in_short(self.number, self.description)


class Consumption(models.Model):
    """How much of a material one unit of an item uses, in the material's own unit (tonnes or metres)."""

    item = models.ForeignKey(BoqItem, models.CASCADE, related_name="consumptions")
    component = models.ForeignKey(Component, models.CASCADE, related_name="consumptions")
    coefficient = ExactField(_("consumption coefficient"))

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["item", "component"], name="one_coefficient_a_material")
        ]

    def __str__(self) -> str:
        return f"{self.component} in {self.item}"

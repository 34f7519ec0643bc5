from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from common.models import Attachment
from contracts.models.contract import Contract


class Enclosure(models.Model):
    """A scan that supports one of a contract's records: an order, a letter, vouchers."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="enclosures")
    record = models.CharField(max_length=80)  # As `accounts.audit.key_of` gives it.
    label = models.CharField(_("what it is"), max_length=100)
    file = models.ForeignKey(Attachment, models.PROTECT, related_name="+", verbose_name=_("file"))

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.label}: {self.file}"

    def get_absolute_url(self) -> str:
        return reverse("contracts:enclosure", args=[self.contract_id, self.pk])

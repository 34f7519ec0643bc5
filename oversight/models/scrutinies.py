from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.fields import MoneyField
from common.models import AppendOnly, Attachment
from contracts.models import Contract
from oversight.scrutiny.report import Report


class Scrutiny(AppendOnly):
    """A claim or an old bill, checked against the records as they stood that day."""

    class Kind(models.TextChoices):
        CLAIM = "claim", _("A contractor's claim")
        PAID = "paid", _("A bill that was paid by hand")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="scrutinies")
    kind = models.CharField(_("what is checked"), max_length=10, choices=Kind)
    reference = models.CharField(_("its number and date"), max_length=200)
    file = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, related_name="+")
    claimed = MoneyField(_("their amount (₹)"))
    ours = MoneyField(_("our amount (₹)"))
    report_json = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "scrutinies"

    def __str__(self) -> str:
        return f"Scrutiny of {self.reference}"

    def get_absolute_url(self) -> str:
        return reverse("oversight:scrutiny", args=[self.contract_id, self.pk])

    @cached_property
    def report(self) -> Report:
        return Report.model_validate_json(self.report_json)

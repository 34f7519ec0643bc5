"""What a division settles for its own bills. Sealed bills and vouchers keep copies of what they used."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Office
from common.fields import ExactField
from common.models import Versioned
from common.periods import show_day
from contracts.models import Contract


class DeductionRate(models.Model):
    """In force from its day until the next of the same name. A contract's own comes before the office's."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="+", verbose_name=_("division"))
    contract = models.ForeignKey(
        Contract, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("contract")
    )
    name = models.CharField(_("deduction"), max_length=60)
    first_day = models.DateField(_("in force from"))
    percent = ExactField(_("rate (%)"))
    with_gst = models.BooleanField(_("on the amount with GST"), default=False)
    authority = models.CharField(_("order or rule"), max_length=200)

    class Meta:
        ordering = ["first_day", "id"]

    def __str__(self) -> str:
        return f"{self.name} from {show_day(self.first_day)}"


class CertificateWording(Versioned):
    """A division's own words for a certificate, and the post that gives it."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="+", verbose_name=_("division"))
    key = models.CharField(_("certificate"), max_length=20)
    text = models.TextField(_("wording"), blank=True)
    post = models.CharField(_("given by"), max_length=20, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "key"], name="one_wording_a_certificate")]

    def __str__(self) -> str:
        return f"Certificate: {self.key.replace('_', ' ')}"

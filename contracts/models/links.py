from django.db import models
from django.utils.translation import gettext_lazy as _

from common.fields import ExactField
from common.models import Versioned
from contracts.models.contract import Contract
from indices.models import Series


class SeriesLink(Versioned):
    """How one contract carries a series across a change of base. A link is never made automatically."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="links")
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    successor = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("successor"))
    first_month = models.DateField(_("from the month"))
    factor = ExactField(_("linking factor"))
    authority = models.CharField(_("authority"), max_length=500)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["contract", "series"], name="one_link_a_series")]

    def __str__(self) -> str:
        return f"Link from {self.series} to {self.successor}"

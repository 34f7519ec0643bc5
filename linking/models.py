from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.fields import ExactField
from contracts.models import Contract
from indices.models import Series


class LinkProposal(models.Model):
    """A link that waits for the EE. It prices nothing. Once decided, it is kept in the audit trail."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="link_proposals")
    series = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("series"))
    successor = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("successor"))
    first_month = models.DateField(_("from the month"))
    factor = ExactField(_("linking factor"))
    authority = models.CharField(_("authority"), max_length=500)
    by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("proposed by"))
    at = models.DateTimeField(_("proposed at"), default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["contract", "series"], name="one_proposal_a_series")]

    def __str__(self) -> str:
        return f"Proposed link from {self.series} to {self.successor}"

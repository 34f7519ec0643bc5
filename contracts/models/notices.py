from django.db import models
from django.utils.translation import gettext_lazy as _

from common.models import Versioned
from common.periods import show_day
from contracts.models.contract import Contract


class Notice(Versioned):
    """The contractor's notice of a change in a price or a wage. A late one does not forfeit the claim."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="notices")
    subject = models.CharField(_("price or wage that changed"), max_length=300)
    aware_on = models.DateField(_("contractor became aware on"))
    given_on = models.DateField(_("notice given on"))
    reference = models.CharField(_("letter's number"), max_length=200, blank=True)

    class Meta:
        ordering = ["given_on", "id"]

    def __str__(self) -> str:
        return f"Notice of {show_day(self.given_on)}: {self.subject}"

    @property
    def days_taken(self) -> int:
        return (self.given_on - self.aware_on).days

    @property
    def is_late(self) -> bool:
        allowed = self.contract.rules.notice_days
        return allowed is not None and self.days_taken > allowed

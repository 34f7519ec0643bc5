from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from contracts.models.contract import Contract


class Section(models.TextChoices):
    """The parts of a contract's set-up that are edited, and amended, one at a time."""

    TERMS = "terms", _("Agreement and dates")
    COMPONENTS = "components", _("Components and shares")
    SETTINGS = "settings", _("Interpretations")
    OPENING = "opening", _("Opening position")


class Amendment(models.Model):
    """A change to the set-up of a contract that has been billed. It takes effect when the EE approves."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Waiting for the EE")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="amendments")
    number = models.PositiveIntegerField(_("number"))
    section = models.CharField(_("what it changes"), max_length=12, choices=Section)
    reason = models.CharField(_("reason"), max_length=1000)
    # Only what changes, under the keys of `contracts.selectors.set_up.stored_values`.
    before = models.JSONField()
    after = models.JSONField()
    differences = models.JSONField(default=list)  # [[what, before, after]], in words.
    warnings = models.JSONField(default=list)
    effect = models.JSONField(
        null=True, blank=True
    )  # On R and on the adjustment, when it was approved, or else proposed.
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PENDING)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    remarks = models.CharField(_("remarks"), max_length=1000, blank=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["contract", "number"], name="one_amendment_a_number")]

    def __str__(self) -> str:
        return f"Amendment {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("contracts:amendment", args=[self.contract_id, self.pk])

    @property
    def is_pending(self) -> bool:
        return self.status == self.Status.PENDING

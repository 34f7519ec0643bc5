"""Derived from other records, and rebuilt from them at will. No bill ever draws on these."""

from decimal import Decimal

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.fields import MoneyField
from common.periods import Span
from contracts.models import Contract
from indices.models import Series


class Accrual(models.Model):
    """What a contract's next bill would come to, at the latest cut-off that can be priced."""

    class Status(models.TextChoices):
        PRICED = "priced", _("Priced")
        UNPRICED = "unpriced", _("Cannot be priced")
        NOT_ELIGIBLE = "not_eligible", _("The clause does not apply")
        CLOSED = "closed", _("Account closed")

    contract = models.OneToOneField(Contract, models.CASCADE, primary_key=True, related_name="accrual")
    status = models.CharField(max_length=12, choices=Status, default=Status.PRICED)
    reason = models.TextField(blank=True)  # Why it is not priced.

    through = models.DateField(null=True)  # The cut-off. None until some work can be priced.
    up_to_date = MoneyField(default=Decimal(0))  # Where it is not priced, what has been billed.
    in_approval = MoneyField(default=Decimal(0))
    amount = MoneyField(default=Decimal(0))  # In no bill, approved or in approval. Negative for a recovery.
    since = models.DateField(null=True)  # From when `amount` has been a recovery, or a payment.
    held = MoneyField(default=Decimal(0))
    provisional = models.BooleanField(default=False)
    waiting_periods = models.PositiveIntegerField(default=0)  # Ended, and lacking a figure.
    waiting_since = models.DateField(null=True)  # The end of the first of them.
    owed = MoneyField(default=Decimal(0))  # By the contractor, billed or not, net of payments due to him.
    work_to_pay = MoneyField(null=True)  # What that could still be taken from. None where it is not known.

    inputs = models.PositiveIntegerField()  # ContractState.inputs, as it was.
    changes_on = models.DateField(null=True)  # When a further period with work ends.
    refreshed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["since", "contract"])]  # The order of the desk's longest lists.

    def __str__(self) -> str:
        return f"Accrual of {self.contract}"

    @property
    def billed(self) -> Decimal:
        """With the bill in approval, and what was paid outside Samayojan."""
        return self.up_to_date - self.amount


class AccrualSeries(models.Model):
    """A series that an accrual rests on, and its stamp at the time."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="+")
    series = models.ForeignKey(Series, models.CASCADE, related_name="+", db_index=False)
    stamp = models.PositiveBigIntegerField()

    class Meta:
        indexes = [models.Index(fields=["series", "stamp"])]

    def __str__(self) -> str:
        return f"{self.series} in the accrual of {self.contract}"


class MissingFigure(models.Model):
    """One month of a monthly series, or a run of days of a dated one, that a contract needs and lacks."""

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="missing_figures")
    series = models.ForeignKey(Series, models.CASCADE, related_name="+")
    first = models.DateField()
    last = models.DateField()
    why = models.CharField(max_length=12)  # A key of billing.engine.missing.WHY.

    class Meta:
        ordering = ["series_id", "first"]

    def __str__(self) -> str:
        return f"{self.series}: {self.span.label}"

    @property
    def span(self) -> Span:
        return Span(self.first, self.last)

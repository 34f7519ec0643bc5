from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Office, User
from common.fields import ExactField
from common.models import AppendOnly, Attachment
from common.periods import Span, show_day
from indices.models.series import Series, source_choices


class Publication(AppendOnly):
    """One issue of a publisher's figures, as it was entered."""

    source = models.CharField(_("source"), max_length=10, choices=source_choices)
    publisher = models.CharField(_("publisher"), max_length=200)
    reference = models.CharField(_("reference"), max_length=200)
    # Decides which publication's figure stands, whatever the order of entry.
    issued_on = models.DateField(_("counts from"))
    # The date that it bears, where known. See `indices.issues.place_in_time` for how the two differ.
    dated = models.DateField(_("date"), null=True, blank=True)
    digest = models.CharField(max_length=64, blank=True, db_index=True)  # Of its figures, in any format.
    file = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, related_name="+")
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: a command.
    entered_at = models.DateTimeField(auto_now_add=True)
    # As in Series.
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")

    def __str__(self) -> str:
        words = f"{self.publisher}, {self.reference}"
        return f"{words}, dated {show_day(self.dated)}" if self.dated else words

    def get_absolute_url(self) -> str:
        return reverse("indices:publication", args=[self.pk])

    @property
    def is_withdrawn(self) -> bool:
        return hasattr(self, "withdrawal")


class Listing(AppendOnly):
    """All that a publication gave for one series, packed (see `indices.issues`).

    A WPI issue repeats 145,000 figures to change 1,700, so only changes become Figure rows. If the
    publication that it repeated is withdrawn, the missing rows are made from here.
    """

    publication = models.ForeignKey(Publication, models.PROTECT, related_name="listings")
    series = models.ForeignKey(Series, models.PROTECT, related_name="listings")
    count = models.PositiveIntegerField(_("figures"))
    first = models.DateField(_("from"))
    last = models.DateField(_("to"))
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.series} in {self.publication}"


class Withdrawal(AppendOnly):
    publication = models.OneToOneField(Publication, models.PROTECT)
    reason = models.TextField(_("reason"))
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Withdrawal of {self.publication}"


class Figure(AppendOnly):
    """A figure that a publication gave for the first time, or changed. A revision is a new row."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="figures", db_index=False)
    publication = models.ForeignKey(Publication, models.PROTECT, related_name="figures")
    at = models.DateField()  # A month's first day, or the day a price takes effect.
    until = models.DateField(null=True, blank=True)  # Only for a rate that the government fixes for a period.
    value = ExactField()
    provisional = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["series", "at"])]

    def __str__(self) -> str:
        return f"{self.series} at {self.at}: {self.value}"


class ConfirmationQuerySet(models.QuerySet["Confirmation"]):
    def in_force(self) -> "ConfirmationQuerySet":
        return self.filter(withdrawal=None, publication__withdrawal=None)


class Confirmation(AppendOnly):
    """Someone's word that a dated series has no unrecorded change over a stretch of days."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="confirmations")
    first = models.DateField(_("confirmed from"), null=True)  # None: from the series' first price.
    until = models.DateField(_("confirmed up to"))
    # It lapses if this is withdrawn.
    publication = models.ForeignKey(Publication, models.PROTECT, null=True, related_name="confirmations")
    checked_in = models.CharField(_("checked in"), max_length=200, blank=True)
    rest_of = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # Withdrawn in part.
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    objects = ConfirmationQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.series} confirmed up to {self.until}"

    @property
    def span(self) -> Span:
        return Span(self.first or date.min, self.until)


class ConfirmationWithdrawal(AppendOnly):
    """Days taken back from a confirmation. Any other days of it go on as new ones, its `rest_of`."""

    confirmation = models.OneToOneField(Confirmation, models.PROTECT, related_name="withdrawal")
    first = models.DateField()
    until = models.DateField()
    reason = models.TextField(_("reason"))
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Withdrawal of {self.confirmation}"

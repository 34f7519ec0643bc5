from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Office, User
from common.fields import ExactField
from common.models import AppendOnly, Attachment, Versioned


class Source(models.TextChoices):
    WPI = "wpi", _("Wholesale price index (WPI)")
    CPI_IW = "cpi_iw", _("Consumer price index (CPI-IW)")
    BOCE = "boce", _("BoCE rates")
    BITUMEN = "bitumen", _("PSU bitumen")
    DIESEL = "diesel", _("PSU diesel")
    SAIL = "sail", _("SAIL steel")
    WAGE = "wage", _("Minimum wages")
    OTHER = "other", _("Other")


class Unit(models.TextChoices):
    INDEX = "index", _("index")
    TONNE = "tonne", _("₹ a tonne")
    KILOGRAM = "kg", _("₹ a kg")
    BAG = "bag", _("₹ a 50 kg bag")
    LITRE = "litre", _("₹ a litre")
    KILOLITRE = "kilolitre", _("₹ a kilolitre")
    DAY = "day", _("₹ a day")
    UNSTATED = "unstated", _("unit not stated")  # Only from a case file, which need not give one.


class Series(Versioned):
    """One published thing over time. Codes are reused between bases, so a series is its base and its code."""

    class Frequency(models.TextChoices):
        MONTHLY = "monthly", _("One figure a month")
        DATED = "dated", _("A price in force until the next")

    source = models.CharField(_("source"), max_length=10, choices=Source)
    base = models.CharField(_("base"), max_length=40, blank=True)
    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=300)
    unit = models.CharField(_("unit"), max_length=10, choices=Unit)
    frequency = models.CharField(_("frequency"), max_length=10, choices=Frequency)
    # Set for figures that came inside a case file: they are no publication for other offices to use.
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        verbose_name_plural = "series"
        constraints = [models.UniqueConstraint(fields=["source", "base", "code"], name="one_series_a_code")]

    def __str__(self) -> str:
        prefix = {"wpi": "WPI", "cpi_iw": "CPI-IW"}.get(self.source)
        return f"{prefix} {self.base}: {self.name}" if prefix else self.name


class Publication(AppendOnly):
    """One issue of a publisher's figures, as it was entered."""

    source = models.CharField(_("source"), max_length=10, choices=Source)
    publisher = models.CharField(_("publisher"), max_length=200)
    reference = models.CharField(_("reference"), max_length=200)
    # Decides which publication's figure stands, whatever the order of entry.
    issued_on = models.DateField(_("date of issue"))
    file = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, related_name="+")
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: a command.
    entered_at = models.DateTimeField(auto_now_add=True)
    office = models.ForeignKey(
        Office, models.PROTECT, null=True, blank=True, related_name="+"
    )  # As in Series.

    def __str__(self) -> str:
        return f"{self.publisher}, {self.reference}"


class Withdrawal(AppendOnly):
    publication = models.OneToOneField(Publication, models.PROTECT)
    reason = models.TextField(_("reason"))
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Withdrawal of {self.publication}"


class Figure(AppendOnly):
    """What one publication said of one series. A revision is a new row."""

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


class Confirmation(AppendOnly):
    """Someone's word that a dated series has no unrecorded change up to a day."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="confirmations")
    until = models.DateField(_("confirmed up to"))
    publication = models.ForeignKey(Publication, models.PROTECT, null=True, related_name="confirmations")
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"{self.series} confirmed up to {self.until}"

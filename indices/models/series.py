from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.models import Office
from common.fields import ExactField
from common.models import Versioned
from common.money import grouped
from common.periods import show_day, show_month
from indices.source_file import SOURCES

if TYPE_CHECKING:

    class Source(models.TextChoices):
        """Those that the code names. sources.toml has them all."""

        WPI = "wpi"
        CPI_IW = "cpi_iw"
        BOCE = "boce"
        BITUMEN = "bitumen"
        DIESEL = "diesel"
        SAIL = "sail"
        JPC = "jpc"
        WAGE = "wage"
        OTHER = "other"

else:
    Source = models.TextChoices(
        "Source", {key.upper(): (key, _(entry.name)) for key, entry in SOURCES.items()}, module=__name__
    )


def source_choices() -> Sequence[tuple[str, Any]]:
    """A function, so that a new source needs no migration."""
    return Source.choices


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

    source = models.CharField(_("source"), max_length=10, choices=source_choices)
    base = models.CharField(_("base"), max_length=40, blank=True)
    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=300)
    unit = models.CharField(_("unit"), max_length=10, choices=Unit)
    frequency = models.CharField(_("frequency"), max_length=10, choices=Frequency)
    # For CPI-IW, the Labour Bureau or RBI: their figures differ, and a contract keeps to one.
    publisher = models.CharField(_("publisher"), max_length=200, blank=True)
    place = models.CharField(_("place"), max_length=300, blank=True)  # The centre, depot, town or state.
    grade = models.CharField(_("grade"), max_length=300, blank=True)  # "VG-30", "retail", "unskilled".
    is_mean = models.BooleanField(
        default=False, editable=False
    )  # Of its parts. It has no figures of its own.
    # Goes up whenever the series' figures or confirmations change.
    stamp = models.PositiveBigIntegerField(default=0, editable=False)
    # Set for figures that came inside a case file: they are no publication for other offices to use.
    office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        verbose_name_plural = "series"
        constraints = [models.UniqueConstraint(fields=["source", "base", "code"], name="one_series_a_code")]

    def __str__(self) -> str:
        entry = SOURCES.get(self.source)
        return f"{entry.short} {self.base}: {self.name}" if entry and entry.bases else self.name

    def get_absolute_url(self) -> str:
        return reverse("indices:series", args=[self.pk])

    @property
    def is_dated(self) -> bool:
        return self.frequency == self.Frequency.DATED

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.source, self.base, self.code

    def show_value(self, value: Decimal) -> str:
        """An index as 153.0, and a price as 5,000 or 94.70."""
        return grouped(value, 1 if self.unit == Unit.INDEX else 2 if value % 1 else 0)

    def show_when(self, at: date, until: date | None = None) -> str:
        if until:
            return _("%(first)s to %(last)s") % {"first": show_day(at), "last": show_day(until)}
        return show_day(at) if self.is_dated else show_month(at)


class Part(models.Model):
    """One of the series of which another is the mean."""

    mean = models.ForeignKey(Series, models.PROTECT, related_name="parts", db_index=False)
    series = models.ForeignKey(Series, models.PROTECT, related_name="part_of")
    weight = ExactField(_("weight"), default=Decimal(1))

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["mean", "series"], name="a_part_once"),
            models.CheckConstraint(condition=models.Q(weight__gt=0), name="a_part_has_weight"),
        ]

    def __str__(self) -> str:
        return f"{self.series} in {self.mean}"

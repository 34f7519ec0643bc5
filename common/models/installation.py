"""What an installation keeps about itself, for every app to read."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Clock(models.Model):
    """One row: when the installation last ran with a clock that it believed (see `common.clock`)."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    last_run = models.DateTimeField()

    def __str__(self) -> str:
        return "The server's clock"


class SiteAddress(models.Model):
    """One row: the address that an admin gave (see `common.address`)."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    url = models.CharField(_("address"), max_length=200, blank=True)

    def __str__(self) -> str:
        return "The address of Samayojan"


class UnsentMail(models.Model):
    """An e-mail that the mail server did not take. It is deleted once it has gone."""

    to = models.TextField()
    subject = models.TextField()
    locked_body = models.BinaryField()  # Under the secret key: it may hold a password link.
    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    tries = models.PositiveIntegerField(default=1)
    next_try = models.DateTimeField(null=True)  # None once it is given up.
    fault = models.CharField(max_length=300)

    def __str__(self) -> str:
        return f"E-mail to {self.to}"

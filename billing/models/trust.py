"""Whom the installation trusts beyond its own authority. All of it is empty until an admin fills it."""

from functools import cached_property

from cryptography import x509
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.models import Versioned


class TrustedAuthority(models.Model):
    """A certifying authority's certificate: a root, or one under a root."""

    name = models.CharField(_("name"), max_length=300)
    fingerprint = models.CharField(_("SHA-256"), max_length=64, unique=True)
    is_root = models.BooleanField(_("root"))
    certificate_der = models.BinaryField()

    class Meta:
        ordering = ["-is_root", "name", "pk"]

    def __str__(self) -> str:
        return f"Trusted authority {self.name}"

    @cached_property
    def certificate(self) -> x509.Certificate:
        return x509.load_der_x509_certificate(bytes(self.certificate_der))


class RevocationList(models.Model):
    """An authority's latest list of the certificates that it has revoked."""

    authority = models.ForeignKey(
        TrustedAuthority, models.CASCADE, related_name="revocation_lists", verbose_name=_("authority")
    )
    part = models.CharField(max_length=64, blank=True)  # An authority may publish its list in several.
    issued_at = models.DateTimeField(_("issued"))
    next_due = models.DateTimeField(_("next one due"), null=True)
    count = models.PositiveIntegerField(_("certificates revoked"))
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["authority", "part"], name="one_list_a_part")]

    def __str__(self) -> str:
        return f"Revocation list of {self.authority.name}"

    @property
    def is_stale(self) -> bool:
        return self.next_due is not None and self.next_due < timezone.now()


class TimestampServer(Versioned):
    """There is one row at most."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    url = models.CharField(_("address"), max_length=300, blank=True)
    fault = models.CharField(_("last fault"), max_length=300, blank=True)  # Blank once it answers again.

    def __str__(self) -> str:
        return "Timestamp server"

from functools import cached_property

from cryptography import x509
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from common.models import AppendOnly


class Authority(AppendOnly):
    """The installation's own certifying authority. One is made on first use, and one for each new key."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    certificate_der = models.BinaryField()
    locked_key = models.BinaryField()  # Under the installation's secret key.

    def __str__(self) -> str:
        return "Signing authority"

    @cached_property
    def certificate(self) -> x509.Certificate:
        return x509.load_der_x509_certificate(bytes(self.certificate_der))


class SigningKey(models.Model):
    """An officer's certificate. It is kept after it is retired, so that old signatures still verify."""

    class Kind(models.TextChoices):
        KEY = "key", _("Signing key")
        TOKEN = "token", _("USB token")

    user = models.ForeignKey(User, models.PROTECT, related_name="signing_keys")
    kind = models.CharField(max_length=10, choices=Kind)
    certificate_der = models.BinaryField()
    fingerprint = models.CharField(max_length=64, db_index=True)
    locked_key = models.BinaryField(default=b"")  # Under the passphrase. Erased on retiring.
    postings = models.JSONField(default=list)  # Ids. A key lapses once the officer holds none of them.
    made_at = models.DateTimeField(default=timezone.now)
    retired_at = models.DateTimeField(null=True)
    retired_why = models.CharField(max_length=200, blank=True)
    tries = models.PositiveIntegerField(default=0)  # Of the passphrase, since it was last right.
    last_try = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["user", "kind"], condition=models.Q(retired_at=None), name="one_key_of_a_kind"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.user}"

    @cached_property
    def certificate(self) -> x509.Certificate:
        return x509.load_der_x509_certificate(bytes(self.certificate_der))

import json
from datetime import date
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.models import AppendOnly, Versioned


class Role(models.TextChoices):
    ADMIN = "admin", _("Admin")
    CLERK = "clerk", _("Clerk")
    AEN = "aen", _("Assistant Engineer")
    DSC_ENGINEER = "dsc_engineer", _("DSC Support Engineer")
    DSC_MANAGER = "dsc_manager", _("DSC Construction Manager")
    ACCOUNTANT = "accountant", _("Accountant")
    EE = "ee", _("Executive Engineer")
    AUDITOR = "auditor", _("Auditor")


APPROVING_ROLES = (Role.AEN, Role.DSC_ENGINEER, Role.DSC_MANAGER, Role.ACCOUNTANT, Role.EE)


class User(AbstractUser, Versioned):
    name = models.CharField(_("name"), max_length=150, help_text=_("As it is to appear on a signature."))
    wants_email = models.BooleanField(_("send me e-mail when a bill needs me"), default=True)
    # The admin whose link last reset the password, until a colleague vouches that the owner has the account.
    reset_by = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("reset by")
    )

    def __str__(self) -> str:
        return self.name or self.username


class Office(Versioned):
    class Kind(models.TextChoices):
        DEPARTMENT = "department", _("Department")
        CIRCLE = "circle", _("Circle")
        DIVISION = "division", _("Division")

    name = models.CharField(_("name"), max_length=200)
    code = models.SlugField(
        _("short code"), max_length=20, unique=True, help_text=_("Begins each bill's number.")
    )
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.DIVISION)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="children", verbose_name=_("under")
    )
    address = models.CharField(_("address"), max_length=300, blank=True)
    emblem = models.BinaryField(blank=True, default=b"")  # PNG, for the head of a bill.

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class PostingQuerySet(models.QuerySet["Posting"]):
    def current(self, on: date | None = None) -> "PostingQuerySet":
        day = on or timezone.localdate()
        return self.filter(models.Q(end=None) | models.Q(end__gte=day), start__lte=day, user__is_active=True)

    def unfinished(self) -> "PostingQuerySet":
        """Held today, or still to begin."""
        return self.exclude(end__lt=timezone.localdate())


class Posting(Versioned):
    """Who holds which role where, from when to when."""

    user = models.ForeignKey(User, models.PROTECT, related_name="postings")
    office = models.ForeignKey(Office, models.PROTECT, related_name="postings", verbose_name=_("office"))
    role = models.CharField(_("role"), max_length=20, choices=Role)
    start = models.DateField(_("from"))
    end = models.DateField(_("until"), null=True, blank=True)
    acting = models.BooleanField(_("acting charge"), default=False)
    remarks = models.CharField(_("order or reason"), max_length=300, blank=True)

    objects = PostingQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.user}: {self.designation}, {self.office}"

    @property
    def designation(self) -> str:
        return self.get_role_display() + (" (acting)" if self.acting else "")

    @property
    def has_ended(self) -> bool:
        return self.end is not None and self.end < timezone.localdate()

    @property
    def has_begun(self) -> bool:
        return self.start <= timezone.localdate()


class PasswordLink(models.Model):
    """A one-time link for choosing a password. Only a digest of its secret is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="password_links")
    digest = models.CharField(max_length=64, unique=True)
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: no admin saw it.
    issued_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Password link for {self.user}"


class RecoveryCode(models.Model):
    """Stands in, once, for the authenticator app's code."""

    user = models.ForeignKey(User, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Recovery code of {self.user}"


class UnescapedJSON(json.JSONEncoder):
    """Keeps Indian scripts as they are, so that SQLite can search them."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"ensure_ascii": False})


class AuditEntry(AppendOnly):
    """Who changed what, from what, and when. Written by `accounts.audit`, and never purged."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: a command.
    # None for what all offices share, such as rates.
    office = models.ForeignKey(Office, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=100)
    record = models.CharField(max_length=80, db_index=True)  # "contracts.runningbill:7"
    part_of = models.CharField(max_length=80, blank=True, db_index=True)  # "contracts.contract:2"
    title = models.CharField(max_length=300)
    changes = models.JSONField(default=list, encoder=UnescapedJSON)  # [[field, before, after]]

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.title}: {self.action}"

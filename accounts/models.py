import json
from datetime import date
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.models import AppendOnly, Attachment, Versioned
from common.periods import show_day


class Role(models.TextChoices):
    ADMIN = "admin", _("Admin")
    CLERK = "clerk", _("Clerk")
    AEN = "aen", _("Assistant Engineer")
    DSC_ENGINEER = "dsc_engineer", _("DSC Support Engineer")
    DSC_MANAGER = "dsc_manager", _("DSC Construction Manager")
    ACCOUNTANT = "accountant", _("Accountant")
    EE = "ee", _("Executive Engineer")
    AUDITOR = "auditor", _("Auditor")
    JE = "je", _("Junior Engineer")
    SE = "se", _("Superintending Engineer")  # Signs for the divisions directly under their office, too.


APPROVING_ROLES = (Role.JE, Role.AEN, Role.DSC_ENGINEER, Role.DSC_MANAGER, Role.ACCOUNTANT, Role.EE, Role.SE)


class User(AbstractUser, Versioned):
    name = models.CharField(_("name"), max_length=150, help_text=_("As it is to appear on a signature."))
    wants_email = models.BooleanField(_("send me e-mail when a bill needs me"), default=True)
    # The admin whose link last reset the password, until a colleague vouches that the owner has the account.
    reset_by = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("reset by")
    )
    # The admin who made the account alone, until a colleague confirms or vouches that it is someone else's.
    introduced_by = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("introduced by")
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
    titles = models.JSONField(_("titles of posts"), default=dict, blank=True)  # By role.

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def title_of(self, role: str) -> str:
        """Its own title for the post, or else that of the office above it."""
        if role in self.titles:
            return str(self.titles[role])
        return self.parent.title_of(role) if self.parent else str(Role(role).label)


class PostingQuerySet(models.QuerySet["Posting"]):
    def current(self, on: date | None = None) -> "PostingQuerySet":
        day = on or timezone.localdate()
        return self.filter(
            models.Q(end=None) | models.Q(end__gte=day), start__lte=day, user__is_active=True, confirmed=True
        )

    def unfinished(self) -> "PostingQuerySet":
        """Held today, or still to begin."""
        return self.filter(confirmed=True).exclude(end__lt=timezone.localdate())

    def serving(self, office: Office) -> "PostingQuerySet":
        """Those under which someone acts in the office. Any other posting above it only reads."""
        above = models.Q(office=office.parent_id, role=Role.SE) if office.parent_id else models.Q()
        return self.filter(models.Q(office=office) | above)


class Posting(Versioned):
    """Who holds which role where, from when to when."""

    user = models.ForeignKey(User, models.PROTECT, related_name="postings")
    office = models.ForeignKey(Office, models.PROTECT, related_name="postings", verbose_name=_("office"))
    role = models.CharField(_("role"), max_length=20, choices=Role)
    start = models.DateField(_("from"))
    end = models.DateField(_("until"), null=True, blank=True)
    acting = models.BooleanField(_("acting charge"), default=False)
    remarks = models.CharField(_("order or reason"), max_length=300, blank=True)
    confirmed = models.BooleanField(_("in effect"), default=True)  # Not while it waits for a second person.

    objects = PostingQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.user}: {self.designation}, {self.office}"

    @property
    def designation(self) -> str:
        return self.office.title_of(self.role) + (" (acting)" if self.acting else "")

    @property
    def has_ended(self) -> bool:
        return self.end is not None and self.end < timezone.localdate()

    @property
    def has_begun(self) -> bool:
        return self.start <= timezone.localdate()


class Proposal(models.Model):
    """A change that waits for a second person. `accounts.proposal_kinds` has what each kind does."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("To confirm")
        CONFIRMED = "confirmed", _("Confirmed")
        DECLINED = "declined", _("Declined")
        TAKEN_BACK = "taken_back", _("Taken back")

    kind = models.CharField(max_length=20)
    title = models.CharField(max_length=300)
    # None for what all offices share, such as rates.
    office = models.ForeignKey(Office, models.PROTECT, null=True, related_name="+")
    person = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # Whom it would post.
    details = models.JSONField(default=dict)
    content = models.BinaryField(default=b"")  # What is too large for `details`.
    file = models.ForeignKey(Attachment, models.PROTECT, null=True, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    status = models.CharField(max_length=12, choices=Status, default=Status.WAITING, db_index=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # None: a command.
    decided_at = models.DateTimeField(null=True, db_index=True)
    reason = models.CharField(max_length=300, blank=True)
    way_out = models.BooleanField(default=False)  # Confirmed by someone other than those it waited for.

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("accounts:proposal", args=[self.pk])

    @property
    def is_waiting(self) -> bool:
        return self.status == self.Status.WAITING

    @property
    def outcome(self) -> str:
        said = _("%(status)s by %(by)s on %(day)s.") % {
            "status": self.get_status_display(),
            "by": self.decided_by or _("a command on the server"),
            "day": show_day(timezone.localdate(self.decided_at)),
        }
        way_out = (
            _("This was an exception, because the usual person could not be asked.") if self.way_out else ""
        )
        return " ".join(str(part) for part in (said, way_out, self.reason and f"“{self.reason}”") if part)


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

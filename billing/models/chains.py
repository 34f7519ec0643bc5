from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Office
from common.models import Versioned


class DivisionChain(Versioned):
    """A division's own order of signatures, in place of the usual one."""

    office = models.OneToOneField(Office, models.CASCADE, related_name="chain", verbose_name=_("division"))
    turns = models.CharField(_("order of signatures"), max_length=100)
    replaces_joint_scrutiny = models.BooleanField(_("also under circular 40"), default=False)
    reason = models.CharField(_("order or reason"), max_length=300)

    def __str__(self) -> str:
        return f"Approval chain of {self.office}"

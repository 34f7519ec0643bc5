"""Comparing someone's copy with the stored bill."""

from enum import Enum

from django.utils.translation import gettext_lazy as _

from billing.hashing import sha256
from billing.models import Bill


class Copy(Enum):
    CURRENT = _("This file is the bill, byte for byte, with all its signatures so far.")
    EARLIER = _("This file is a true copy from before the latest signature.")
    DIFFERENT = _("This file is not the bill: it was changed, printed again, or is another document.")


def compare_copy(bill: Bill, pdf: bytes) -> Copy:
    """By hash alone, so that a stranger's file is never parsed."""
    stages = list(bill.steps.exclude(pdf_sha256="").values_list("pdf_sha256", flat=True))
    digest = sha256(pdf)
    if digest not in stages:
        return Copy.DIFFERENT
    return Copy.CURRENT if digest == stages[-1] else Copy.EARLIER

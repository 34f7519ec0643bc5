"""Holding a file between the steps of an import, in the database, since web processes keep no state."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from common.clock import clock_fault
from common.files import safe_name
from common.models import HeldUpload
from common.models.form_draft import DRAFTS_KEPT_FOR
from common.sheets import memory
from common.sheets.reader import read_sheets, sheet_of
from common.sheets.sheet import Sheet

KEPT_FOR = timedelta(days=2)
TYPED = ["draft", "typed", "part_of"]


def hold(request: HttpRequest, purpose: str, name: str, content: bytes, **answers: Any) -> HeldUpload:
    """`purpose` ties the file to its page and record, such as "boq:12"."""
    if not clock_fault():
        old = HeldUpload.objects.filter(held_at__lt=timezone.now() - KEPT_FOR)
        # Typing is kept longer than a file, which can be uploaded again.
        old.exclude(answers__has_any_keys=TYPED, held_at__gte=timezone.now() - DRAFTS_KEPT_FOR).delete()
    return HeldUpload.objects.create(
        owner=request.user.pk or 0, purpose=purpose, name=safe_name(name), content=content, answers=answers
    )


def held_or_404(request: HttpRequest, purpose: str, token: UUID) -> HeldUpload:
    held = HeldUpload.objects.filter(pk=token, owner=request.user.pk or 0, purpose=purpose).first()
    if held is None:
        raise Http404(_("This upload has been imported already, or has expired."))
    return held


def sheets_of(held: HeldUpload) -> list[Sheet]:
    if rows := held.answers.get("typed" if held.answers.get("scan") else "pdf_rows"):
        return [sheet_of(rows, held.answers.get("cautions", []))]
    return read_sheets(bytes(held.content))


def remember(held: HeldUpload, **answers: Any) -> None:
    held.answers |= answers
    HeldUpload.objects.filter(pk=held.pk).update(answers=held.answers)


def release(held: HeldUpload) -> None:
    """Call inside the transaction that stores the import: of two confirmations at once, one is refused."""
    deleted, _by_model = HeldUpload.objects.filter(pk=held.pk).delete()
    if not deleted:
        raise ValidationError(_("This upload has been imported already."))
    memory.keep(held.answers)

"""Keeping what is typed into long forms. A draft is no record: it only fills a form's boxes again."""

import json
import re
from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import User
from common.clock import clock_fault
from common.models.form_draft import DRAFTS_KEPT_FOR, FormDraft

MOST_DRAFTS = 50
SENT = "_draft"  # A form names its draft in this field: the visit, a space, and the form.
# The page sends none of these. This is for one that is not marked as a secret.
SECRET = re.compile(r"password|passphrase|secret|token|(^|[_-])(code|pin|t?otp)s?($|[_-])", re.IGNORECASE)


def drafts_of(user: User) -> QuerySet[FormDraft]:
    return FormDraft.objects.filter(owner=user.pk).exclude(boxes="").order_by("-kept_at")


@transaction.atomic
def keep_draft(
    *, by: User, form: str, visit: str, page: str, title: str, boxes: Sequence[Sequence[str]]
) -> None:
    kept = json.dumps([box for box in boxes if not SECRET.search(box[0])], separators=(",", ":"))
    values = {"page": page, "title": title, "boxes": kept, "visit": visit, "kept_at": timezone.now()}
    draft, is_new = FormDraft.objects.get_or_create(owner=by.pk, form=form, defaults=values)
    if not is_new:
        # On a slow link, the last keystrokes can arrive after the form itself.
        FormDraft.objects.filter(pk=draft.pk).exclude(boxes="", visit=visit).update(**values)
        return
    FormDraft.objects.filter(pk__in=list(drafts_of(by).values_list("pk", flat=True)[MOST_DRAFTS:])).delete()
    if not clock_fault():
        FormDraft.objects.filter(kept_at__lt=timezone.now() - DRAFTS_KEPT_FOR).delete()


def close_draft(*, by: User, form: str, visit: str) -> None:
    """It has been sent or discarded."""
    values = {"page": "", "title": "", "boxes": "", "visit": visit, "kept_at": timezone.now()}
    FormDraft.objects.update_or_create(owner=by.pk, form=form, defaults=values)

"""What the pages of the BOQ and of RA bills share."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _

from common.models import HeldUpload
from common.sheets.uploads import held_or_404
from contracts.models import Contract
from contracts.works.drafts import PURPOSE


def bill_purpose(contract: Contract) -> str:
    return f"{PURPOSE}{contract.pk}"


def still_held(request: HttpRequest, purpose: str, token: UUID) -> HeldUpload | None:
    """None after a double click or the Back button, which deserve a word and not a 404."""
    try:
        return held_or_404(request, purpose, token)
    except Http404:
        messages.info(
            request, _("That entry is no longer open: it has been saved or discarded, or has expired.")
        )
        return None

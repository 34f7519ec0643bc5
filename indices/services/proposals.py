"""Changing a final figure, or withdrawing a publication, from the browser: both wait for a second person."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Proposal, User
from accounts.services.proposals import propose
from common.files import store_file
from indices.held_issues import freeze
from indices.issues import Issue, digest
from indices.models import Publication
from indices.services.figures import require_keeper

FIGURES, WITHDRAWAL = "figures", "withdrawal"


def propose_figures(*, by: User, issues: list[Issue], name: str, content: bytes) -> Proposal:
    """The caller has checked the issues, and that `by` keeps these rates."""
    first, file = issues[0], store_file(name, content) if content else None
    said = [[digest(one), one.reference, str(one.dated), str(one.confirmed_until)] for one in issues]
    return propose(
        kind=FIGURES,
        title=_("Change final figures: %s") % f"{first.publisher}, {first.reference}",
        office=next(iter(first.listed.values())).series.office,
        details={"issues": said, "file": file.sha256 if file else ""},
        content=freeze(issues),
        file=file,
        by=by,
    )


@transaction.atomic
def propose_withdrawal(*, by: User, publication: Publication, reason: str) -> Proposal:
    require_keeper(by, publication)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    if publication.is_withdrawn:
        raise ValidationError(_("This publication has been withdrawn already."))
    return propose(
        kind=WITHDRAWAL,
        title=_("Withdraw %s") % publication,
        office=publication.office,
        details={"publication": publication.pk, "reason": reason.strip()},
        file=publication.file,
        by=by,
    )

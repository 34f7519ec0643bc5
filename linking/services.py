"""Anyone who works in a division proposes a link, and its EE adopts or declines it."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.audit import log, save_record
from accounts.mail import notify_by_email
from accounts.models import Role, User
from accounts.selectors import require_role
from billing.selectors.chains import holders
from common.money import plain
from contracts.models import SeriesLink
from contracts.services.editing import lock
from contracts.services.links import adopt_links, check_link
from linking.models import LinkProposal

PROPOSING_ROLES = tuple(role for role in Role if role != Role.AUDITOR)  # An auditor changes nothing.
TERMS = ("contract", "series", "successor", "first_month", "factor", "authority")


@transaction.atomic
def propose_links(*, links: Sequence[SeriesLink], by: User) -> None:
    """All or none. The links are not saved. A proposal replaces any earlier one for its series."""
    for link in sorted(links, key=lambda link: link.contract_id):  # In order, so that locks cannot cross.
        contract = link.contract
        require_role(by, contract.office, *PROPOSING_ROLES)
        if lock(contract).closed:
            raise ValidationError(_("The final bill has closed the account of %s.") % contract)
        check_link(link)
        for earlier in contract.link_proposals.filter(series=link.series):
            _close(earlier, "replaced by another proposal", by)
        proposal = LinkProposal(by=by, **{name: getattr(link, name) for name in TERMS})
        save_record(proposal, by=by, office=contract.office, part_of=contract, action="proposed")
        deciders = [posting.user for posting in holders(contract.office, [Role.EE])]
        _tell(deciders, proposal, _("It waits for you to adopt or decline it."))


@transaction.atomic
def decide_links(*, links: Sequence[SeriesLink], by: User) -> None:
    """Adopt the links, as proposed or otherwise. That answers any proposal for their series."""
    adopt_links(links=links, by=by)
    for link in links:
        for proposal in link.contract.link_proposals.filter(series=link.series):
            same = all(getattr(proposal, name) == getattr(link, name) for name in TERMS)
            _tell([proposal.by], proposal, _("A link was adopted, with the factor %s.") % plain(link.factor))
            _close(proposal, "adopted" if same else "adopted with changes", by)


@transaction.atomic
def decline_proposal(*, proposal: LinkProposal, reason: str, by: User) -> None:
    """By the EE, or by whoever made it."""
    own = proposal.by_id == by.pk
    require_role(by, proposal.contract.office, *(PROPOSING_ROLES if own else [Role.EE]))
    lock(proposal.contract)
    if not LinkProposal.objects.filter(pk=proposal.pk).exists():
        raise ValidationError(_("This proposal has been decided or replaced meanwhile."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why.")})
    _tell([] if own else [proposal.by], proposal, _("It was declined: %s") % reason)
    _close(proposal, "withdrawn" if own else "declined", by, reason)


def _close(proposal: LinkProposal, action: str, by: User, reason: str = "") -> None:
    contract, changes = proposal.contract, [("reason", "", reason)] if reason else []
    log(proposal, action, by=by, office=contract.office, part_of=contract, changes=changes)
    proposal.delete()


def _tell(people: list[User], proposal: LinkProposal, news: str) -> None:
    notify_by_email(
        people,
        subject=str(proposal),
        body=f"{proposal.contract}\n\n{news}",
        path=reverse("linking:links", args=[proposal.contract_id]),
    )

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit
from accounts.models import Proposal
from accounts.proposal_kinds import Kind
from billing.chain import Chain
from billing.services.chains import CHAIN, set_chain


class ShorterChain(Kind):
    name = CHAIN
    template = "billing/proposed_chain.html"

    def apply(self, proposal: Proposal) -> None:
        assert proposal.office
        said = {name: proposal.details[name] for name in ("reason", "replaces_joint_scrutiny", "version")}
        try:
            set_chain(
                office=proposal.office, chain=Chain.parse(proposal.details["turns"]), by=proposal.by, **said
            )
        except StaleEdit:
            raise ValidationError(_("The chain has changed since this was asked for. Decline it.")) from None

    def context(self, proposal: Proposal) -> dict[str, Any]:
        return {"change": proposal.details}

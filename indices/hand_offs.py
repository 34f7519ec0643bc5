from collections.abc import Iterator

from django.utils.translation import gettext_lazy

from accounts.hand_offs import waiting
from accounts.models import Role, User
from accounts.proposal_kinds import visible_proposals
from accounts.waiting import HandOff, hand_off
from indices.services.proposals import FIGURES, WITHDRAWAL


@hand_off(
    gettext_lazy("Changes to the rates, which need a second person"), Role.ADMIN, Role.ACCOUNTANT, Role.EE
)
def rates(user: User) -> Iterator[HandOff]:
    return waiting(visible_proposals(user).filter(kind__in=[FIGURES, WITHDRAWAL]))

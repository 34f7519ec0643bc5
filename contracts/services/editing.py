"""What every change to a contract's records begins with, inside its transaction."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.models import Role, User
from accounts.selectors import require_role
from contracts.models import Contract, ContractState


def lock(contract: Contract) -> ContractState:
    """Wait for anyone else who is changing or billing this contract."""
    return ContractState.objects.select_for_update().get(contract=contract)


def begin_change(contract: Contract, by: User, *roles: str) -> ContractState:
    """Check the role (a clerk's, unless others are named), lock, and mark what is priced as changed."""
    require_role(by, contract.office, *(roles or [Role.CLERK]))
    state = lock(contract)
    if state.closed:
        raise ValidationError(
            _("The final bill has closed this contract's account, so it cannot be changed.")
        )
    state.inputs += 1
    state.save()
    return state

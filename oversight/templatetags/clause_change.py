from django import template

from accounts.models import Role, User
from accounts.selectors import roles_in
from contracts.models import Contract

register = template.Library()


@register.simple_tag
def offers_clause_change(contract: Contract, user: User) -> bool:
    """Also where it cannot be done yet: its page says why."""
    return not contract.state.closed and not roles_in(user, contract.office).isdisjoint([Role.CLERK, Role.EE])

from typing import Any

from django import template

from accounts.models import APPROVING_ROLES, Office, Posting, Role, User
from accounts.selectors import administered_offices

register = template.Library()


@register.inclusion_tag("accounts/first_steps.html")
def first_steps(user: User) -> dict[str, Any]:
    """On the home page: what a new admin does next, until one of their divisions can make a bill."""
    own_roles = set(Posting.objects.current().filter(user=user).values_list("role", flat=True))
    if Role.ADMIN not in own_roles:
        return {"unposted": not own_roles}
    divisions = administered_offices(user).filter(kind=Office.Kind.DIVISION)
    staff = Posting.objects.unfinished().filter(office__in=divisions, user__is_active=True)
    roles = set(staff.values_list("role", flat=True).distinct())
    has_clerk, has_ee = Role.CLERK in roles, Role.EE in roles
    return {
        "setting_up": not (has_clerk and has_ee),
        "has_division": divisions.exists(),
        "has_clerk": has_clerk,
        "posted": [Role(role).label for role in APPROVING_ROLES if role in roles],
    }

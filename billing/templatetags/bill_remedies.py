"""What stands in a bill's way, and what its reader can do about it."""

from typing import Any

from django import template

from accounts.models import Office, Role, User
from accounts.selectors import roles_in
from billing.chain import Chain, Post
from billing.documents.notice import last_day_to_pay
from billing.models import Bill, State
from billing.selectors.bills import later_bills, opposite_bills, void_step
from billing.selectors.stopping import why_not_recall, why_not_void

register = template.Library()
register.simple_tag(void_step)
register.simple_tag(last_day_to_pay)


@register.simple_tag
def remedies_for(bill: Bill, user: User) -> dict[str, Any]:
    roles = roles_in(user, bill.office)
    if not bill.is_approved:
        return {"may_recall": Role.CLERK in roles and not why_not_recall(bill)}
    opposite = list(opposite_bills(bill)) if bill.outstanding else []
    voidable = not why_not_void(bill)
    sanctioned = bill.state == State.SANCTIONED and any(one.state == State.SANCTIONED for one in opposite)
    return {
        "voidable": voidable,
        "may_void": voidable and Role.EE in roles,
        "later": later_bills(bill).last(),
        "opposite": opposite,
        "may_set_off": sanctioned and Role.ACCOUNTANT in roles,
    }


@register.filter
def titled(what: Chain | Post | list[Role], office: Office) -> str:
    """A chain, a post or some roles, by the office's own titles."""
    if isinstance(what, list):
        return ", ".join(map(office.title_of, what))
    return what.as_titled_in(office) if isinstance(what, Chain) else what.title_in(office)

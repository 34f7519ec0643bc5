"""A bill's state, and who has it. In Python, since a template for each row of a list is slow."""

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from billing.models import APPROVED_STATES, Bill, State

register = template.Library()
TONES: dict[str, str] = {
    **dict.fromkeys(APPROVED_STATES, " tag-good"),
    State.SUBMITTED: " tag-warn",
    State.RETURNED: " tag-bad",
    State.VOID: " tag-bad",
}


@register.simple_tag
def state_of(bill: Bill, with_whom: bool = False) -> SafeString:
    tag = format_html('<span class="tag{}">{}</span>', TONES.get(bill.state, ""), State(bill.state).label)
    if not (with_whom and bill.waiting):
        return tag
    return format_html(
        '{} <div class="hint">{}, {}</div>', tag, _("With: %s") % bill.waiting_names, age_of(bill)
    )


@register.simple_tag
def age_of(bill: Bill) -> str:
    days = bill.days_waiting
    return ngettext("for %s day", "for %s days", days) % days if days > 0 else _("since today")

from typing import Any

from django import template

from common.clock import clock_fault
from operations.selectors import backup_is_due, backups

register = template.Library()


@register.inclusion_tag("operations/backup_nudge.html", takes_context=True)
def backup_nudge(context: template.Context) -> dict[str, Any]:
    """For admins only, and only when a backup is due."""
    if not context.get("is_admin"):
        return {}
    backup = backups().first()
    return {"backup": backup, "backup_due": backup_is_due(backup)}


@register.inclusion_tag("operations/clock_warning.html", takes_context=True)
def clock_warning(context: template.Context) -> dict[str, Any]:
    return {"clock_fault": clock_fault(), "is_admin": context.get("is_admin")}

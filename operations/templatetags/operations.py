from typing import Any

from django import template

from operations.models import Backup
from operations.selectors import backup_is_due

register = template.Library()


@register.inclusion_tag("operations/backup_nudge.html", takes_context=True)
def backup_nudge(context: template.Context) -> dict[str, Any]:
    """For admins only, and only when a backup is due."""
    if not context.get("is_admin"):
        return {}
    backup = Backup.objects.first()
    return {"backup": backup, "backup_due": backup_is_due(backup)}

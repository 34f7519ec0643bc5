from django import template
from django.db import models
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from accounts.audit import key_of

register = template.Library()


@register.simple_tag
def history_link(record: models.Model, label: str = "") -> SafeString:
    """A link to the audit trail of the record and of its parts."""
    url = reverse("accounts:audit", query={"record": key_of(record)})
    return format_html('<a href="{}">{}</a>', url, label or _("History"))

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from common.help.pages import INDEX, help_by_route, url_of
from common.help.short_forms import short_forms_in

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    match = getattr(context.get("request"), "resolver_match", None)
    return help_by_route().get(match.view_name if match else "", [url_of(INDEX)])[0]


@register.filter
def with_short_forms(html: str) -> SafeString:
    """For `{% filter %}`, whose content is HTML already."""
    used = format_html_join("; ", "{}: {}", short_forms_in(html))
    note = format_html('<p class="hint short-forms">{} {}.</p>', _("Short forms."), used) if used else ""
    return mark_safe(html + note)

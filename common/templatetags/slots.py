"""A place on a page that an app further up may fill, with a template APP/slots/NAME.html."""

from django import template
from django.apps import apps
from django.utils.safestring import SafeString

register = template.Library()


@register.simple_tag(takes_context=True)
def slot(context: template.Context, name: str) -> SafeString:
    assert context.template
    names = [f"{app.label}/slots/{name}.html" for app in apps.get_app_configs()]
    return context.template.engine.select_template(names).render(context)

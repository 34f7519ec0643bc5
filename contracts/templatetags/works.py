from django import template

from contracts.tables.works import brief, described

register = template.Library()
register.filter(brief)
register.filter(described)

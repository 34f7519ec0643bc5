from decimal import Decimal

from django import template

from common.money import round_half_up, rupees
from contracts.tables.works import brief, described

register = template.Library()
register.filter(brief)
register.filter(described)


@register.filter
def size(amount: Decimal) -> str:
    return rupees(abs(amount))


@register.filter
def rounded_rupees(rate: Decimal) -> str:
    return rupees(round_half_up(rate))

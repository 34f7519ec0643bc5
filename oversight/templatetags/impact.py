"""What a revised or withdrawn figure touches, for the pages of rates."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import template

from accounts.models import User
from accounts.selectors import visible_offices
from billing.selectors.bills import bills_using
from contracts.models import Contract
from contracts.selectors.links import open_and_following

register = template.Library()
MOST_NAMED = 20


@register.simple_tag
def impact_of(revisions: Mapping[int, list[date]], user: User) -> dict[str, Any]:
    """Rates are shared, so other offices' records are counted, though not named."""
    contracts = open_and_following(Contract.objects.all(), list(revisions))
    bills, offices = bills_using(revisions), visible_offices(user)
    named_contracts = list(contracts.filter(office__in=offices).order_by("pk")[:MOST_NAMED])
    named_bills = list(bills.filter(office__in=offices).select_related("contract")[:MOST_NAMED])
    return {
        "contracts": named_contracts,
        "more_contracts": contracts.count() - len(named_contracts),
        "bills": named_bills,
        "more_bills": bills.count() - len(named_bills),
    }

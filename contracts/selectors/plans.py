from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from contracts.models import Contract, PlannedValue, WorkPlan


def agreed_values(contracts: Collection[Contract]) -> dict[int, dict[date, Decimal]]:
    """By contract's id, the agreed plan's value for each month, at the agreement's rates as R is."""
    agreed = WorkPlan.objects.filter(contract__in=contracts).exclude(agreed_on=None).order_by("number")
    latest = dict(agreed.values_list("contract", "pk"))
    rows = (
        PlannedValue.objects.filter(activity__plan__in=list(latest.values()))
        .values_list("activity__plan__contract", "month")
        .annotate(Sum("value"))
        .order_by("month")
    )
    found: dict[int, dict[date, Decimal]] = defaultdict(dict)
    for contract, month, value in rows:
        found[contract][month] = value
    return found

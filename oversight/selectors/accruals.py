"""Which accruals no longer match the records."""

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from contracts.models import Contract
from oversight.models import AccrualSeries


def stale_contracts(contracts: QuerySet[Contract] | None = None) -> QuerySet[Contract]:
    """Never priced; or since then edited, billed, past the end of a period, or on a changed series."""
    contracts = Contract.objects.all() if contracts is None else contracts
    outdated = AccrualSeries.objects.filter(stamp__lt=F("series__stamp")).values("contract")
    return contracts.filter(
        Q(accrual=None)
        | Q(accrual__inputs__lt=F("state__inputs"))
        | Q(accrual__changes_on__lte=timezone.localdate())
        | Q(pk__in=outdated)
    )


def stale_ids(contracts: QuerySet[Contract] | None = None) -> list[int]:
    return list(stale_contracts(contracts).order_by("pk").values_list("pk", flat=True))

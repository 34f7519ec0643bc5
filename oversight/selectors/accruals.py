"""Which accruals no longer match the records."""

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery
from django.utils import timezone

from contracts.models import Contract, ContractState
from indices.models import Series
from oversight.models import Accrual, AccrualSeries


def stale_contracts(contracts: QuerySet[Contract] | None = None) -> QuerySet[Contract]:
    """Never priced; or since then edited, billed, past the end of a period, or on a changed series."""
    contracts = Contract.objects.all() if contracts is None else contracts
    # An index look-up for each series, since nearly always none has changed.
    oldest = AccrualSeries.objects.filter(series=OuterRef("pk")).order_by("stamp").values("stamp")[:1]
    changed = list(Series.objects.filter(stamp__gt=Subquery(oldest)).values_list("pk", flat=True))
    outdated = AccrualSeries.objects.filter(series__in=changed, stamp__lt=F("series__stamp")).values(
        "contract"
    )
    # Found among narrow rows first, so that a state's contracts are not all read for each page.
    current = Accrual.objects.filter(contract=OuterRef("contract"), inputs__gte=OuterRef("inputs"))
    behind = ContractState.objects.filter(~Exists(current.exclude(changes_on__lte=timezone.localdate())))
    return contracts.filter(pk__in=behind.values("contract").union(outdated))


def stale_ids(contracts: QuerySet[Contract] | None = None) -> list[int]:
    return list(stale_contracts(contracts).order_by("pk").values_list("pk", flat=True))

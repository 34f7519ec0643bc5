"""Bringing accruals up to date. They are derived, so this needs no role and leaves no audit entry."""

import logging
from collections.abc import Iterator, Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from billing.engine import Case
from billing.selectors.cases import build_cases
from billing.selectors.series import SeriesCache
from contracts.models import Contract
from oversight.accruing import accrue, not_priced
from oversight.models import Accrual, AccrualSeries, MissingFigure
from oversight.selectors.accounts import accounts_of
from oversight.selectors.accruals import stale_ids

logger = logging.getLogger("samayojan.jobs")
BATCH = 50  # About a second's work. Memory depends on this, and not on how many contracts there are.
STORED = [field.name for field in Accrual._meta.fields if not field.primary_key]


def refresh_in_batches(contract_ids: Sequence[int]) -> Iterator[int]:
    """Yields how many are done, after storing each batch. The caller may stop at any of them."""
    cache = SeriesCache()
    for start in range(0, len(contract_ids), BATCH):
        batch = contract_ids[start : start + BATCH]
        _refresh(batch, cache)
        yield start + len(batch)


def refresh_accruals(contract_ids: Sequence[int]) -> int:
    return max(refresh_in_batches(contract_ids), default=0)


def refresh_if_few(contracts: QuerySet[Contract]) -> int:
    """For a page: refreshes what is stale if that is one batch, and returns how many are left stale."""
    stale = stale_ids(contracts)
    return len(stale) if len(stale) > BATCH else len(stale) - refresh_accruals(stale)


def _refresh(contract_ids: Sequence[int], cache: SeriesCache) -> None:
    # Each counter is read before what it counts, so a change made meanwhile leaves the accrual stale.
    cases = list(build_cases(contract_ids, timezone.localdate(), cache))
    accounts = accounts_of(contract_ids)
    accruals, missing, used = [], [], []
    for contract, case in cases:
        try:
            accrual, lacking = accrue(contract, case, accounts[contract.pk], cache.known)
        except Exception:  # One contract must not hold up the rest for ever.
            logger.exception("Contract %s could not be priced", contract.pk)
            fault = _("A fault in Samayojan stopped the pricing. Please tell your admin.")
            accrual, lacking = not_priced(contract, accounts[contract.pk], Accrual.Status.UNPRICED, fault), []
        accruals.append(accrual)
        missing += lacking
        if isinstance(case, Case) and accrual.status != Accrual.Status.CLOSED:
            used += [
                AccrualSeries(contract=contract, series_id=pk, stamp=cache.stamps[pk])
                for pk in map(int, case.series)
            ]
    with transaction.atomic():
        # This locks each row, in order, so two refreshes of a contract cannot mix their rows below.
        Accrual.objects.bulk_create(
            accruals, update_conflicts=True, update_fields=STORED, unique_fields=["contract"]
        )
        AccrualSeries.objects.filter(contract__in=contract_ids).delete()
        MissingFigure.objects.filter(contract__in=contract_ids).delete()
        AccrualSeries.objects.bulk_create(used)
        MissingFigure.objects.bulk_create(missing)

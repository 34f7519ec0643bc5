"""A contract's adjustment to date, for the pages that show what a change would do."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils import timezone

from billing.engine import InvalidCase, case_from
from billing.engine.latest import price_latest
from billing.selectors.cases import build_cases
from contracts.models import Contract
from contracts.record.priced import RaBill


def adjustment_to_date(
    contract: Contract, ra_bills: Sequence[RaBill] | None = None
) -> tuple[Decimal | None, bool]:
    """To the rupee, as far as the figures go; and whether a period waits for one."""
    ((_, case),) = build_cases([contract.pk], timezone.localdate(), sound_only=ra_bills is None)
    if isinstance(case, InvalidCase):
        return None, False
    try:
        latest = price_latest(case if ra_bills is None else case_from(dict(case) | {"ra_bills": ra_bills}))
    except InvalidCase:
        return None, False
    statement = latest.statement
    return None if statement.status == "not_eligible" else statement.up_to_date, bool(latest.waiting)

"""Records that bear a date which has not come."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Count, Max
from django.utils import timezone

from billing.models import Bill, SigningKey, Step
from common.clock import SLACK, clock_fault, show_moment


def future_faults() -> Iterator[str]:
    """A clock that is far ahead is no fault of the ledger: an old backup is checked months later."""
    soon = timezone.now() + SLACK
    late = Step.objects.filter(at__gt=soon).values_list("bill").annotate(Count("pk"), Max("at"))
    for pk, count, last in late.order_by("bill_id"):
        yield _fault(f"{Bill.objects.get(pk=pk)}: {count} of its steps", last)
    for key in SigningKey.objects.filter(retired_at=None, made_at__gt=soon).order_by("pk"):
        yield _fault(f"{key}: its certificate", key.made_at)
    if (fault := clock_fault()) and fault.is_behind:
        yield _fault("The audit trail: its newest entry", fault.expected)


def _fault(what: str, at: datetime) -> str:
    return (
        f"{what} cannot be right: {show_moment(at)} is in the future, for the clock says "
        f"{show_moment(timezone.now())}. Either the clock is slow now, or it was fast then."
    )

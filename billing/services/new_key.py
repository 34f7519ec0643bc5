"""Carrying the ledger over to a new secret key, when the old one is lost for good."""

from django.db import connection, transaction
from django.utils.translation import gettext as _

from accounts.audit import log
from billing.hashing import bill_mark, series_mark
from billing.models import Authority, Bill, NumberSeries, SigningKey, State
from billing.services.keys import new_authority, retire_key
from billing.triggers import bills_unguarded


@transaction.atomic
def carry_ledger_over() -> None:
    """Call with the new key in the settings. No seal, step, hash or PDF changes, and old marks are logged."""
    if last := Authority.objects.last():
        new_authority(number=last.pk + 1)
    # So that a new bill's seal and its signatures come from one authority.
    for key in SigningKey.objects.filter(kind=SigningKey.Kind.KEY, retired_at=None):
        retire_key(key=key, why=_("The installation's secret key was replaced"), by=None)
    with bills_unguarded(connection):
        for bill in Bill.objects.exclude(state=State.DRAFT).select_related("office", "contract"):
            Bill.objects.filter(pk=bill.pk).update(mark=bill_mark(bill))
            changes = [("mark", bill.mark, bill_mark(bill))]
            log(bill, "marked with the new secret key", by=None, office=bill.office, changes=changes)
    for series in NumberSeries.objects.select_related("office"):
        NumberSeries.objects.filter(pk=series.pk).update(mark=series_mark(series))
        changes = [("mark", series.mark, series_mark(series))]
        log(series, "marked with the new secret key", by=None, office=series.office, changes=changes)

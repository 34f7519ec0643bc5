"""Noticing that the inputs have changed of a bill that is not yet settled."""

from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from accounts.audit import log
from accounts.models import Role
from billing.models import OPEN_STATES, UNSETTLED_STATES, Bill, Watch
from billing.selectors.drafts import price_draft
from billing.selectors.drift import drift_of
from billing.services.steps import tell
from contracts.services.editing import lock


def bills_to_look_at(rates: int) -> QuerySet[Bill]:
    seen = Watch.objects.filter(rates=rates, inputs=F("bill__contract__state__inputs"))
    bills = Bill.objects.filter(state__in=[*OPEN_STATES, *UNSETTLED_STATES]).exclude(
        pk__in=seen.values("bill")
    )
    return bills.select_related("contract__state", "contract__clause", "contract__office", "office")


def look_at(bill: Bill, rates: int) -> None:
    """Bring a draft's listed amount up to date, or tell those who can stop a sealed bill what has changed."""
    inputs, amounts = bill.contract.state.inputs, {}
    drift = None if bill.is_draft else drift_of(bill)
    if bill.is_draft:
        with suppress(ValidationError):  # Its own page says why it cannot be priced.
            particulars = price_draft(bill).particulars
            amounts = {"up_to_date": particulars.up_to_date, "net": particulars.net, "gst": particulars.gst}
    with transaction.atomic():
        lock(bill.contract)
        unmoved = Bill.objects.filter(pk=bill.pk, state=bill.state, since=bill.since)
        if not unmoved.exists():
            return
        if amounts:
            unmoved.update(**amounts)
        told = Watch.objects.filter(bill=bill).values_list("drift", flat=True).first()
        Watch(bill=bill, inputs=inputs, rates=rates, drift=drift.fingerprint if drift else "").save()
        if drift and drift.fingerprint != told:
            today = [("net (₹), if made today", bill.net, drift.net)]
            log(bill, "inputs changed", by=None, office=bill.office, part_of=bill.contract, changes=today)
            news = _("The records have changed since it was submitted. %s") % drift.summary
            tell(bill, [Role.EE, Role.ACCOUNTANT] if bill.is_approved else bill.chain.roles, news)

"""Entering, confirming and withdrawing figures. `by=None` is a command, run by whoever owns the machine."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import User
from accounts.selectors import require_admin, visible_offices
from common.models import Attachment
from common.periods import show_day
from indices.checks import check_figure, check_fixed_periods, check_issue
from indices.issues import Issue, Quote, When
from indices.models import Confirmation, Publication, Series, Withdrawal
from indices.selectors.changes import Change, compare
from indices.selectors.figures import confirmed_days
from indices.services.storing import lock_rates, restore_repeats, stamp, store, whens_with_rows
from indices.sources import HABITS


class Entry(NamedTuple):
    """A typed figure. `at` is a month's first day, or the day a price takes effect."""

    series: Series
    at: date
    value: Decimal
    provisional: bool = False
    until: date | None = None  # The last day of a rate that the government fixes for a period.


def typed_issue(
    entries: Iterable[Entry],
    *,
    reference: str,
    dated: date,
    publisher: str = "",
    confirmed_until: date | None = None,
) -> Issue:
    entries = list(entries)
    if not entries:
        raise ValidationError(_("Enter at least one figure."))
    first = entries[0].series
    publisher = publisher or first.publisher or HABITS[first.source].publisher or first.name[:200]
    issue = Issue(first.source, publisher, reference, dated, confirmed_until=confirmed_until)
    for series, at, value, provisional, until in entries:
        when, quote = When(at, until), Quote(value, provisional)
        try:
            check_figure(series, when, value)
            if issue.quotes_for(series).setdefault(when, quote) != quote:
                raise ValueError(_("Two different figures are given."))
        except ValueError as fault:
            raise ValidationError(f"{series}, {series.show_when(at, until)}: {fault}") from None
    return issue


@transaction.atomic
def record_figures(
    *,
    by: User | None,
    entries: Iterable[Entry],
    reference: str,
    dated: date,
    publisher: str = "",
    confirmed_until: date | None = None,
    file: Attachment | None = None,
) -> Publication:
    """Store typed figures as one publication. The same figures under the same date give the earlier one."""
    entries = list(entries)
    require_keeper(by, *(entry.series for entry in entries))
    issue = typed_issue(
        entries, reference=reference, dated=dated, publisher=publisher, confirmed_until=confirmed_until
    )
    check_issue(issue)
    lock_rates()
    change = compare(issue)
    check_fixed_periods(change)
    return store_change(change, by=by, file=file)


def store_change(change: Change, *, by: User | None, file: Attachment | None) -> Publication:
    """A repeat of a publication makes no new one, but may vouch for its prices up to a later day."""
    if not change.repeats:
        return store(change, by=by, file=file)
    for one in change.series:
        if change.issue.confirmed_until and one.series.is_dated:
            confirm_unchanged(by=by, series=one.series, until=change.issue.confirmed_until)
    return change.repeats


@transaction.atomic
def confirm_unchanged(*, by: User | None, series: Series, until: date | None = None) -> None:
    """Vouch that a dated price has had no change but those recorded, up to a day (today, if not given)."""
    require_keeper(by, series)
    until = until or timezone.localdate()
    if not series.is_dated:
        raise ValidationError(
            _("Only a dated price is confirmed. This series needs a figure for each month.")
        )
    if until > timezone.localdate():
        raise ValidationError({"until": _("Nobody can confirm a price beyond today.")})
    lock_rates()
    prices = series.figures.filter(publication__withdrawal=None, at__lte=until)
    in_force = prices.order_by("at", "publication__issued_on", "publication_id").last()
    if in_force is None:
        raise ValidationError(_("No price is in force on %s. Enter one first.") % show_day(until))
    was = confirmed_days([series.pk]).get(series.pk)
    if was is None or was < until:
        # It lapses if that price is withdrawn: nobody has vouched for the one before.
        Confirmation.objects.create(series=series, until=until, by=by, publication_id=in_force.publication_id)
        stamp([series.pk])
        audit.log(series, "confirmed", by=by, office=series.office, changes=[("confirmed up to", was, until)])


@transaction.atomic
def withdraw_publication(*, by: User, publication: Publication, reason: str) -> Withdrawal:
    """Its figures stop counting, except where a later publication repeated them. Nothing is deleted."""
    require_keeper(by, publication)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    lock_rates()
    if Withdrawal.objects.filter(publication=publication).exists():
        raise ValidationError(_("This publication has been withdrawn already."))
    withdrawal = Withdrawal.objects.create(publication=publication, reason=reason.strip(), by=by)
    touched = whens_with_rows(publication)
    restore_repeats(publication, touched)
    stamp({*touched, *publication.confirmations.values_list("series", flat=True)})
    audit.log(publication, "withdrawn", by=by, office=publication.office, changes=[("reason", "", reason)])
    return withdrawal


def require_keeper(by: User | None, *records: Series | Publication) -> None:
    """Admins keep the rates; a case file's own only where they can see its office."""
    if by is None:
        return
    require_admin(by)
    offices = {record.office_id for record in records if record.office_id}
    if offices and visible_offices(by).filter(pk__in=offices).count() < len(offices):
        raise PermissionDenied(_("These figures belong to another office."))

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
from common.clock import require_right_clock
from common.models import Attachment
from common.periods import DAY, Span, joined, show_day, without
from indices.checks import check_figure, check_fixed_periods, check_issue
from indices.issues import Issue, Quote, When
from indices.models import Confirmation, ConfirmationWithdrawal, Publication, Series, Withdrawal
from indices.selectors.changes import Change, compare
from indices.selectors.figures import figures_in_force
from indices.selectors.stretches import stretches_in
from indices.services.storing import lock_rates, restore_repeats, stamp, store, whens_with_rows
from indices.sources import SOURCE_DEFAULTS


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
    dated: date | None,
    publisher: str = "",
    confirmed_until: date | None = None,
    complete: bool | None = None,
) -> Issue:
    entries = list(entries)
    if not entries:
        raise ValidationError(_("Enter at least one figure."))
    first = entries[0].series
    publisher = publisher or first.publisher or SOURCE_DEFAULTS[first.source].publisher or first.name[:200]
    issue = Issue(
        first.source, publisher, reference, dated, confirmed_until=confirmed_until, complete=complete
    )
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
    """Store typed figures as one publication. The same figures under the same date give the earlier one.

    `confirmed_until` vouches that dated prices had no other change, from the first of these up to that day.
    """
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
    issue, today = change.issue, timezone.localdate()
    for one in change.series:
        if one.series.is_dated and (issue.confirmed_until or issue.complete):
            for first, until in issue.days_confirmed(one.quotes, today):
                confirm_unchanged(by=by, series=one.series, first=first, until=until)
    return change.repeats


@transaction.atomic
def confirm_unchanged(
    *,
    by: User | None,
    series: Series,
    until: date | None = None,
    first: date | None = None,
    checked_in: str = "",
) -> None:
    """Vouch that a dated price had no change but those recorded, over a stretch of days.

    It ends today, unless told. It begins, unless told, with the publication whose price is then in force.
    """
    require_keeper(by, series)
    require_right_clock()
    until = until or timezone.localdate()
    if not series.is_dated:
        raise ValidationError(
            _("Only a dated price is confirmed. This series needs a figure for each month.")
        )
    if until > timezone.localdate():
        raise ValidationError({"until": _("Nobody can confirm a price beyond today.")})
    _require_in_order(first or until, until)
    lock_rates()
    in_force = figures_in_force([series.pk])[series.pk]
    if not in_force.figures or (first or until) < min(in_force.figures):
        raise ValidationError(_("No price is in force on %s. Enter one first.") % show_day(first or until))
    publication = stretches_in(Span(until, until), in_force)[0].publication_id
    first = first or min(at for at, price in in_force.figures.items() if price.publication_id == publication)
    if without(Span(first, until), in_force.confirmed):
        Confirmation.objects.create(
            series=series, first=first, until=until, by=by, publication_id=publication, checked_in=checked_in
        )
        stamp([series.pk])
        said = [("confirmed from", "", first), ("confirmed up to", "", until), ("checked in", "", checked_in)]
        audit.log(series, "confirmed", by=by, office=series.office, changes=[c for c in said if c[2]])


@transaction.atomic
def withdraw_confirmation(*, by: User, series: Series, first: date, until: date, reason: str) -> None:
    """These days are unknown again, whoever confirmed them. Nothing is deleted."""
    require_keeper(by, series)
    _require_in_order(first, until)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    lock_rates()
    if not _take_back(series, Span(first, until), reason.strip(), by):
        raise ValidationError(_("None of these days is confirmed, so there is nothing to withdraw."))
    stamp([series.pk])
    changes = [("confirmed from", first, ""), ("confirmed up to", until, ""), ("reason", "", reason)]
    audit.log(series, "confirmation withdrawn", by=by, office=series.office, changes=changes)


def _require_in_order(first: date, until: date) -> None:
    if until < first:
        raise ValidationError({"until": _("The last day is before the first.")})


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
    _unconfirm_withdrawn_prices(withdrawal, touched)
    stamp({*touched, *publication.confirmations.values_list("series", flat=True)})
    audit.log(publication, "withdrawn", by=by, office=publication.office, changes=[("reason", "", reason)])
    return withdrawal


def _unconfirm_withdrawn_prices(withdrawal: Withdrawal, touched: dict[int, set[When]]) -> None:
    """Their days would fall back on the price before, for which nobody has vouched."""
    dated = Series.objects.filter(
        frequency=Series.Frequency.DATED, figures__publication=withdrawal.publication
    )
    series = {one.pk: one for one in dated.distinct()}
    for pk, in_force in figures_in_force(series).items():
        gone = {when.at for when in touched[pk]} - in_force.figures.keys()
        ends = [min((day - DAY for day in in_force.figures if day > at), default=date.max) for at in gone]
        for span in joined(map(Span, gone, ends)):
            _take_back(series[pk], span, withdrawal.reason, withdrawal.by)


def _take_back(series: Series, span: Span, reason: str, by: User) -> int:
    """Returns how many confirmations had any of the days."""
    in_force = series.confirmations.in_force().filter(until__gte=span.first)
    touched = [one for one in in_force if one.span.first <= span.last]
    for one in touched:
        first, until = max(one.span.first, span.first), min(one.until, span.last)
        ConfirmationWithdrawal.objects.create(
            confirmation=one, first=first, until=until, reason=reason, by=by
        )
        for rest in without(one.span, [span]):
            Confirmation.objects.create(
                series=series,
                first=None if rest.first == date.min else rest.first,
                until=rest.last,
                publication_id=one.publication_id,
                checked_in=one.checked_in,
                rest_of=one,
                by_id=one.by_id,
            )
    return len(touched)


def require_keeper(by: User | None, *records: Series | Publication) -> None:
    """Admins keep the rates; a case file's own only where they can see its office."""
    if by is None:
        return
    require_admin(by)
    offices = {record.office_id for record in records if record.office_id}
    if offices and visible_offices(by).filter(pk__in=offices).count() < len(offices):
        raise PermissionDenied(_("These figures belong to another office."))

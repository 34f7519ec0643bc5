"""Noting that the installation runs, confirming the clock, and mending what a wrong one left behind."""

from datetime import date, timedelta

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import key_of, log, save_record
from accounts.models import AuditEntry, PasswordLink, Posting, Role, User
from accounts.selectors import require_admin
from billing.models import Bill, SigningKey, State
from common.clock import SLACK, ClockFault, clock_fault, record_time, show_moment, unaccounted_entries
from common.models import Clock, Heartbeat, UnsentMail
from common.periods import show_day
from oversight.models import Accrual

NOTED_EVERY = timedelta(hours=1)


def note_run() -> ClockFault | None:
    """If the clock is believed, this moment becomes the last run. Otherwise, says what is wrong with it."""
    now, clock = record_time(), Clock.objects.first()
    if clock is None:  # New, upgraded or restored: there is no last run to be far from.
        newest = unaccounted_entries().aggregate(newest=Max("at"))["newest"] or now
        clock, _new = Clock.objects.get_or_create({"last_run": max(now, newest)}, pk=1)
    if fault := clock_fault():
        return fault
    if unaccounted_entries().filter(at__gt=now + SLACK).exists():
        _believe("found right again", by=None)
    elif abs(now - clock.last_run) > NOTED_EVERY:
        Clock.objects.update(last_run=now)
    return None


def confirm_clock(*, today: date, by: User | None) -> None:
    """The date is typed, since a tick would confirm a wrong year too. `by` is None for a command."""
    if by:
        require_admin(by)
    if today != timezone.localdate():
        refusal = _("The server's clock says %(clock)s, not %(typed)s. If you are right, set the clock.")
        days = {"clock": show_day(timezone.localdate()), "typed": show_day(today)}
        raise ValidationError({"today": refusal % days})
    if fault := clock_fault():
        _believe("confirmed", by=by, warning=str(fault))


@transaction.atomic
def _believe(action: str, *, by: User | None, warning: str = "") -> None:
    clock, _new = Clock.objects.update_or_create({"last_run": record_time()}, pk=1)
    changes = [("clock", "", show_moment(clock.last_run)), *([("doubt", warning, "")] if warning else [])]
    log(clock, action, by=by, office=None, changes=changes)
    _mend_dates()
    _let_admins_in(by)


def _mend_dates() -> None:
    """Whatever would wait for a day that a fast clock wrote. Sealed rows keep their dates."""
    now = timezone.now()
    future = now + SLACK
    AccessAttempt.objects.filter(attempt_time__gt=future).update(attempt_time=now)
    SigningKey.objects.filter(last_try__gt=future).update(last_try=now)
    Bill.objects.filter(state=State.DRAFT, since__gt=future).update(since=now)
    Accrual.objects.filter(refreshed_at__gt=future).update(changes_on=timezone.localdate())
    UnsentMail.objects.filter(at__gt=future).update(at=now)
    # These would outlive their limits by as much as the clock was fast.
    PasswordLink.objects.filter(issued_at__gt=future).delete()
    Session.objects.filter(expire_date__gt=future + timedelta(seconds=settings.SESSION_COOKIE_AGE)).delete()
    Heartbeat.objects.filter(at__gt=future).delete()


def _let_admins_in(by: User | None) -> None:
    """An admin who was posted "from today" by a fast clock may be the only one, and could mend nothing."""
    today = timezone.localdate()
    for posting in Posting.objects.filter(role=Role.ADMIN, start__gt=today):
        made = AuditEntry.objects.filter(record=key_of(posting)).order_by("pk").first()
        if made and timezone.localdate(made.at) == posting.start:
            posting.start = today
            why = "first day corrected: the clock was fast"
            save_record(posting, by=by, office=posting.office, part_of=posting.user, action=why)

"""Whether the server's clock can be believed.

An office PC's clock may be years out after a flat battery, or a slip in setting it. What is signed, numbered
or erased by such a clock cannot be put right, so those wait. `operations.services.clock` does the writing.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from common.models import Clock

SLACK = timedelta(minutes=10)  # For a clock that is being corrected, or is another machine's.
LONGEST_BREAK = timedelta(days=45)  # Longer than any holiday for which the office's PC is left off.
CLOCK_RECORD = "common.clock:1"  # In the audit trail. Such an entry accounts for the dates of all before it.


@dataclass(frozen=True)
class ClockFault:
    now: datetime
    expected: datetime  # The newest record, or the last run.

    @property
    def is_behind(self) -> bool:
        return self.now < self.expected

    def __str__(self) -> str:
        text = (
            _("The server's clock says %(now)s, but there is already a record of %(then)s.")
            if self.is_behind
            else _("The server's clock says %(now)s, but Samayojan last ran on %(then)s.")
        )
        return text % {"now": show_moment(self.now), "then": show_moment(self.expected)}


def clock_fault() -> ClockFault | None:
    dates = unaccounted_entries().order_by("-at").values_list("at", flat=True)
    last_run = Clock.objects.values_list("last_run", flat=True).first() or dates.first()
    if last_run is None:
        return None
    # A later entry, such as a sign-in, was made by a clock that was not believed, and proves nothing.
    newest = dates.filter(at__lte=last_run + LONGEST_BREAK).first()
    if newest and record_time() < newest - SLACK:
        return ClockFault(record_time(), newest)
    if timezone.now() > last_run + LONGEST_BREAK and dates.exists():
        return ClockFault(timezone.now(), last_run)
    return None


def require_right_clock() -> None:
    if fault := clock_fault():
        advice = _(
            "Nothing can be signed, numbered or erased until the clock is corrected, or an admin "
            "confirms the date on the System page."
        )
        raise ValidationError(f"{fault} {advice}", code="clock")


def record_time() -> datetime:
    """What an audit entry would bear now. The demo, which backdates `timezone.now`, leaves this alone."""
    moment: datetime = _audit_entries().model._meta.get_field("at").get_default()
    return moment


def unaccounted_entries() -> QuerySet[Any]:
    """The audit trail from the last time that the clock was confirmed or put right."""
    entries = _audit_entries()
    last = entries.filter(record=CLOCK_RECORD).order_by("-pk").values_list("pk", flat=True).first()
    return entries.filter(pk__gte=last) if last else entries


def show_moment(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%d-%m-%Y %H:%M}"


def _audit_entries() -> QuerySet[Any]:
    """By name, since `accounts` is above this app."""
    entries: QuerySet[Any] = apps.get_model("accounts", "AuditEntry").objects.all()
    return entries

"""A contract's original period and EOTs, and the papers attached to its records."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from common.periods import DAY, Span
from contracts.clauses.timeline import TimeStatus
from contracts.models import Contract, Enclosure, Extension
from contracts.selectors.terms import timeline_of


class TimePeriod(NamedTuple):
    span: Span
    standing: TimeStatus
    title: str
    extension: Extension | None = None


class Mark(NamedTuple):
    day: date
    label: str


def mark_of(contract: Contract) -> Mark:
    """Where the contract has got to."""
    if contract.terminated:
        return Mark(contract.terminated, _("Terminated"))
    if contract.completed:
        return Mark(contract.completed, _("Completed"))
    return Mark(timezone.localdate(), _("Today"))


def time_periods_of(contract: Contract) -> list[TimePeriod]:
    timeline = timeline_of(contract)
    periods = [
        TimePeriod(Span(contract.start, contract.completion), TimeStatus.IN_TIME, _("Original period"))
    ]
    for extension in contract.extensions.all():
        span = Span(periods[-1].span.last + DAY, extension.until)
        at_fault = extension.contractor_at_fault
        title = _("EOT, contractor at fault") if at_fault else _("EOT, contractor not at fault")
        periods.append(TimePeriod(span, timeline.standing(extension.until), title, extension))
    allowed, reached = periods[-1].span.last, mark_of(contract).day
    if reached > allowed:
        periods.append(TimePeriod(Span(allowed + DAY, reached), TimeStatus.LATE, _("No EOT recorded")))
    return periods


def enclosures_of(contract: Contract) -> QuerySet[Enclosure]:
    return contract.enclosures.select_related("file").defer("file__content")


def enclosures_by_record(contract: Contract) -> dict[str, list[Enclosure]]:
    found: dict[str, list[Enclosure]] = defaultdict(list)
    for enclosure in enclosures_of(contract):
        found[enclosure.record].append(enclosure)
    return found


# As release 0.1.0 named them.
Spell = TimePeriod
spells_of = time_periods_of

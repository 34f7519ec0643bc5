"""A contract's time, spell by spell, and the papers attached to its records."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from common.periods import DAY, Span
from contracts.clauses.timeline import Standing
from contracts.models import Contract, Enclosure, Extension
from contracts.selectors.terms import timeline_of


class Spell(NamedTuple):
    span: Span
    standing: Standing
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


def spells_of(contract: Contract) -> list[Spell]:
    timeline = timeline_of(contract)
    spells = [Spell(Span(contract.start, contract.completion), Standing.IN_TIME, _("Original period"))]
    for extension in contract.extensions.all():
        span = Span(spells[-1].span.last + DAY, extension.until)
        at_fault = extension.contractor_at_fault
        title = _("Extension, contractor at fault") if at_fault else _("Extension, contractor not at fault")
        spells.append(Spell(span, timeline.standing(extension.until), title, extension))
    allowed, reached = spells[-1].span.last, mark_of(contract).day
    if reached > allowed:
        spells.append(Spell(Span(allowed + DAY, reached), Standing.LATE, _("No extension recorded")))
    return spells


def enclosures_of(contract: Contract) -> QuerySet[Enclosure]:
    return contract.enclosures.select_related("file").defer("file__content")


def enclosures_by_record(contract: Contract) -> dict[str, list[Enclosure]]:
    found: dict[str, list[Enclosure]] = defaultdict(list)
    for enclosure in enclosures_of(contract):
        found[enclosure.record].append(enclosure)
    return found

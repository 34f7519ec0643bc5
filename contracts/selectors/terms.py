"""A stored contract in the words of `contracts.clauses`."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.utils import timezone

from common.periods import DAY, Span
from contracts.clauses.terms import Settings, Terms
from contracts.clauses.timeline import Timeline
from contracts.clauses.vocabulary import DATE_NAMES, Grid
from contracts.models import Contract, Extension
from contracts.record.stated import Percentages

COPIED = (
    "value",
    "advertised_value",
    "base_month",
    "start",
    "completion",
    *DATE_NAMES,
    "completed",
    "terminated",
    "penalty_levied",
    "category",
)
PERCENTAGES = ("tender_percent", "cpoh_percent", "gst_percent", "seigniorage_percent")


def terms_data(contract: Contract, extensions: Iterable[Extension]) -> dict[str, Any]:
    """The key `contract` of a case."""
    data = {
        name: value
        for name in (*COPIED, *PERCENTAGES, "shares_authority")
        if (value := getattr(contract, name))
    }
    eots = [{"until": e.until, "contractor_at_fault": e.contractor_at_fault} for e in extensions]
    return data | {"has_clause": contract.has_clause, "provision": contract.provision, "extensions": eots}


def terms_of(contract: Contract) -> Terms:
    return Terms.model_validate(terms_data(contract, contract.extensions.all()))


def timeline_of(contract: Contract) -> Timeline:
    settings = Settings.model_validate(contract.settings)
    return Timeline(contract.rules, terms_of(contract), settings.quarter_starts, settings.clear_months)


def percentages_of(contract: Contract) -> Percentages:
    return Percentages.of(contract, contract.settings.get("with_gst", True))


def periods_of(contract: Contract, grid: Grid) -> list[Span]:
    """From the start to today, or to the last day allowed if that is later. Empty while a date is missing."""
    ends = [contract.completion, timezone.localdate(), *(eot.until for eot in contract.extensions.all())]
    timeline, day, found = timeline_of(contract), contract.start, []
    with suppress(ValueError):
        while day <= max(ends) and (period := timeline.period(grid, day)).last >= day:
            found.append(period)
            day = period.last + DAY
    return found

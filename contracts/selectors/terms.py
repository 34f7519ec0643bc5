"""A stored contract in the words of `contracts.clauses`."""

from collections.abc import Iterable
from typing import Any

from contracts.clauses.terms import Settings, Terms
from contracts.clauses.timeline import Timeline
from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import Contract, Extension

COPIED = (
    "value",
    "start",
    "completion",
    *DATE_NAMES,
    "completed",
    "terminated",
    "penalty_levied",
    "category",
)


def terms_data(contract: Contract, extensions: Iterable[Extension]) -> dict[str, Any]:
    """The key `contract` of a case."""
    data = {name: value for name in (*COPIED, "shares_authority") if (value := getattr(contract, name))}
    spells = [{"until": e.until, "contractor_at_fault": e.contractor_at_fault} for e in extensions]
    return data | {"has_clause": contract.has_clause, "provision": contract.provision, "extensions": spells}


def terms_of(contract: Contract) -> Terms:
    return Terms.model_validate(terms_data(contract, contract.extensions.all()))


def timeline_of(contract: Contract) -> Timeline:
    return Timeline(
        contract.rules, terms_of(contract), Settings.model_validate(contract.settings).quarter_starts
    )

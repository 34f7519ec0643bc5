"""Answers `contracts.selectors.pricing.Pricing`."""

from billing.selectors.bases import bases_by_kind, bases_of
from billing.selectors.corrected_rules import corrected_rules_of
from billing.selectors.held import held_rises
from billing.selectors.to_date import adjustment_to_date

__all__ = ["adjustment_to_date", "bases_by_kind", "bases_of", "corrected_rules_of", "held_rises"]

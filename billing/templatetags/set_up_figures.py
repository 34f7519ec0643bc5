"""Figures from the engine, for the pages of a contract's set-up."""

from django import template

from billing.selectors.bases import Base, bases_by_kind, bases_of
from billing.selectors.corrected_rules import corrected_rules_of
from billing.selectors.held import held_rises

register = template.Library()
register.simple_tag(bases_of)
register.simple_tag(bases_by_kind)
register.simple_tag(held_rises)
register.simple_tag(corrected_rules_of)


@register.simple_tag
def lacking_a_figure(bases: list[Base]) -> list[str]:
    return [base.component.name for base in bases if base.is_missing]

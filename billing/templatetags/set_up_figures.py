"""Figures from the engine, for the pages of a contract's set-up."""

from django import template

from billing.selectors.bases import bases_by_kind, bases_of
from billing.selectors.held import held_rises

register = template.Library()
register.simple_tag(bases_of)
register.simple_tag(bases_by_kind)
register.simple_tag(held_rises)

"""Whether a clause applies to a contract, and why."""

from typing import NamedTuple

from common.money import rupees
from common.periods import DAY, add_months, show_day
from contracts.clauses.terms import Terms
from contracts.clauses.vocabulary import Clause


class Condition(NamedTuple):
    met: bool
    sentence: str


def conditions(clause: Clause, terms: Terms) -> list[Condition]:
    """The clause applies when every one is met."""
    rule, found = clause.applies, []
    cited = f" ({rule.paragraph})." if rule.paragraph else "."
    value = terms.advertised_value if rule.advertised else terms.value
    if rule.min_value and value:
        met, words = _against(value > rule.min_value, value == rule.min_value, rule.value_over)
        said = f"The work's {'advertised ' * rule.advertised}value, {rupees(value)}, is {words}"
        found.append(Condition(met, f"{said} {rupees(rule.min_value)}{cited}"))
    if rule.min_months:
        last = add_months(terms.start, rule.min_months) - DAY
        met, words = _against(terms.completion > last, terms.completion == last, rule.months_over)
        said = f"The original period, {show_day(terms.start)} to {show_day(terms.completion)}, is {words}"
        found.append(Condition(met, f"{said} {rule.min_months} months{cited}"))
    if rule.tenders_from and terms.tender_invited:
        met = terms.tender_invited >= rule.tenders_from
        said = f"Tenders were invited on {show_day(terms.tender_invited)}, {'not ' if met else ''}before"
        found.append(Condition(met, f"{said} {show_day(rule.tenders_from)}{cited}"))
    having = "has the" if terms.has_clause else "has no"
    return [*found, Condition(terms.has_clause, f"The agreement {having} price-adjustment clause.")]


def _against(more: bool, equal: bool, must_be_over: bool) -> tuple[bool, str]:
    if must_be_over:
        return more, "over" if more else "not over"
    return more or equal, "at least" if more or equal else "under"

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
    if rule.min_value:
        met = terms.value >= rule.min_value
        said = f"The work's value, {rupees(terms.value)}, is {'at least' if met else 'under'}"
        found.append(Condition(met, f"{said} {rupees(rule.min_value)}{cited}"))
    if rule.min_months:
        met = terms.completion >= add_months(terms.start, rule.min_months) - DAY
        said = f"The original period, {show_day(terms.start)} to {show_day(terms.completion)}, is"
        found.append(
            Condition(met, f"{said} {'at least' if met else 'under'} {rule.min_months} months{cited}")
        )
    if rule.tenders_from and terms.tender_invited:
        met = terms.tender_invited >= rule.tenders_from
        said = f"Tenders were invited on {show_day(terms.tender_invited)}, {'not ' if met else ''}before"
        found.append(Condition(met, f"{said} {show_day(rule.tenders_from)}{cited}"))
    having = "has the" if terms.has_clause else "has no"
    return [*found, Condition(terms.has_clause, f"The agreement {having} price-adjustment clause.")]

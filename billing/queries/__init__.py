"""What a divisional accountant would ask before a bill goes up. No Django. docs/checks.md lists each."""

import hashlib
from collections.abc import Callable, Iterator

from billing.queries import amounts, figures, ra_bills
from billing.queries.subject import Check, Finding, Subject

__all__ = ["CHECKS", "Check", "Subject", "run_checks"]

CHECKS: dict[str, Callable[[Subject], Iterator[Finding]]] = {
    "materials_over_work": ra_bills.materials_over_work,
    "materials_far_from_boq": ra_bills.materials_far_from_boq,
    "stated_far_from_derived": ra_bills.stated_far_from_derived,
    "record_disagrees": ra_bills.record_disagrees,
    "out_of_proportion": amounts.out_of_proportion,
    "work_beyond_contract": amounts.work_beyond_contract,
    "ra_bill_gap": ra_bills.gap_in_numbers,
    "no_cpoh": ra_bills.no_cpoh,
    "link_jump": figures.link_jump,
    "figure_stands_out": figures.stands_out,
    "far_from_base": figures.far_from_base,
    "figure_overridden": figures.overridden,
    "price_unchanged": figures.price_unchanged,
    "retail_or_wholesale": figures.retail_or_wholesale,
    "advance_outstanding": ra_bills.advance_outstanding,
    "no_completion_date": ra_bills.no_completion_date,
}


def run_checks(subject: Subject) -> list[Check]:
    """The queries, then the notes."""
    if subject.statement.status == "not_eligible":
        return []
    found: dict[str, Check] = {}
    for key, check in CHECKS.items():
        for finding in check(subject):
            facts = hashlib.sha256(f"{key} {finding.facts or finding.text}".encode()).hexdigest()
            found.setdefault(facts, Check(key=key, level=finding.level, text=finding.text, facts=facts))
    return sorted(found.values(), key=lambda check: check.level != "query")

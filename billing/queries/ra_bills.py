"""What the RA bills state."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from billing.engine.case import RaBill
from billing.queries.subject import Finding, Subject
from common.money import ZERO, rupees
from contracts.quantities import Use, over_the_work
from contracts.record.numbering import serial_of


def materials_over_work(subject: Subject) -> Iterator[Finding]:
    for bill in _in_this_bill(subject):
        quantities: dict[str, Decimal] = defaultdict(Decimal)
        for use in bill.materials:
            if not use.issued_by_department:
                quantities[use.component] += use.quantity
        uses = [_use(subject, name, quantity) for name, quantity in quantities.items()]
        if question := over_the_work(uses, max(bill.measured, bill.gross_amount)):
            yield Finding(f"{_name(bill)}: {question}")


def gap_in_numbers(subject: Subject) -> Iterator[Finding]:
    """An opening position, or any bill without a serial number, may stand for those before the first."""
    case = subject.case
    dates = {serial: bill.span.first for bill in case.ra_bills if (serial := serial_of(bill.number))}
    if dates and len(dates) == len(case.ra_bills):
        dates[0] = case.contract.start
    for before, after in pairwise(sorted(dates)):
        if after - before > 1 and dates[before] <= case.through:
            first, last = before + 1, after - 1
            which = f"RA bill {first} is" if first == last else f"RA bills {first} to {last} are"
            yield Finding(
                f"{which} not entered, though RA bill {after} is. "
                "Work may be left out, or priced in the wrong period."
            )


def no_cpoh(subject: Subject) -> Iterator[Finding]:
    clause = subject.case.rules
    takes_off = clause.key == "ap-go-62" or "CPOH" in clause.readings.get("r", "")
    if not (takes_off and clause.r.basis == "gross_less_deductions" and subject.statement.values):
        return
    bills = [bill for bill in _in_this_bill(subject) if bill.measured > 0 and not _is_opening(bill)]
    if without := ", ".join(bill.number for bill in bills if not bill.cpoh):
        everywhere = not any(bill.cpoh for bill in bills)
        yield Finding(
            f"Nothing is taken off for the contractor's profit and overheads (CPOH) in RA bill {without}. "
            "The order takes it out of R. Do the rates hold none?",
            facts="every bill" if everywhere else "",
        )


def advance_outstanding(subject: Subject) -> Iterator[Finding]:
    balance = sum((bill.advance_granted - bill.advance_recovered for bill in subject.case.ra_bills), ZERO)
    if subject.final and balance > 0:
        yield Finding(f"This is the final bill, and {rupees(balance)} of secured advance is not recovered.")


def no_completion_date(subject: Subject) -> Iterator[Finding]:
    terms = subject.case.contract
    if subject.final and not (terms.completed or terms.terminated):
        yield Finding("This is the final bill, and no date of completion or termination is recorded.")


def _in_this_bill(subject: Subject) -> list[RaBill]:
    return [bill for bill in subject.case.ra_bills if bill.span.first <= subject.case.through]


def _is_opening(bill: RaBill) -> bool:
    return bill.number.casefold().startswith("opening")


def _name(bill: RaBill) -> str:
    return bill.number if _is_opening(bill) else f"RA bill {bill.number}"


def _use(subject: Subject, name: str, quantity: Decimal) -> Use:
    component = next(one for one in subject.case.components if one.name == name)
    base = subject.bases[name]
    price = component.pipe_rate or component.base_price or (base.value if base else ZERO)
    kind = subject.case.rules.kind(component.kind)
    return Use(name, kind, quantity, ZERO if component.issued_by_department else price)

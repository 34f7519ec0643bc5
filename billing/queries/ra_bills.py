"""What the RA bills state."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import pairwise

from billing.engine.case import RaBill
from billing.queries.subject import Finding, Subject
from common.money import ZERO, grouped, rupees
from contracts.quantities import Use, far_from_coefficients, over_the_work
from contracts.record.numbering import serial_of
from contracts.record.priced import Comparison


def materials_over_work(subject: Subject) -> Iterator[Finding]:
    for bill in _in_this_bill(subject):
        if question := over_the_work(bill, partial(_use, subject)):
            yield Finding(f"{_name(bill)}: {question}")


def materials_far_from_boq(subject: Subject) -> Iterator[Finding]:
    for bill, one in _stated(subject):
        if question := _against_coefficients(subject, one):
            yield Finding(f"{_name(bill)}{', up to date' * one.up_to_date}: {question}{_reason(one)}")


def stated_far_from_derived(subject: Subject) -> Iterator[Finding]:
    """A material that is near its coefficients, with a reason given at entry, is not asked about twice."""
    for bill, one in _stated(subject):
        if one.derived is not None and one.is_far and not _against_coefficients(subject, one):
            show = grouped if one.component else rupees
            yield Finding(
                f"{_name(bill)}{', up to date' * one.up_to_date}: {one.name} is stated as "
                f"{show(one.stated)}, and the bill's lines give {show(one.derived)}.{_reason(one)}",
                level="note" if one.component and one.reason else "query",
            )


def record_disagrees(subject: Subject) -> Iterator[Finding]:
    return map(Finding, subject.case.from_record.doubts)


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
    bills = [bill for bill in _in_this_bill(subject) if bill.measured > 0 and not bill.opening]
    if without := ", ".join(bill.number for bill in bills if not bill.cpoh):
        everywhere = not any(bill.cpoh for bill in bills)
        yield Finding(
            "Nothing is taken off for the contractor's profit and overheads (CPOH) in RA "
            f"bill{'s' * (',' in without)} {without}. "
            "The order takes it out of R. Do the rates really include no profit and overheads?",
            facts="every bill" if everywhere else "",
        )


def advance_outstanding(subject: Subject) -> Iterator[Finding]:
    balance = sum((bill.advance_granted - bill.advance_recovered for bill in subject.case.ra_bills), ZERO)
    if subject.case.final and balance > 0:
        yield Finding(f"This is the final bill, and {rupees(balance)} of secured advance is not recovered.")


def no_completion_date(subject: Subject) -> Iterator[Finding]:
    terms = subject.case.contract
    if subject.case.final and not (terms.completed or terms.terminated):
        yield Finding("This is the final bill, and no date of completion or termination is recorded.")


def _in_this_bill(subject: Subject) -> list[RaBill]:
    return [bill for bill in subject.case.ra_bills if bill.span.first <= subject.case.through]


def _stated(subject: Subject) -> list[tuple[RaBill, Comparison]]:
    return [(bill, one) for bill in _in_this_bill(subject) if bill.working for one in bill.working.stated]


def _against_coefficients(subject: Subject, one: Comparison) -> str:
    if not (one.component and one.derived):
        return ""
    return far_from_coefficients(_use(subject, one.component, one.stated), one.derived)


def _reason(one: Comparison) -> str:
    return f" The reason given at entry: “{one.reason}”" if one.reason else ""


def _name(bill: RaBill) -> str:
    return bill.number if bill.opening else f"RA bill {bill.number}"


def _use(subject: Subject, name: str, quantity: Decimal) -> Use:
    component = next(one for one in subject.case.components if one.name == name)
    base = subject.bases[name]
    price = component.pipe_rate or component.base_price or (base.value if base else ZERO)
    kind = subject.case.rules.kind(component.kind)
    return Use(name, kind, quantity, ZERO if component.issued_by_department else price)

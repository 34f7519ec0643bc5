"""R, as a clause defines it. The engine, Table 4 and the RA bill's own page all take it from here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from common.money import ZERO, grouped, round_half_up, rounded_product
from contracts.clauses.timeline import Standing, Timeline
from contracts.clauses.vocabulary import Clause
from contracts.record.priced import RaBill, Working


class PartOfR(NamedTuple):
    measured: date
    done: date  # Decides the standing.
    size: Decimal


class Step(NamedTuple):
    label: str
    amount: Decimal


def parts_of_r(
    bill: RaBill, clause: Clause, timeline: Timeline, taken_out: Mapping[str, Decimal]
) -> Iterator[PartOfR]:
    """`taken_out` has the base price of each material that the clause takes out of R."""
    yield from _work(bill, clause, timeline)
    advance = bill.advance_granted - bill.advance_recovered
    if advance and clause.r.secured_advance:
        last = max(((w.date, w.executed or w.date) for w in bill.work), default=(bill.date, bill.date))
        yield PartOfR(bill.date, last[1], advance)
    for use in bill.materials:
        if use.component in taken_out:
            yield PartOfR(use.date, use.executed or use.date, -use.quantity * taken_out[use.component])


def _work(bill: RaBill, clause: Clause, timeline: Timeline) -> Iterator[PartOfR]:
    """Summed where nothing tells the entries apart."""
    rule = clause.r
    shared = rule.basis == "gross_less_deductions"
    sums: dict[tuple[date, date, bool], Decimal] = defaultdict(Decimal)
    firsts: dict[tuple[date, Standing, date], date] = {}
    for work in sorted(bill.work, key=lambda work: work.executed or work.date) if shared else bill.work:
        done = work.executed or work.date
        if shared:  # One part for each date and standing, so that each is rounded once.
            apart = timeline.last_day_allowed(done) if clause.late.at_most else date.min
            done = firsts.setdefault((work.date, timeline.standing(done), apart), done)
        sums[work.date, done, work.is_left_out(rule)] += work.amount
    keys = sorted(key for key, value in sums.items() if value)
    if shared and bill.measured:
        whole = bill.gross_less_deductions
        ratio = Fraction(whole) / Fraction(bill.measured)
        for key in keys[:-1]:
            sums[key] = rounded_product(sums[key], ratio)
        sums[keys[-1]] = whole - sum((sums[key] for key in keys[:-1]), ZERO)
    return (PartOfR(day, done, sums[day, done, left_out]) for day, done, left_out in keys if not left_out)


def steps_to_r(
    bill: RaBill, clause: Clause, timeline: Timeline, taken_out: Mapping[str, Decimal]
) -> list[Step]:
    """From the bill's own total to R, which is the last step, and the sum of the others."""
    rule, percent = clause.r, timeline.terms.tender_percent
    left_out = sum((work.amount for work in bill.work if work.is_left_out(rule)), ZERO)
    working = bill.working or Working(own_total=bill.measured)
    steps = [
        Step(
            "Stated in the opening position" if bill.opening else "Measured in this bill", working.own_total
        ),
        Step("Add back corrections of earlier bills, in which they count", -working.corrections),
        Step("Less taken back by later bills", working.taken_back),
    ]
    work = sum((part.size for part in _work(bill, clause, timeline)), ZERO)
    if rule.basis == "gross_less_deductions":
        steps += [
            Step(
                "Add to make the gross amount: premium, GST, seigniorage", bill.gross_amount - bill.measured
            ),
            Step("Less contractor's profit and overheads", -bill.cpoh),
            Step("Add back tender discount" if bill.premium < 0 else "Less tender premium", -bill.premium),
            Step("Less reimbursables (GST, seigniorage)", -bill.reimbursables),
            Step("Less the share of items that are not adjusted", work - bill.gross_less_deductions),
        ]
    else:
        premium = "Less tender discount" if working.premium < 0 else "Add tender premium"
        steps += [
            Step("Less extra items, which are not adjusted", -(working.extra if bill.working else left_out)),
            Step("Less items added by variation, which are not adjusted", -working.variation),
            Step(f"{premium} at {grouped(abs(percent))}%", working.premium),
        ]
    if rule.secured_advance:
        steps.append(Step("Add secured advance granted", bill.advance_granted))
        steps.append(Step("Less secured advance recovered", -bill.advance_recovered))
    materials = sum((use.quantity * taken_out.get(use.component, ZERO) for use in bill.materials), ZERO)
    steps.append(Step("Less materials at their base prices", -round_half_up(materials)))
    r = sum((part.size for part in parts_of_r(bill, clause, timeline, taken_out)), ZERO)
    return [
        steps[0],
        *(step for step in steps[1:] if step.amount),
        Step("Value of work (R)", round_half_up(r)),
    ]

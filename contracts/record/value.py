"""R, as a clause defines it. The engine, Table 4 and the RA bill's own page all take it from here."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from common.money import ZERO, round_half_up, rounded_product
from contracts.clauses.timeline import Timeline, TimeStatus
from contracts.clauses.vocabulary import Clause
from contracts.record.priced import USUAL, RaBill, Sort, Working


class PartOfR(NamedTuple):
    measured: date
    done: date  # Decides the standing.
    size: Decimal
    sort: Sort = USUAL


# Each step from a bill's own total to R: its heading in a table, and its label in a list.
COLUMNS = {
    "Bill's own total": "Measured in this bill",
    "Corrections of earlier bills": "Add back corrections, which are counted in the earlier bills",
    "Taken back later": "Less taken back by later bills",
    "Added for the gross amount": "Add premium, GST and seigniorage, to make the gross amount",
    "CPOH": "Less contractor's profit and overheads",
    "Premium taken out": "Take the tender premium or discount out",
    "Reimbursables": "Less reimbursables (GST, seigniorage)",
    "Items not adjusted": "Less the share of items that are not adjusted",
    "Extra items": "Less extra items, which are not adjusted",
    "Variations": "Less items added by variation, which are not adjusted",
    "Tender premium or discount": "Tender premium or discount",
    "Tender premium and GST": "Tender premium or discount, and any GST that R includes",
    "Advance granted": "Add secured advance granted",
    "Advance recovered": "Less secured advance recovered",
    "Materials taken out": "Less materials at their base prices",
    "R": "Value of work (R)",
}


class Step(NamedTuple):
    column: str
    amount: Decimal

    @property
    def label(self) -> str:
        return COLUMNS[self.column]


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
    sums: dict[tuple[date, date, bool, Sort], Decimal] = defaultdict(Decimal)
    firsts: dict[tuple[date, TimeStatus, date], date] = {}
    for work in sorted(bill.work, key=lambda work: work.executed or work.date) if shared else bill.work:
        done = work.executed or work.date
        if shared:  # One part for each date and standing, so that each is rounded once.
            apart = timeline.last_day_allowed(done) if clause.late.at_most else date.min
            done = firsts.setdefault((work.date, timeline.standing(done), apart), done)
        sums[work.date, done, work.is_left_out(rule), work.sort] += work.amount
    keys = sorted(filter(sums.get, sums), key=lambda key: (key[:3], key[3].order))
    if shared and bill.measured:
        whole = bill.gross_less_deductions
        ratio = Fraction(whole) / Fraction(bill.measured)
        for key in keys[:-1]:
            sums[key] = rounded_product(sums[key], ratio)
        sums[keys[-1]] = whole - sum((sums[key] for key in keys[:-1]), ZERO)
    return (PartOfR(day, done, sums[day, done, out, sort], sort) for day, done, out, sort in keys if not out)


def steps_to_r(
    bill: RaBill, clause: Clause, timeline: Timeline, taken_out: Mapping[str, Decimal]
) -> list[Step]:
    """From the bill's own total to R, which is the last step, and the sum of the others."""
    rule, by_gross = clause.r, clause.r.basis == "gross_less_deductions"
    left_out = sum((work.amount for work in bill.work if work.is_left_out(rule)), ZERO)
    working = bill.working or Working(own_total=bill.measured, extra=left_out)
    amounts = {"Corrections of earlier bills": -working.corrections, "Taken back later": working.taken_back}
    if by_gross:
        work = sum((part.size for part in _work(bill, clause, timeline)), ZERO)
        amounts |= {
            "Added for the gross amount": bill.gross_amount - bill.measured,
            "CPOH": -bill.cpoh,
            "Premium taken out": -bill.premium,
            "Reimbursables": -bill.reimbursables,
            "Items not adjusted": work - bill.gross_less_deductions,
        }
    else:
        amounts |= {"Extra items": -working.extra, "Variations": -working.variation}
        amounts["Tender premium and GST" if rule.with_gst else "Tender premium or discount"] = working.premium
    if rule.secured_advance:
        amounts |= {"Advance granted": bill.advance_granted, "Advance recovered": -bill.advance_recovered}
    materials = sum((use.quantity * taken_out.get(use.component, ZERO) for use in bill.materials), ZERO)
    amounts["Materials taken out"] = -round_half_up(materials)
    r = sum((part.size for part in parts_of_r(bill, clause, timeline, taken_out)), ZERO)
    between = (Step(column, amount) for column, amount in amounts.items() if amount)
    return [Step("Bill's own total", round_half_up(working.own_total)), *between, Step("R", round_half_up(r))]

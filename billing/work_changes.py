"""Why the work that counts in an RA bill is not what an earlier PA bill priced."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.engine import Case
from billing.engine.case import RaBill
from common.money import ZERO

OPENING = "The opening position was corrected"
MEASUREMENT = "A measurement was corrected"
BY_MARK = {
    "rates": "A BOQ rate was corrected",
    "kinds": "An item's kind was changed in the BOQ",
    "classes": "An item's class or base month was changed",
    "coefficients": "A consumption coefficient was changed",
}
BY_PERCENTAGE = {
    "cpoh_percent": "The percentage of profit and overheads was amended",
    "gst_percent": "The percentage of GST was amended",
    "seigniorage_percent": "The percentage of seigniorage was amended",
}


def ra_bill_causes(was: Case, now: Case) -> dict[str, list[str]]:
    """Each cause, with the numbers of the RA bills that it changed."""
    old, new = ({bill.number: bill for bill in case.ra_bills} for case in (was, now))
    restated = [
        bill.date
        for number in old | new
        for bill in filter(None, (old.get(number), new.get(number)))
        if not bill.opening
        and (number not in old or number not in new or _differ(old[number], new[number], "lines"))
    ]
    found: dict[str, list[str]] = defaultdict(list)
    for number in old | new:
        before, after = old.get(number), new.get(number)
        sizes = [size for bill in (before, after) if bill for size in _sizes(bill, was.through)]
        if not sizes or (before and after and _priced(before) == _priced(after)):
            continue
        if before and after:
            cause = joined(list(_causes(before, after, was, now, min(restated, default=date.max))))
        elif any(bill and bill.opening for bill in (before, after)):
            cause = OPENING
        elif before:
            cause = "An RA bill was deleted or renumbered"
        else:
            cause = MEASUREMENT if min(sizes) < 0 else "Work of this period was entered later"
        if cause:
            found[cause].append(number)
    return found


def joined(causes: list[str]) -> str:
    return "; ".join([*causes[:1], *(cause[0].lower() + cause[1:] for cause in causes[1:])])


def _causes(before: RaBill, after: RaBill, was: Case, now: Case, first_restated: date) -> Iterator[str]:
    by_payment = now.rules.r.dated_by == "payment" and before.paid != after.paid
    if by_payment and not after.opening and any(b.paid and b.paid <= was.through for b in (before, after)):
        yield "A date of payment was recorded"
    if _priced(before.model_copy(update={"paid": after.paid})) == _priced(after) and not after.opening:
        return
    if found := list(_own_causes(before, after, was, now)):
        yield from found
    elif after.opening:
        yield OPENING
    elif not _marks(before):
        yield MEASUREMENT
    elif was.from_record.opening_mark != now.from_record.opening_mark:
        yield OPENING
    elif first_restated <= after.date:
        yield "An earlier RA bill was entered, changed or deleted"
    else:
        yield "A rate, coefficient or stated figure behind earlier work was changed"


def _own_causes(before: RaBill, after: RaBill, was: Case, now: Case) -> Iterator[str]:
    terms, measured = (was.contract, now.contract), now.rules.r.basis == "measured"
    if _differ(before, after, "lines"):
        yield MEASUREMENT
    elif not after.opening:
        yield from (cause for mark, cause in BY_MARK.items() if _differ(before, after, mark))
    if _differ(before, after, "stated"):
        yield "A stated gross amount, deduction or material was changed"
    if not after.opening:
        if terms[0].tender_percent != terms[1].tender_percent:
            yield "The tender percentage was amended"
        amended = (name for name in BY_PERCENTAGE if getattr(terms[0], name) != getattr(terms[1], name))
        yield from (
            BY_PERCENTAGE[name] for name in amended if (not measured or now.gst_in_r) and _marks(after)
        )
        if (before.advance_granted, before.advance_recovered) != (
            after.advance_granted,
            after.advance_recovered,
        ):
            yield "A secured advance was corrected"
        if (before.first_day, before.last_day) != (after.first_day, after.last_day):
            yield "The RA bill's period was corrected"
        if was.gst_in_r != now.gst_in_r:
            yield "The interpretation of GST in R was changed"
        if was.settings.left_out_materials != now.settings.left_out_materials:
            yield "The interpretation of materials in items left out of R was changed"
    if _taken_back(before) != _taken_back(after) and _own_total(before) == _own_total(after):
        yield "A later RA bill reduced the work of this one"


def _marks(bill: RaBill) -> dict[str, str]:
    return bill.working.marks if bill.working else {}


def _differ(before: RaBill, after: RaBill, mark: str) -> bool:
    marks = _marks(before), _marks(after)
    return all(marks) and marks[0].get(mark) != marks[1].get(mark)


def _taken_back(bill: RaBill) -> Decimal:
    return bill.working.taken_back if bill.working else ZERO


def _own_total(bill: RaBill) -> Decimal:
    return bill.working.own_total if bill.working else bill.measured


def _priced(bill: RaBill) -> object:
    return {name: value for name, value in bill if name not in ("working", "opening")}


def _sizes(bill: RaBill, through: date) -> list[Decimal]:
    """What the RA bill has up to the cut-off."""
    advances = [bill.advance_granted, bill.advance_recovered] if bill.date <= through else []
    work = [work.amount for work in bill.work if work.date <= through]
    materials = [use.quantity for use in bill.materials if use.date <= through]
    return [size for size in (*work, *materials, *advances) if size]

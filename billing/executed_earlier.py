"""Work that counts as more timely than its date of measurement would make it. The signers must see why."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from billing.engine import Case
from billing.engine.pricing import timeline_of
from common.money import rupees
from common.periods import show_day


def executed_earlier(case: Case, brought_forward: Collection[str]) -> list[str]:
    """One sentence for each RA bill and pair of dates, except the RA bills that are brought forward."""
    timeline = timeline_of(case)
    found: dict[tuple[str, date, date], Decimal] = defaultdict(Decimal)
    for bill in case.ra_bills:
        for work in bill.work:
            day = bill.day_of(work.date, case.rules.r)
            is_new = day and day <= case.through and bill.number not in brought_forward
            if is_new and work.executed and timeline.standing(work.executed) != timeline.standing(work.date):
                found[bill.number, work.date, work.executed] += work.amount
    return [
        f"RA bill {number}: work of {rupees(amount)} was measured on {show_day(measured)}. It counts as "
        f"{timeline.standing(executed).label}, and not as {timeline.standing(measured).label}, because "
        f"its date of execution is entered as {show_day(executed)}."
        for (number, measured, executed), amount in found.items()
    ]

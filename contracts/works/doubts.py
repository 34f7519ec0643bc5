"""What a clerk should look at before saving an RA bill. None of it stops the bill."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import ZERO, grouped, rupees
from common.periods import show_day
from contracts.models import BoqItem, Measurement, RunningBill
from contracts.selectors.positions import place_of
from contracts.selectors.work import totals_by_bill
from contracts.record.numbering import serial_of
from contracts.works.proposals import uses_of
from contracts.works.reworking import Outcome, Reworked, total_of


def doubts_about(
    bill: RunningBill, outcome: Outcome, items: Mapping[int, BoqItem], carries_earlier_work: bool
) -> list[str]:
    others = list(bill.contract.running_bills.exclude(pk=bill.pk))
    return [
        *([] if carries_earlier_work else _order(bill, others)),
        *_dates(bill, outcome.measurements),
        *_sums(bill, outcome, others),
        *later_bills(outcome.reworked),
        *_items(outcome, items),
    ]


def later_bills(reworked: Sequence[Reworked]) -> Iterator[str]:
    for later in reworked:
        if later.change:
            message = _(
                "%(bill)s keeps the figures that it states, so its own work goes %(way)s by %(change)s."
            )
            way = _("up") if later.change > 0 else _("down")
            text = message % {"bill": later.bill, "way": way, "change": rupees(abs(later.change))}
            if later.bill.gross is not None or later.bill.materials.exists():
                text += " " + _(
                    "Its materials and deductions stay as entered: edit it afterwards to check them."
                )
            yield text


def _order(bill: RunningBill, others: Sequence[RunningBill]) -> Iterator[str]:
    serial = serial_of(bill.number)
    serials = {other: number for other in others if not other.opening and (number := serial_of(other.number))}
    for other, number in serials.items():
        if serial and (number < serial) != (place_of(other) < place_of(bill)):
            message = _(
                "Bills follow one another by date, and %(bill)s of %(day)s is out of order with this one."
            )
            yield message % {"bill": other, "day": show_day(other.date)}
    if serial and serial > 1 and serial - 1 not in serials.values() and len(serials) == len(others):
        yield _("RA bill %s is not entered. Work in a bill that is missing may be dated wrongly.") % (
            serial - 1
        )
    for other in others:
        spans = (bill.first_day, bill.last_day, other.first_day, other.last_day)
        if None not in spans and max(filter(None, spans[::2])) <= min(filter(None, spans[1::2])):
            yield _("This bill's period overlaps that of %s.") % other


def _dates(bill: RunningBill, measurements: Sequence[Measurement]) -> Iterator[str]:
    contract = bill.contract
    if any(entry.measured_on > bill.date for entry in measurements):
        yield _("Some work is measured after the bill's own date.")
    end = contract.terminated or contract.completed
    if end and any(entry.done_on > end and entry.amount > 0 for entry in measurements):
        message = _(
            "Some work is dated after the contract ended on %s. If it was done earlier, give that date too."
        )
        yield message % show_day(end)
    if uses_of(contract.rules).date_paid and not bill.paid:
        yield _("Under this clause the work counts only once the bill is paid. Record the date then.")


def _sums(bill: RunningBill, outcome: Outcome, others: Sequence[RunningBill]) -> Iterator[str]:
    measured = total_of(outcome.measurements)
    totals = totals_by_bill(others)
    if twin := next((other for other in others if measured and totals[other.pk] == measured), None):
        yield _("%s is for the very same amount. Check that this is a different bill.") % twin
    whole = measured + sum(totals.values()) + sum(later.change for later in outcome.reworked)
    if whole > bill.contract.value * 100 / (100 + min(bill.contract.tender_percent, ZERO)):
        message = _("The work up to date, %(work)s, is more than the contract's value, %(value)s.")
        yield message % {"work": rupees(whole), "value": rupees(bill.contract.value)}
    if (
        bill.advance_recovered
        and sum(one.advance_granted - one.advance_recovered for one in [bill, *others]) < 0
    ):
        yield _("More secured advance has been recovered than the bills entered here granted.")


def _items(outcome: Outcome, items: Mapping[int, BoqItem]) -> Iterator[str]:
    varied: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for item in items.values():
        if item.kind == BoqItem.Kind.VARIATION and item.number:
            varied[item.part, item.number] += item.quantity
    for key in dict.fromkeys(entry.item_id for entry in outcome.measurements if entry.item_id):
        item, after = items[key], outcome.after[key]
        limit = item.quantity + (varied[item.part, item.number] if item.kind == BoqItem.Kind.ORIGINAL else 0)
        if abs(after.quantity) > abs(limit):
            message = _("Item %(item)s: %(quantity)s %(unit)s up to date is beyond the BOQ's %(limit)s.")
            figures = {"quantity": grouped(after.quantity), "unit": item.unit, "limit": grouped(limit)}
            yield message % {"item": item, **figures}
        if after.last_rate is not None and after.last_rate > item.rate:
            message = _("Item %(item)s: the rate %(rate)s is above the BOQ's %(full)s.")
            yield message % {"item": item, "rate": rupees(after.last_rate), "full": rupees(item.rate)}

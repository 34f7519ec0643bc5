"""What no RA bill may hold."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from common.periods import show_day
from contracts.models import BillLine, BoqItem, Contract, MaterialUse, Measurement, RunningBill
from contracts.selectors.work import totals_by_bill
from contracts.works.measuring import key_of
from contracts.record.numbering import number_key
from contracts.works.proposals import materials_of, uses_of
from contracts.works.reworking import total_of

LARGEST = Decimal(10) ** 12  # What the database's columns hold.
MOST_FAULTS = 20


def day_fault(contract: Contract, day: date | None, executed_on: date | None = None) -> str:
    for one in filter(None, (day, executed_on)):
        if one < contract.start:
            days = {"day": show_day(one), "start": show_day(contract.start)}
            return _("%(day)s is before the contract's start, %(start)s.") % days
        if one > timezone.localdate():
            return _("%s is in the future.") % show_day(one)
    if day and executed_on and executed_on > day:
        return _("Work cannot be executed after it is measured.")
    return ""


def check_heading(bill: RunningBill, others: Iterable[RunningBill]) -> None:
    faults = {
        name: day_fault(bill.contract, getattr(bill, name))
        for name in ("date", "paid", "first_day", "last_day")
    }
    if not bill.number.strip():
        faults["number"] = _("Enter the bill's number.")
    if twin := next((other for other in others if number_key(other.number) == number_key(bill.number)), None):
        message = _("%(bill)s of %(day)s is already entered. Open it to change it.")
        faults["number"] = message % {"bill": twin, "day": show_day(twin.date)}
    if bill.paid and bill.paid < bill.date:
        faults["paid"] = _("A bill cannot be paid before its own date.")
    if bill.first_day and bill.last_day and bill.last_day < bill.first_day:
        faults["last_day"] = _("The period cannot end before it begins.")
    if bool(bill.first_day) != bool(bill.last_day):
        faults["last_day" if bill.first_day else "first_day"] = _("Give both ends of the period, or neither.")
    if faults := {name: fault for name, fault in faults.items() if fault}:
        raise ValidationError(faults)


def check_lines(bill: RunningBill, lines: Sequence[BillLine], items: Mapping[int, BoqItem]) -> None:
    _refuse(_line_faults(bill, lines, items))


def _line_faults(bill: RunningBill, lines: Sequence[BillLine], items: Mapping[int, BoqItem]) -> Iterator[str]:
    up_to_date = bill.basis == RunningBill.Basis.UP_TO_DATE
    seen = Counter((key_of(line.item_id, line.extra), line.measured_on) for line in lines)
    for line in lines:
        if line.item_id and line.item_id not in items:
            yield _("A line names an item that is not in this contract's BOQ.")
            continue
        item = items[line.item_id] if line.item_id else None
        fault = day_fault(bill.contract, line.measured_on, line.executed_on)
        if up_to_date and seen[key_of(line.item_id, line.extra), line.measured_on] > 1:
            fault = _(
                "It has two figures up to date on one day. Give one, or enter the bill “since previous”."
            )
        if item and line.rate is not None and line.rate < 0 <= item.rate:
            fault = _("A rate cannot be negative. To take work back, reduce the quantity.")
        if fault:
            yield f"{_('Item %s') % item if item else _('Lump sum')}: {fault}"


def check_content(
    bill: RunningBill, measurements: Sequence[Measurement], materials: Sequence[MaterialUse]
) -> None:
    contract, measured = bill.contract, total_of(measurements)
    if any(
        abs(size) >= LARGEST for entry in measurements for size in (entry.amount, entry.quantity, measured)
    ):
        raise ValidationError(_("An amount comes to a lakh crore or more. Check the quantities and rates."))
    if min(bill.advance_granted, bill.advance_recovered) < 0:
        raise ValidationError(_("Enter a secured advance, and its recovery, without a minus sign."))
    if not (bill.pk or measurements or materials or bill.advance_granted or bill.advance_recovered):
        raise ValidationError(_("This bill adds nothing to the bills before it. Is it entered already?"))
    gross = measured if bill.gross is None else bill.gross
    if uses_of(contract.rules).deductions:
        value = gross - bill.cpoh - bill.premium - bill.reimbursables
        if value and not measured:
            raise ValidationError(_("The bill measures no work, so it cannot have a value of work (R)."))
        if value < 0 < measured:
            raise ValidationError(_("The deductions come to more than the gross amount."))
    names = {material.pk: material.name for material in materials_of(contract)}
    if any(use.component_id not in names for use in materials):
        raise ValidationError(_("A material is not one that this contract adjusts by quantity."))
    _refuse(
        f"{names[use.component_id]}: {fault}"
        for use in materials
        if (fault := day_fault(contract, use.used_on, use.executed_on))
    )


def check_not_repeated(
    bill: RunningBill, measurements: Sequence[Measurement], materials: Sequence[MaterialUse]
) -> None:
    """The same work on the same dates under another number is the same bill."""
    others = list(bill.contract.running_bills.exclude(pk=bill.pk))
    totals = totals_by_bill(others)
    content, measured = _content(bill, measurements, materials), total_of(measurements)
    for other in others:
        if totals[other.pk] == measured and content == _content(
            other, list(other.measurements.all()), other.materials.all()
        ):
            message = _("%s already holds the same figures on the same dates. A bill is entered only once.")
            raise ValidationError(message % other)


def _content(
    bill: RunningBill, measurements: Sequence[Measurement], materials: Iterable[MaterialUse]
) -> object:
    if not measurements:
        used = sorted((use.component_id, use.used_on, use.quantity) for use in materials)
        return used or (bill.date, bill.advance_granted, bill.advance_recovered)
    work: dict[object, Decimal] = defaultdict(Decimal)
    for entry in measurements:
        work[key_of(entry.item_id, entry.extra), entry.measured_on] += entry.amount
    return work


def _refuse(faults: Iterable[str]) -> None:
    if found := list(dict.fromkeys(faults))[:MOST_FAULTS]:
        raise ValidationError(found)

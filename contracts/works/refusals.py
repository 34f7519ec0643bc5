"""What no RA bill may hold."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from common.money import ZERO
from common.periods import show_day
from contracts.models import BillLine, BoqItem, Contract, RunningBill, StatedFigure
from contracts.models.classes import Classed
from contracts.record import Derived, WorkedRaBill
from contracts.record.numbering import number_key
from contracts.selectors.classes import class_names
from contracts.selectors.record import material_names
from contracts.selectors.stated_figures import findings_of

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


def check_item(item: BoqItem) -> None:
    if max(abs(item.amount), abs(item.quantity), abs(item.rate)) >= LARGEST:
        raise ValidationError(_("Item %s comes to a lakh crore or more. Check its quantity and rate.") % item)


def sort_fault(contract: Contract, classes: Collection[int], work: Classed, extra: bool) -> str:
    """`classes` has the ids of the contract's."""
    if work.work_class_id and work.work_class_id not in classes:
        return _("That class is no longer one of this contract's.")
    if work.base_month and not (extra and contract.rules.r.own_base_months):
        return _("Only an extra item can have a base month of its own, and only if the clause allows it.")
    if work.base_month and work.base_month > timezone.localdate():
        return _("The base month is in the future.")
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
    classes = class_names(bill.contract)
    for line in lines:
        if line.item_id and (line.work_class_id or line.base_month):
            yield _("Item %s has its class and base month in the BOQ, and not on a line.") % items.get(
                line.item_id
            )
        elif fault := sort_fault(bill.contract, classes, line, line.extra):
            yield f"{_('Lump sum')}: {fault}"
        elif line.item_id and line.item_id not in items:
            yield _("A line names an item that is not in this contract's BOQ.")
        elif fault := day_fault(bill.contract, line.measured_on, line.executed_on):
            yield f"{_('Item %s') % items[line.item_id] if line.item_id else _('Lump sum')}: {fault}"


def check_figures(bill: RunningBill, figures: Iterable[StatedFigure]) -> None:
    names = material_names(bill.contract)
    for figure in figures:
        if figure.what == StatedFigure.What.MATERIAL and figure.component_id not in names:
            raise ValidationError(_("A material is not one that this contract adjusts by quantity."))
        if fault := day_fault(bill.contract, figure.used_on, figure.executed_on):
            raise ValidationError(f"{figure.component}: {fault}")


def check_derived(contract: Contract, derived: Derived, edited: Collection[str] = ()) -> None:
    """A bill that was at fault already does not stop a change elsewhere, which may help to mend it."""
    known = {bill for bill, _text in findings_of(contract)[0]} - set(edited)
    _refuse(one.text for one in derived.findings if one.level == "fault" and one.bill not in known)
    for worked in derived.bills.values():
        sizes = [
            size for piece in worked.pieces for size in (piece.amount, piece.quantity, piece.rate or ZERO)
        ]
        sizes += [worked.own_total, *worked.figures.own.values(), *(use.quantity for use in worked.materials)]
        if max(map(abs, sizes)) >= LARGEST:
            raise ValidationError(
                _("An amount comes to a lakh crore or more. Check the quantities and rates.")
            )


def check_content(bill: RunningBill, worked: WorkedRaBill) -> None:
    if min(bill.advance_granted, bill.advance_recovered) < 0:
        raise ValidationError(_("Enter a secured advance, and its recovery, without a minus sign."))
    if not (bill.pk or worked.pieces or worked.materials or bill.advance_granted or bill.advance_recovered):
        raise ValidationError(_("This bill adds nothing to the bills before it. Is it entered already?"))


def check_not_repeated(worked: WorkedRaBill, others: Iterable[WorkedRaBill]) -> None:
    """The same work on the same dates under another number is the same bill."""
    content = _content(worked)
    for other in others:
        alike = other is not worked and not other.bill.opening and _total(other) == _total(worked)
        if alike and content and _content(other) == content:
            message = _(
                "RA bill %s already holds the same figures on the same dates. Enter a bill only once."
            )
            raise ValidationError(message % other.bill.number)


def _total(worked: WorkedRaBill) -> Decimal:
    return worked.bill.measured if worked.bill.lines is None else worked.own_total


def _content(worked: WorkedRaBill) -> object:
    bill = worked.bill
    work: dict[object, Decimal] = defaultdict(Decimal)
    for piece in worked.pieces:
        work[piece.line.item, piece.line.date, piece.line.sort] += piece.amount
    for entry in bill.work:
        work[None, entry.date, entry.sort] += entry.amount
    used = sorted((use.component, use.date, use.quantity) for use in worked.materials)
    advances = bill.advance_granted, bill.advance_recovered
    return work or used or (any(advances) and (bill.date, advances))


def _refuse(faults: Iterable[str]) -> None:
    if found := list(dict.fromkeys(faults))[:MOST_FAULTS]:
        raise ValidationError(found)

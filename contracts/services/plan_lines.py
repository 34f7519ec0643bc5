"""Checking and storing the rows of a Table 1, for the plan's other services."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from common.money import equal_parts, grouped, plain, round_half_up
from common.periods import Span, month_end, show_month
from contracts.models import Activity, BoqItem, Contract, PlanLine
from contracts.selectors.plans import amount_of, follow_item, plannable_items, plannable_period

MAX_MONTHS = 120
MAX_CELLS = 150_000  # Items × months of one activity: its grid is posted as one field.
MAX_FAULTS = 20
TOO_LARGE = 10**12


@dataclass(frozen=True)
class LineEntry:
    item: BoqItem
    quantity: Decimal
    values: Mapping[date, Decimal]  # By the first day of the month, at the BOQ's rates.

    @property
    def amount(self) -> Decimal:
        return amount_of(self.item, self.quantity)

    def as_line(self, activity: Activity) -> PlanLine:
        months = {month.isoformat(): plain(value, 2) for month, value in sorted(self.values.items()) if value}
        return follow_item(PlanLine(activity=activity, item=self.item, quantity=self.quantity, months=months))


def spread_evenly(item: BoqItem, period: Span, quantity: Decimal | None = None) -> LineEntry:
    """The item's whole quantity, unless another is given."""
    quantity = item.quantity if quantity is None else quantity
    months = period.months()
    parts = equal_parts(amount_of(item, quantity), len(months))
    return LineEntry(item, quantity, dict(zip(months, parts, strict=True)))


def checked_period(contract: Contract, first: date, last: date) -> Span:
    allowed = plannable_period(contract)
    if last < first:
        raise ValidationError({"last_month": _("The last month cannot be before the first.")})
    for field, month in (("first_month", first), ("last_month", last)):
        if not allowed.holds(month):
            text = _("%(month)s is outside the contract's time, %(allowed)s, with its EOTs.")
            raise ValidationError({field: text % {"month": show_month(month), "allowed": allowed.label}})
    period = Span(first.replace(day=1), month_end(last))
    if len(period.months()) > MAX_MONTHS:
        raise ValidationError({"last_month": _("An activity can run for at most %s months.") % MAX_MONTHS})
    return period


def check_size(period: Span, items: int) -> None:
    if items * len(period.months()) > MAX_CELLS:
        text = _("An activity can have at most %s cells (items × months). Divide it into two.")
        raise ValidationError(text % grouped(MAX_CELLS))


def check_lines(contract: Contract, period: Span, entries: Sequence[LineEntry]) -> None:
    """A draft may be unfinished: what does not add up yet is a difference, and no fault."""
    check_size(period, len(entries))
    unused = set(plannable_items(contract).values_list("pk", flat=True))
    faults: list[str] = []
    for entry in entries:
        if entry.item.pk not in unused:
            faults.append(_("“%s” is here twice, or is not an item of this contract's BOQ.") % entry.item)
        unused.discard(entry.item.pk)
        faults += [f"“{entry.item}”: {fault}" for fault in islice(_faults(entry, period), 2)]
    if faults:
        raise ValidationError(faults[:MAX_FAULTS])


def _faults(entry: LineEntry, period: Span) -> Iterator[str]:
    if abs(entry.quantity) >= TOO_LARGE or abs(entry.amount) >= TOO_LARGE:
        yield _("the quantity is too large.")
    elif entry.quantity != round_half_up(entry.quantity, 6):
        yield _("a quantity has at most six decimal places.")
    elif entry.quantity < 0 <= entry.item.quantity:
        yield _("the quantity cannot be below zero.")
    credit = entry.item.amount < 0
    for month, value in entry.values.items():
        if value and (month.day != 1 or not period.holds(month)):
            yield _("%s is not one of the activity's months.") % show_month(month)
        elif abs(value) >= TOO_LARGE:
            yield _("the value for %s is too large.") % show_month(month)
        elif value * 100 % 1:
            yield _("the value for %s has a fraction of a paisa.") % show_month(month)
        elif value < 0 and not credit:
            yield _("the value for %s cannot be below zero.") % show_month(month)


def store_lines(activity: Activity, entries: Sequence[LineEntry]) -> None:
    activity.lines.all().delete()
    PlanLine.objects.bulk_create((entry.as_line(activity) for entry in entries), batch_size=500)

"""Tables 3 and 4: the RA bills' work, by the quarter in which the MB records it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db.models import Sum
from django.urls import reverse
from django.utils.translation import gettext as _

from common.money import ZERO, rupees
from common.periods import Span, show_day
from contracts.models import BoqItem, Contract, RunningBill
from contracts.selectors.plans import summed
from contracts.selectors.quarters import BillByQuarter, Quarters, bills_by_quarter
from contracts.tabulations.layout import (
    Heading,
    Period,
    Row,
    Tabulation,
    brief,
    particulars_of,
    premium_label,
)

NUMERALS = [
    (100, "C"),
    (90, "XC"),
    (50, "L"),
    (40, "XL"),
    (10, "X"),
    (9, "IX"),
    (5, "V"),
    (4, "IV"),
    (1, "I"),
]


def table_3(contract: Contract, bill: RunningBill) -> Tabulation:
    quarters = Quarters(contract)
    (work,) = [one for one in bills_by_quarter(contract, quarters) if one.bill.pk == bill.pk]
    rows = _item_rows(bill, quarters)
    measured = summed(row.values for row in rows)
    steps, notes = [], []
    if any(work.left_out.values()):
        steps.append(
            Row([_("Less extra items, which are not adjusted")], {q: -v for q, v in work.left_out.items()})
        )
    if any(work.premium.values()):
        steps.append(Row([premium_label(contract.tender_percent)], work.premium))
        notes.append(_("The premium or discount is worked out on each day's measurements, to the paisa."))
    before = [Row([_("Total at the BOQ's rates")], measured), *steps] if steps else []
    return Tabulation(
        name=_("Table 3"),
        title=_("Table 3, %s") % bill,
        particulars=[*particulars_of(contract), (_("RA bill"), f"{bill.number}, {show_day(bill.date)}")],
        headings=[Heading(_("S. no.")), Heading(_("BOQ item no.")), Heading(_("Brief of BOQ item"), "text")],
        total_heading=_("Total bill amount (₹)"),
        periods_heading=_("Work since the previous bill, by the quarter of its measurement, in ₹"),
        periods=_periods(sorted(measured), quarters),
        rows=rows,
        totals=[*before, Row([_("Total, carried to Table 4")], work.value)],
        notes=notes,
    )


def table_4(contract: Contract) -> Tabulation:
    quarters = Quarters(contract)
    bills = bills_by_quarter(contract, quarters)
    rows = [
        Row(
            [n, f"{one.bill.number} ({show_day(one.bill.date)})"],
            one.value,
            url=reverse("contracts:table_3", args=[contract.pk, one.bill.pk]),
        )
        for n, one in enumerate(bills, 1)
    ]
    totals, notes = _from_work_to_r(contract, bills, quarters)
    if any(value for one in bills for value in one.premium.values()):
        notes.append(
            _("Values are at the agreement's rates (%s).") % premium_label(contract.tender_percent).lower()
        )
    if extras := sum((value for one in bills for value in one.left_out.values()), ZERO):
        notes.append(_("Extra items of %s are left out, since they are not adjusted.") % rupees(extras))
    return Tabulation(
        name=_("Table 4"),
        title=_("Table 4, value of work in each quarter"),
        particulars=particulars_of(contract),
        headings=[Heading(_("S. no.")), Heading(_("RA bill no."), "text")],
        total_heading=_("Total (₹)"),
        periods_heading=_("Work by the quarter of its measurement, in ₹"),
        periods=_periods(quarters.covering(q for row in totals for q in row.values), quarters),
        rows=rows,
        totals=totals,
        notes=notes,
        total_last=True,
        periods_that_fit=8,
    )


def _from_work_to_r(
    contract: Contract, bills: Sequence[BillByQuarter], quarters: Quarters
) -> tuple[list[Row], list[str]]:
    """Table 4's totals and their notes. A row is called R only if it is what the PA bill starts from."""
    rules, rule = contract.rules, contract.rules.r
    measured = Row([_("Quarter-wise total of the work measured")], summed(one.value for one in bills))
    grids = {rules.grid_of(kind) for kind in rules.kinds if not kind.by_quantity}
    if rule.basis == "gross_less_deductions":
        note = _(
            "These totals are not R. Under this clause R is each bill's gross amount, less profit and "
            "overheads, tender premium and reimbursables. The RA bills and the PA bill show it."
        )
        return [measured], [note]
    if grids - {"fortnight", "month", quarters.grid} or any(kind.taken_out_of_r for kind in rules.kinds):
        note = _("These totals are not R, which this clause works out otherwise. The PA bill shows it.")
        return [measured], [note]
    notes = (
        []
        if quarters.grid in grids
        else [_("This clause prices shorter periods, whose R adds up to the quarter's.")]
    )
    advances = {
        one.bill: net
        for one in bills
        if rule.secured_advance and (net := one.bill.advance_granted - one.bill.advance_recovered)
    }
    if rule.dated_by == "payment":
        values = [(one.bill.paid, sum(one.value.values(), advances.get(one.bill, ZERO))) for one in bills]
        paid = summed({quarters.of(day): value} for day, value in values if day)
        notes.append(
            _("Under this clause R goes by the date on which a bill was paid, not by its measurements.")
        )
        if unpaid := sum((value for day, value in values if not day), ZERO):
            notes.append(_("Bills for %s are not yet paid, and are in no quarter's R.") % rupees(unpaid))
        return [measured, Row([_("Bills paid in the quarter (R)")], paid)], notes
    advanced = summed({quarters.of(bill.date): net} for bill, net in advances.items())
    steps = [measured, Row([_("Secured advance, granted less recovered")], advanced)] if advanced else []
    return [*steps, Row([_("Quarter-wise total (R)")], summed([measured.values, advanced]))], notes


def _item_rows(bill: RunningBill, quarters: Quarters) -> list[Row]:
    values: dict[tuple[bool, int | None], dict[Span, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    days = bill.measurements.values_list("extra", "item", "measured_on").annotate(Sum("amount")).order_by()
    for extra, item, day, amount in days:
        values[extra, item][quarters.of(day)] += amount
    items = BoqItem.objects.filter(pk__in=bill.measurements.values("item"))
    names = [*items.values_list("pk", "number", "description"), (None, "", _("Lump sum"))]
    found = [
        (number, _("Extra item: %s") % brief(text) if extra else brief(text), values[extra, pk])
        for extra in (False, True)
        for pk, number, text in names
        if (extra, pk) in values
    ]
    return [Row([n, number, text], by_quarter) for n, (number, text, by_quarter) in enumerate(found, 1)]


def _periods(spans: Iterable[Span], quarters: Quarters) -> list[Period]:
    label = _("%(number)s quarter (%(months)s)")
    return [
        Period(span, (label % {"number": _roman(quarters.number(span)), "months": span.label}).strip(), span)
        for span in spans
    ]


def _roman(number: int) -> str:
    return next((letters + _roman(number - size) for size, letters in NUMERALS if number >= size), "")

"""Tables 3 and 4: the RA bills' work, by the quarter in which the MB records it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import Sum
from django.urls import reverse
from django.utils.translation import gettext as _

from common.money import ZERO, rupees
from common.periods import Span, show_day
from contracts.clauses.vocabulary import Clause
from contracts.models import BoqItem, Contract, Measurement, RunningBill
from contracts.record.priced import RaBill
from contracts.record.value import parts_of_r
from contracts.selectors.plans import summed
from contracts.selectors.quarters import Quarters, bills_by_quarter
from contracts.selectors.work import priced_bills, taken_out_of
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
    counted = summed([work.value, work.left_out, {q: -v for q, v in work.premium.items()}])
    if taken_back := {q: change for q, v in counted.items() if (change := v - measured.get(q, ZERO))}:
        steps.append(Row([_("Less taken back by later bills")], taken_back))
    if any(work.left_out.values()):
        steps.append(Row([left_out_label(contract.rules)], {q: -v for q, v in work.left_out.items()}))
    if any(work.premium.values()):
        steps.append(Row([premium_label(contract.tender_percent)], work.premium))
        notes.append(_("The premium or discount is worked out on each day's measurements, to the paisa."))
    if corrected := bill.measurements.exclude(counts_in=None).aggregate(all=Sum("amount"))["all"]:
        notes.append(
            _("This bill also takes back %s of earlier bills' work, which counts in those bills.")
            % rupees(-corrected)
        )
    before = [Row([_("Total at the BOQ's rates")], measured), *steps] if steps else []
    return Tabulation(
        name=_("Table 3"),
        title=_("Table 3, %s") % bill,
        particulars=[*particulars_of(contract), (_("RA bill"), f"{bill.number}, {show_day(bill.date)}")],
        headings=[
            Heading(_("S. no.")),
            Heading(_("Part and BOQ item no."), "text"),
            Heading(_("Brief of BOQ item"), "text"),
        ],
        total_heading=_("Total bill amount (₹)"),
        periods_heading=_("Work since the previous bill, by the quarter of its measurement, in ₹"),
        periods=_periods(sorted({*measured, *counted}), quarters),
        rows=rows,
        totals=[*before, Row([_("Total, carried to Table 4")], work.value)],
        notes=notes,
    )


def table_4(contract: Contract) -> Tabulation:
    bills = priced_bills(contract)
    urls = {bill.number: reverse("contracts:table_3", args=[contract.pk, pk]) for pk, bill in bills.items()}
    table = value_table(contract.rules, Quarters(contract), list(bills.values()), taken_out_of(contract))
    rows = [replace(row, url=urls[bill.number]) for row, bill in zip(table.rows, bills.values(), strict=True)]
    return replace(table, particulars=particulars_of(contract), rows=rows)


def value_table(
    clause: Clause,
    quarters: Quarters,
    bills: Sequence[RaBill],
    taken_out: Mapping[str, Decimal],
    through: date = date.max,
) -> Tabulation:
    """Table 4, of a contract or of a PA bill's case. It has the quarters that have ended by `through`."""

    def by_quarter(values: Iterable[tuple[date | None, Decimal]]) -> dict[Span, Decimal]:
        dated = ((quarters.of(day), value) for day, value in values if day)
        return summed({quarter: value} for quarter, value in dated if quarter.last <= through)

    rule, percent = clause.r, quarters.timeline.terms.tender_percent
    work = [[(w.date, w.amount) for w in bill.work if not w.is_left_out(rule)] for bill in bills]
    rows = [
        Row([n, f"{bill.number} ({show_day(bill.date)})"], by_quarter(days))
        for n, (bill, days) in enumerate(zip(bills, work, strict=True), 1)
    ]
    measured = Row([_("Quarter-wise total of the work measured")], summed(row.values for row in rows))
    parts = [
        (bill, part) for bill in bills for part in parts_of_r(bill, clause, quarters.timeline, taken_out)
    ]
    by_payment = rule.dated_by == "payment"
    r = by_quarter((bill.day_of(part.measured, rule), part.size) for bill, part in parts)
    totals, notes = _from_work_to_r(clause, quarters, measured, r)
    if by_payment and (unpaid := sum((part.size for bill, part in parts if not bill.paid), ZERO)):
        notes.append(_("Bills for %s are not yet paid, and are in no quarter's R.") % rupees(unpaid))
    if rule.with_gst:
        notes.append(_("Values are at the agreement's rates, with any GST that R includes."))
    elif any(bill.working and bill.working.premium for bill in bills):
        notes.append(_("Values are at the agreement's rates (%s).") % premium_label(percent).lower())
    for variation, said in ((False, _("Extra items of %s")), (True, _("Items added by variation, of %s,"))):
        left_out = (
            w for bill in bills for w in bill.work if w.is_left_out(rule) and w.variation == variation
        )
        if amount := sum(by_quarter((w.date, w.amount) for w in left_out).values()):
            notes.append(said % rupees(amount) + " " + _("are left out, since they are not adjusted."))
    return Tabulation(
        name=_("Table 4"),
        title=_("Table 4, value of work in each quarter"),
        particulars=[],
        headings=[Heading(_("S. no.")), Heading(_("RA bill no."), "text")],
        total_heading=_("Total (₹)"),
        periods_heading=_("Work by the quarter of its measurement, in ₹"),
        periods=_periods(quarters.covering(q for row in totals for q in row.values), quarters),
        rows=[row for row in rows if row.values or through == date.max],
        totals=totals,
        notes=notes,
        total_last=True,
        periods_that_fit=8,
    )


def _from_work_to_r(
    clause: Clause, quarters: Quarters, measured: Row, r: dict[Span, Decimal]
) -> tuple[list[Row], list[str]]:
    """Table 4's totals and their notes. A row is called R only if it is what the PA bill starts from."""
    rule, notes = clause.r, []
    grids = {clause.grid_of(kind) for kind in clause.kinds if not kind.by_quantity}
    if grids - {"fortnight", "month", quarters.grid}:
        return [measured], [
            _("These totals are not R, whose periods are not quarters. The PA bill shows it.")
        ]
    if quarters.grid not in grids:
        notes.append(_("This clause prices shorter periods, whose R adds up to the quarter's."))
    if rule.dated_by == "payment":
        notes.append(
            _("Under this clause R goes by the date on which a bill was paid, not by its measurements.")
        )
        return [measured, Row([_("Bills paid in the quarter (R)")], r)], notes
    if rule.dated_by == "bill":
        notes.append(_("Under this clause R goes by each bill's own date, not by its measurements."))
        return [measured, Row([_("Bills dated in the quarter (R)")], r)], notes
    steps = {
        _("Secured advance, granted less recovered"): rule.secured_advance,
        _("Less profit and overheads, and any stated deductions"): rule.basis != "measured",
        _("Less materials at their base prices"): any(kind.taken_out_of_r for kind in clause.kinds),
    }
    gap = {q: v for q, v in summed([r, {q: -v for q, v in measured.values.items()}]).items() if v}
    between = [measured, Row(["; ".join(label for label, used in steps.items() if used)], gap)] if gap else []
    return [*between, Row([_("Quarter-wise total (R)")], r)], notes


def left_out_label(clause: Clause) -> str:
    if clause.r.variations:
        return _("Less extra items, which are not adjusted")
    return _("Less extra items and variations, which are not adjusted")


def _item_rows(bill: RunningBill, quarters: Quarters) -> list[Row]:
    values: dict[tuple[bool, int | None], dict[Span, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    own = bill.measurements.filter(counts_in=None).exclude(kind=Measurement.Kind.EARLIER)
    days = own.values_list("extra", "item", "measured_on").annotate(Sum("amount")).order_by()
    for extra, item, day, amount in days:
        values[extra, item][quarters.of(day)] += amount
    items = BoqItem.objects.filter(pk__in=bill.measurements.values("item"))
    names: list[tuple[int | None, str, str]] = [
        # Each part of a BOQ may number its items from 1.
        (pk, ", ".join(filter(None, [brief(part), number])), text)
        for pk, part, number, text in items.values_list("pk", "part", "number", "description")
    ]
    names.append((None, "", _("Lump sum")))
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

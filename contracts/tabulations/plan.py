"""Tables 1 and 2: the work plan."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum
from django.urls import reverse
from django.utils.translation import gettext as _

from common.money import ZERO, grouped, rupees
from common.periods import Span, month_of, show_day, show_month
from contracts.models import PlanLine, WorkPlan
from contracts.selectors.plans import Planned, summed
from contracts.selectors.quarters import Quarters
from contracts.tabulations.layout import (
    Heading,
    Period,
    Row,
    Tabulation,
    brief,
    particulars_of,
    premium_label,
)


def table_1(plan: WorkPlan, one: Planned, quarters: Quarters) -> Tabulation:
    activity = one.activity
    spans = {month: month_of(month) for month in one.period.months()}
    rows = [
        Row(
            [n, line.number, brief(line.description), line.quantity, line.unit, line.rate],
            {spans[month]: value for month, value in line.values.items()},
            line.amount,
        )
        for n, line in enumerate(one.lines, 1)
    ]
    totals = [Row([_("Monthly distribution")], _by_span(one.values))]
    notes = []
    if one.percent:
        premium = {month: value - one.at_boq_rates.get(month, ZERO) for month, value in one.values.items()}
        totals = [
            Row([_("Total at the BOQ's rates")], _by_span(one.at_boq_rates)),
            Row([premium_label(one.percent)], _by_span(premium)),
            Row([_("Monthly distribution, at the agreement's rates")], _by_span(one.values)),
        ]
        notes.append(_("The premium or discount is worked out on each month's total, to the paisa."))
    if one.amount != one.spread:
        left = Row([_("Left to plan")], {}, one.amount - one.spread)
        totals = [Row([_("Amount of the items")], {}, one.amount), left, *totals]
    return Tabulation(
        name=_("Table 1, activity %s") % activity.number,
        title=_("Table 1, activity %s") % activity.number,
        particulars=[
            *particulars_of(plan.contract),
            (_("Activity, serial no. and physical parameters"), f"{activity.number}. {_named(one)}"),
            (_("Execution period for the activity"), one.period.label),
            _version(plan),
        ],
        headings=[
            Heading(_("S. no.")),
            Heading(_("BOQ item no.")),
            Heading(_("Brief of BOQ item"), "text"),
            Heading(_("Quantity required for this activity"), "number", names_row=False),
            Heading(_("Unit"), names_row=False),
            Heading(_("Rate as per BOQ or sanctioned variation (₹)"), "money", names_row=False),
        ],
        total_heading=_("Amount, quantity × rate (₹)"),
        periods_heading=_("Planned execution of work in month, in ₹"),
        periods=_months(one.period, quarters),
        rows=rows,
        totals=totals,
        notes=notes,
        quarterly=True,
    )


class PlanRow(NamedTuple):
    number: int
    name: str
    period: Span
    values: Mapping[date, Decimal]  # By month.


def table_2(plan: WorkPlan, activities: Sequence[Planned], quarters: Quarters) -> Tabulation:
    table = plan_table(
        [PlanRow(one.activity.number, _named(one), one.period, one.values) for one in activities], quarters
    )
    urls = [reverse("contracts:table_1", args=[plan.contract_id, one.activity.pk]) for one in activities]
    return replace(
        table,
        particulars=[*particulars_of(plan.contract), _version(plan)],
        rows=[replace(row, url=url) for row, url in zip(table.rows, urls, strict=True)],
        notes=_on_rates(plan, activities, table.totals[-1].total),
    )


def plan_table(activities: Sequence[PlanRow], quarters: Quarters) -> Tabulation:
    """Table 2, of a plan or of a PA bill."""
    rows = [
        Row([one.number, one.name, one.period.label, len(one.period.months())], _by_span(one.values))
        for one in activities
    ]
    total = Row([_("Monthly distribution")], summed(row.values for row in rows))
    ends = [end for one in activities for end in one.period]
    return Tabulation(
        name=_("Table 2"),
        title=_("Table 2, summary of the work plan"),
        particulars=[],
        headings=[
            Heading(_("S. no. of activity")),
            Heading(_("Name of activity and physical parameters"), "text"),
            Heading(_("Period of activity"), names_row=False),
            Heading(_("Total months"), "number", names_row=False),
        ],
        total_heading=_("Amount for the activity (₹)"),
        periods_heading=_("Planned execution of work in month, in ₹"),
        periods=_months(Span(min(ends), max(ends)), quarters) if ends else [],
        rows=rows,
        totals=[total],
        quarterly=True,
    )


def _on_rates(plan: WorkPlan, activities: Sequence[Planned], total: Decimal) -> list[str]:
    if not (activities and activities[0].percent):
        left_out = plan.contract.tender_percent and plan.contract.rules.r.basis != "measured"
        text = _("Values are at the BOQ's rates: this clause leaves the tender premium or discount out of R.")
        return [text] if left_out else []
    if plan.agreed_on:
        at_boq_rates = (
            PlanLine.objects.filter(activity__plan=plan).aggregate(all=Sum("amount"))["all"] or ZERO
        )
    else:
        at_boq_rates = sum((one.spread for one in activities), ZERO)
    percent = activities[0].percent
    text = (
        _("Values are at the agreement's rates, as R is: %(boq)s at the BOQ's rates, less the tender "
          "discount of %(percent)s%% (%(premium)s), makes %(total)s.")
        if percent < 0
        else _("Values are at the agreement's rates, as R is: %(boq)s at the BOQ's rates, with the tender "
               "premium of %(percent)s%% (%(premium)s), makes %(total)s.")
    )  # fmt: skip
    figures = {"boq": at_boq_rates, "premium": abs(total - at_boq_rates), "total": total}
    return [text % {"percent": grouped(abs(percent)), **{key: rupees(v) for key, v in figures.items()}}]


def _version(plan: WorkPlan) -> tuple[str, str]:
    standing = _("agreed on %s") % show_day(plan.agreed_on) if plan.agreed_on else _("draft, for agreement")
    return _("Version of the work plan"), f"{plan.number}, {standing}"


def _named(one: Planned) -> str:
    return one.activity.name + (f" ({one.activity.parameters})" if one.activity.parameters else "")


def _months(span: Span, quarters: Quarters) -> list[Period]:
    return [Period(month_of(month), show_month(month), quarters.of(month)) for month in span.months()]


def _by_span(values: Mapping[date, Decimal]) -> dict[Span, Decimal]:
    return {month_of(month): value for month, value in values.items()}

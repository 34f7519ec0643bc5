"""A work plan's figures: at the BOQ's rates in Table 1, and at the agreement's, as R is, in Table 2."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from django.db.models import QuerySet, Sum

from common.money import ZERO, round_half_up, rounded_product
from common.periods import Span, month_end
from contracts.models import Activity, BoqItem, Contract, PlanLine, PlannedValue, WorkPlan
from contracts.record.stated import Percentages

Key = TypeVar("Key")


@dataclass
class Planned:
    """An activity with its figures."""

    activity: Activity
    lines: list[PlanLine]
    percent: Decimal
    agreed: dict[date, Decimal] | None

    @cached_property
    def at_boq_rates(self) -> dict[date, Decimal]:
        return summed(line.values for line in self.lines)

    @cached_property
    def values(self) -> dict[date, Decimal]:
        """By month, with the tender premium or discount."""
        if self.agreed is not None:
            return self.agreed
        months = self.at_boq_rates.items()
        return {month: value + round_half_up(value * self.percent / 100) for month, value in months}

    @property
    def amount(self) -> Decimal:
        """Of its items, at the BOQ's rates."""
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def spread(self) -> Decimal:
        """How much of that amount is in some month."""
        return sum(self.at_boq_rates.values(), ZERO)

    @property
    def period(self) -> Span:
        ends = [end for end in (self.activity.first_month, self.activity.last_month) if end]
        months = ends or list(self.values)
        return Span(min(months), month_end(max(months)))


def summed(rows: Iterable[Mapping[Key, Decimal]]) -> dict[Key, Decimal]:
    sums: dict[Key, Decimal] = {}
    for row in rows:
        for key, value in row.items():
            sums[key] = sums.get(key, ZERO) + value
    return sums


def agreed_values(contracts: Collection[Contract]) -> dict[int, dict[date, Decimal]]:
    """By contract's id, the agreed plan's value for each month, at the agreement's rates as R is."""
    agreed = WorkPlan.objects.filter(contract__in=contracts).exclude(agreed_on=None).order_by("number")
    by_id, plans = (
        {contract.pk: contract for contract in contracts},
        {plan.contract_id: plan for plan in agreed},
    )
    for pk, plan in plans.items():
        plan.contract = by_id[pk]
    latest = {pk: plan.pk for pk, plan in plans.items() if plan.tender_percent == percent_in_r(plan.contract)}
    rows = (
        PlannedValue.objects.filter(activity__plan__in=list(latest.values()))
        .values_list("activity__plan__contract", "month")
        .annotate(Sum("value"))
        .order_by("month")
    )
    found: dict[int, dict[date, Decimal]] = defaultdict(dict)
    for contract, month, value in rows:
        found[contract][month] = value
    for pk in plans.keys() - latest.keys():
        found[pk] = dict(sorted(summed(one.values for one in planned(plans[pk])).items()))
    return found


def agreed_plan(contract: Contract) -> WorkPlan | None:
    return contract.plans.exclude(agreed_on=None).last()


def agreed_activities(contract: Contract) -> list[tuple[Activity, dict[date, Decimal]]]:
    """The rows of the agreed Table 2, whose monthly totals are `agreed_values`. Empty if none is agreed."""
    plan = agreed_plan(contract)
    return [(one.activity, one.values) for one in planned(plan, with_lines=False)] if plan else []


def planned(plan: WorkPlan, only: Activity | None = None, *, with_lines: bool = True) -> list[Planned]:
    """A draft's lines follow today's BOQ, and always come; an agreed plan's are as they were agreed.

    Both are at the contract's tender percentage as it now stands, as R is. Otherwise a premium that was
    corrected after the plan was agreed would make a shortfall that is not there.
    """
    percent = percent_in_r(plan.contract)
    moved = percent != plan.tender_percent
    activities = plan.activities.filter(pk=only.pk) if only else plan.activities.all()
    lines: dict[int, list[PlanLine]] = defaultdict(list)
    values: dict[int, dict[date, Decimal]] = defaultdict(dict)
    stored = PlanLine.objects.filter(activity__in=activities)
    if not plan.agreed_on:
        for line in stored.select_related("item"):
            lines[line.activity_id].append(follow_item(line))
    else:
        for line in stored if with_lines or moved else []:
            lines[line.activity_id].append(line)
        for cell in PlannedValue.objects.filter(activity__in=activities).order_by("month"):
            values[cell.activity_id][cell.month] = cell.value

    def agreed(pk: int) -> dict[date, Decimal] | None:
        if not plan.agreed_on or (moved and lines[pk]):
            return None
        over = 100 + plan.tender_percent  # A case file's plan has values alone.
        return {
            month: rounded_product(value, 100 + percent, over=over) for month, value in values[pk].items()
        }

    return [Planned(activity, lines[activity.pk], percent, agreed(activity.pk)) for activity in activities]


def percent_in_r(contract: Contract) -> Decimal:
    """A clause that starts from the gross bill leaves the tender premium out of R."""
    return Percentages.of(contract).in_r(contract.rules)


def plannable_items(contract: Contract) -> QuerySet[BoqItem]:
    """Extra items are at current rates, and are no part of the plan."""
    return contract.items.exclude(kind=BoqItem.Kind.EXTRA)


def follow_item(line: PlanLine) -> PlanLine:
    """Bring a line up to its BOQ item, without saving."""
    if item := line.item:
        line.part, line.number, line.description = item.part, item.number, item.description
        line.unit, line.rate, line.amount = item.unit, item.rate, amount_of(item, line.quantity)
    return line


def amount_of(item: BoqItem, quantity: Decimal) -> Decimal:
    """Quantity × rate; or a share of the BOQ's own amount, where that is not its quantity × rate."""
    if quantity == item.quantity:
        return item.amount
    if not item.quantity or item.amount == round_half_up(item.quantity * item.rate):
        return round_half_up(quantity * item.rate)
    return round_half_up(Fraction(item.amount) * Fraction(quantity) / Fraction(item.quantity))


def plannable_period(contract: Contract) -> Span:
    """Whole months, from the start to the end of the last extension."""
    end = max([contract.completion, *(extension.until for extension in contract.extensions.all())])
    return Span(contract.start.replace(day=1), month_end(end))


def quantities_elsewhere(activity: Activity) -> dict[int, Decimal]:
    """By item's id, what the plan's other activities have taken."""
    lines = PlanLine.objects.filter(activity__plan=activity.plan_id).exclude(activity=activity)
    return dict(lines.values_list("item").annotate(Sum("quantity")).order_by())

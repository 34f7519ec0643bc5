"""Say outright what lines and stored figures meant under format 1.

Format 1 kept a rate until it was changed, took a higher rate as a rise on all earlier work, and stored derived
materials and deductions as if they were typed. `contracts.services.upgrading` finishes the job.
"""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import migrations
from django.db.models import Sum

ZERO = Decimal(0)
DEDUCTIONS = ("gross", "cpoh", "premium", "reimbursables")
PERCENTAGES = ("tender_percent", "cpoh_percent", "gst_percent", "seigniorage_percent")


def rounded(value: Decimal, unit: str = "0.01") -> Decimal:
    return value.quantize(Decimal(unit), ROUND_HALF_UP)


def convert(apps: Any, editor: Any) -> None:
    for contract in apps.get_model("contracts", "Contract").objects.select_related("clause").iterator():
        rule = json.loads(contract.clause.definition).get("r", {})
        bills = list(
            apps.get_model("contracts", "RunningBill")
            .objects.filter(contract=contract.pk)
            .order_by("-opening", "date", "id")
        )
        if not bills:
            continue
        before = json.loads(json.dumps(as_priced(apps, contract, rule, bills), cls=DjangoJSONEncoder))
        apps.get_model("contracts", "Recalculation").objects.create(contract_id=contract.pk, before=before)
        positions: dict[int, Position] = defaultdict(Position)
        lump_sums = LumpSums(contract, rule)
        for bill in bills:
            lines = list(bill.lines.select_related("item").order_by("id"))
            lines.sort(key=lambda line: (line.measured_on, line.rate is not None, -(line.rate or 0)))
            lump_sums.convert(bill, lines)
            for line in (line for line in lines if line.item):
                for row in positions[line.item_id].restated(bill, line):
                    row.save()
            if lines:
                state_figures(apps, bill, rule)
                bill.from_lines = True
                bill.save()
    if editor.connection.vendor == "postgresql":
        editor.connection.check_constraints()  # A restore goes on to later migrations in this transaction.


def as_priced(apps: Any, contract: Any, rule: dict[str, Any], bills: list[Any]) -> dict[str, Any]:
    """What format 1 gave the engine."""
    percent = contract.tender_percent if rule.get("basis", "measured") == "measured" else ZERO
    heading = ("number", "date", "paid", "advance_granted", "advance_recovered", "first_day", "last_day")
    ra_bills = []
    for bill in bills:
        days = (
            bill.measurements.values_list("measured_on", "executed_on", "extra")
            .annotate(Sum("amount"))
            .order_by()
        )
        work = [
            {
                "date": day,
                "executed": executed,
                "extra": extra,
                "amount": amount + (ZERO if extra or bill.opening else rounded(amount * percent / 100)),
            }
            for day, executed, extra, amount in sorted(
                days, key=lambda row: (row[0], row[1] or date.max, row[2])
            )
        ]
        materials = [
            {
                "date": use.used_on,
                "executed": use.executed_on,
                "component": use.component.name,
                "quantity": use.quantity,
                "issued_by_department": use.issued_by_department,
            }
            for use in bill.materials.select_related("component").order_by("used_on", "component__name", "id")
        ]
        ra_bills.append(
            {name: getattr(bill, name) for name in (*heading, *DEDUCTIONS)}
            | {"work": work, "materials": materials}
        )
    plan = contract.plans.exclude(agreed_on=None).order_by("number").last()
    planned = (
        apps.get_model("contracts", "PlannedValue").objects.filter(activity__plan=plan.pk) if plan else None
    )
    clearances = defaultdict(list)
    for one in (
        apps.get_model("contracts", "Clearance")
        .objects.filter(component__contract=contract.pk)
        .order_by("period", "id")
    ):
        clearances[one.component.name].append(
            {"period": one.period, "outcome": one.outcome, "quantity": one.quantity}
        )
    months = planned.values_list("month").annotate(Sum("value")).order_by("month") if planned else []
    return {
        "ra_bills": ra_bills,
        "plan": {f"{month:%Y-%m}": value for month, value in months} or None,
        "clearances": clearances,
        "percentages": {name: getattr(contract, name) for name in PERCENTAGES},
    }


@dataclass
class Layer:
    bill: Any
    measured_on: date
    quantity: Decimal
    rate: Decimal


@dataclass
class Position:
    """An item, as format 1 followed it."""

    quantity: Decimal = ZERO
    last_rate: Decimal | None = None
    layers: list[Layer] = field(default_factory=list)

    def restated(self, bill: Any, line: Any) -> list[Any]:
        """The line, and any more that its meaning needs."""
        up_to_date, item = bill.basis == "up_to_date", line.item
        rate = next(rate for rate in (line.rate, self.last_rate, item.rate) if rate is not None)
        change = ZERO if line.quantity is None else line.quantity - (self.quantity if up_to_date else ZERO)
        self.quantity += change
        named = self.take_back(bill, line, -change) if change < 0 <= item.quantity else []
        balances = self.change_rate(line, up_to_date or not change)
        if change > 0 or (change and item.quantity < 0):
            self.layers.append(Layer(bill, line.measured_on, change, rate))
            self.last_rate = rate
        if up_to_date:
            return [*self.whole_position(line, rate), *named]
        if change > 0 and line.rate is None and rate != item.rate:
            line.rate = rate
        if item.quantity < 0 or item.rate < 0:
            return [line]
        # The line itself becomes the first of these, where it says nothing else.
        parts = named or ([] if change else balances)
        if parts:
            parts[0].pk, parts[0].amount = line.pk, line.amount if len(parts) == 1 else None
            return [*named, *balances]
        line.quantity = line.quantity or ZERO
        return [line, *balances]

    def take_back(self, bill: Any, line: Any, quantity: Decimal) -> list[Any]:
        """A correction dated on earlier work took that work back. Now it names that work's bill."""
        latest = [layer for layer in reversed(self.layers) if layer.quantity > 0]
        order = sorted(latest, key=lambda n: (n.measured_on <= line.measured_on, n.measured_on), reverse=True)
        taken: dict[Any, Decimal] = defaultdict(Decimal)
        in_turn = True
        for layer, last in zip(order, latest, strict=True):
            if (size := min(quantity, layer.quantity)) > 0:
                layer.quantity, quantity = layer.quantity - size, quantity - size
                taken[layer.bill] += size
                in_turn &= layer.bill == last.bill
        if in_turn or bill in taken:
            return []
        return [like(line, quantity=-size, corrects_id=earlier.pk) for earlier, size in taken.items()]

    def change_rate(self, line: Any, may_fall: bool) -> list[Any]:
        changed: dict[Decimal, Decimal] = defaultdict(Decimal)
        for layer in self.layers if line.rate is not None else []:
            if layer.quantity and (layer.rate < line.rate or (layer.rate > line.rate and may_fall)):
                changed[layer.rate] += layer.quantity
                layer.rate = self.last_rate = line.rate
        return [
            like(line, quantity=size, rate=line.rate - was, balance=True) for was, size in changed.items()
        ]

    def whole_position(self, line: Any, rate: Decimal) -> list[Any]:
        tiers: dict[Decimal, Decimal] = defaultdict(Decimal)
        for layer in (layer for layer in self.layers if layer.quantity):
            tiers[layer.rate] += layer.quantity
        (rate, line.quantity), *others = sorted(tiers.items(), reverse=True) or [(rate, ZERO)]
        line.rate = None if line.rate is None and rate == line.item.rate else rate
        if line.amount is not None:
            line.amount -= sum(rounded(other * size) for other, size in others)
        return [line, *(like(line, quantity=size, rate=other) for other, size in others)]


def like(line: Any, **values: Any) -> Any:
    """Not by `copy`, which would make it of today's model, with columns that later migrations add."""
    fields = {field.attname: getattr(line, field.attname) for field in line._meta.concrete_fields}
    return type(line)(**fields | {"id": None, "rate": None, "amount": None} | values)


class LumpSums:
    """Format 1 took earlier work out of a bill of items by a lump sum of nil up to date."""

    def __init__(self, contract: Any, rule: dict[str, Any]) -> None:
        by_gross = rule.get("basis", "measured") != "measured"
        self.factor = (
            (100 + contract.cpoh_percent) / 100 if by_gross else 100 / (100 + contract.tender_percent)
        )
        self.amounts = {False: ZERO, True: ZERO}  # By whether they are of extra items.
        self.differences = {False: ZERO, True: ZERO}
        self.sources: list[Any] = []  # The bills that the amounts come from.

    def convert(self, bill: Any, lines: list[Any]) -> None:
        for entry in [] if lines else bill.measurements.filter(item=None):
            self.amounts[entry.extra] += rounded(entry.amount * self.factor) if bill.opening else entry.amount
            self.sources.append(bill)
        up_to_date, lump_sums = bill.basis == "up_to_date", [line for line in lines if not line.item]
        of_items = up_to_date and len(lump_sums) < len(lines)
        # The clerk was asked about whatever had been entered first, and said that it was other work.
        asked = [source for source in self.sources if source.pk < bill.pk]
        if of_items and not lump_sums and asked and any(self.amounts.values()):
            bill.covers = "nothing" if any(source.opening for source in asked) else "opening"
        for line in lump_sums:
            amount, there = line.amount or ZERO, self.amounts[line.extra]
            covers = of_items and there > 0 and (not amount or (bill.file_id and abs(amount) * 2 < there))
            if covers:
                bill.covers, self.amounts[line.extra], there = "all", ZERO, ZERO
            goes_on = up_to_date and self.differences[line.extra] and not there
            if covers and not amount and not goes_on:
                line.delete()
            elif covers or goes_on or amount + (ZERO if up_to_date else there) < 0:
                line.difference = True
                line.save()
                self.differences[line.extra] = amount + (ZERO if up_to_date else self.differences[line.extra])
            else:
                self.amounts[line.extra] = amount + (ZERO if up_to_date else there)
                self.sources = [source for source in self.sources if not (up_to_date and source.opening)] + [
                    bill
                ]


def state_figures(apps: Any, bill: Any, rule: dict[str, Any]) -> None:
    """Each is stale until the upgrade finds that the lines give the same."""
    model = apps.get_model("contracts", "StatedFigure")
    figures = [model(what=what, value=getattr(bill, what)) for what in DEDUCTIONS if bill.gross is not None]
    proposed: dict[int, dict[object, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    fields = ("item__consumptions__component", "item__consumptions__coefficient", "quantity", "extra")
    days = set()
    for day, done, component, each, quantity, extra in bill.measurements.values_list(
        "measured_on", "executed_on", *fields
    ):
        days.add(day)
        if component and (rule.get("extra_items") or not extra):
            proposed[component][day, done if done != day else None] += quantity * each
    uses = defaultdict(list)
    for use in bill.materials.order_by("id"):
        uses[use.component_id].append(use)
    for component, rows in uses.items():
        proposal = {
            dates: size for dates, exact in proposed[component].items() if (size := rounded(exact, "0.001"))
        }
        stored = {
            (use.used_on, use.executed_on): use.quantity for use in rows if not use.issued_by_department
        }
        as_proposed = stored == proposal and len(stored) == len(rows)
        # The page filled in the date of measurement, so that is no date of its own.
        undated = len(rows) == 1 and days == {rows[0].used_on} and (as_proposed or not rows[0].executed_on)
        figures += (
            model(
                component_id=component,
                value=use.quantity,
                used_on=None if undated else use.used_on,
                executed_on=None if undated else use.executed_on,
                issued_by_department=use.issued_by_department,
                derived=use.quantity if as_proposed else None,
            )
            for use in rows
        )
    for figure in figures:
        figure.bill_id, figure.own, figure.confirmed = bill.pk, True, False
    model.objects.bulk_create(figures)


class Migration(migrations.Migration):
    dependencies = [("contracts", "0002_stated_record")]
    operations = [migrations.RunPython(convert)]

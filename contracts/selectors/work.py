"""What counts in each RA bill, for the tables and for PA bills.

Where `derive` has had anything to do for a bill, this reads its result from the bill's `worked`. Any other
bill is priced as its own measurements and materials state it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Sum

from common.money import ZERO
from contracts.models import Contract, MaterialUse, Measurement, RunningBill
from contracts.record.priced import DEDUCTIONS, HEADING, RaBill, given, priced_data
from contracts.record.priced import DayOfWork as DayOfWork
from contracts.record.stated import Percentages, place

Data = dict[str, Any]
BILL_FIELDS = ("pk", "contract_id", "premium_included", "worked", *HEADING, *DEDUCTIONS)
DAY_FIELDS = ("measured_on", "executed_on", "extra", "variation")


def priced_bills(contract: Contract) -> dict[int, RaBill]:
    """By id, in order, as the engine prices them."""
    return {pk: RaBill.model_validate(data) for pk, data in priced_data_of([contract])[contract.pk].items()}


def priced_data_of(contracts: Collection[Contract]) -> dict[int, dict[int, Data]]:
    """Each contract's `ra_bills` for a case, by id, in a fixed number of queries."""
    rows, rules = _rows(contracts), {contract.pk: contract.rules.r for contract in contracts}
    stated = _stated(contracts, [row for row in rows if not row["worked"]])
    found: dict[int, dict[int, Data]] = defaultdict(dict)
    for row in rows:
        pk, contract, worked = row["pk"], row["contract_id"], row["worked"]
        data = (
            priced_data(rules[contract], row, _cached_days(worked), worked["rest"]) if worked else stated[pk]
        )
        found[contract][pk] = data
    return found


def as_stated(contracts: Collection[Contract], bills: Iterable[RunningBill]) -> dict[int, Data]:
    """Bills that have no lines, before anything is taken back from them."""
    return _stated(contracts, [{name: getattr(bill, name) for name in BILL_FIELDS} for bill in bills])


def work_by_bill(contracts: Collection[Contract]) -> dict[int, list[DayOfWork]]:
    """By RA bill's id."""
    rows = _rows(contracts)
    found = _stated_days(contracts, [row for row in rows if not row["worked"]])
    found.update({row["pk"]: _cached_days(row["worked"]) for row in rows if row["worked"]})
    return found


def days_of(contract: Contract, measurements: Iterable[Any]) -> list[DayOfWork]:
    """From measurements (stored or not), or rows of their fields."""
    sums: dict[tuple[Any, ...], Decimal] = defaultdict(Decimal)
    for entry in measurements:
        sums[tuple(getattr(entry, name, False) for name in DAY_FIELDS)] += entry.amount
    return sorted((_day(contract, key, amount) for key, amount in sums.items()), key=lambda day: day.order)


def totals_by_bill(bills: Collection[RunningBill]) -> dict[int, Decimal]:
    """Each bill's own total, with the corrections that it makes."""
    rows = Measurement.objects.filter(bill__in=bills).values_list("bill").annotate(Sum("amount")).order_by()
    return defaultdict(Decimal, rows)


def taken_out_of(contract: Contract) -> dict[str, Decimal]:
    """The base price of each material that the clause takes out of R."""
    kinds = [kind.key for kind in contract.rules.kinds if kind.taken_out_of_r]
    rows = contract.components.filter(kind__in=kinds).values_list("name", "base_price") if kinds else []
    return {name: price or ZERO for name, price in rows}


def _rows(contracts: Collection[Contract]) -> list[Data]:
    rows = RunningBill.objects.filter(contract__in=contracts).order_by().values(*BILL_FIELDS)
    return sorted(rows, key=lambda row: place(row["opening"], row["date"], row["number"]))


def _cached_days(worked: Mapping[str, Any]) -> list[DayOfWork]:
    day = date.fromisoformat
    return [
        DayOfWork(
            day(measured), executed and day(executed), extra, Decimal(amount), Decimal(premium), variation
        )
        for measured, executed, extra, amount, premium, variation in worked["days"]
    ]


def _stated(contracts: Collection[Contract], rows: list[Data]) -> dict[int, Data]:
    days, materials = _stated_days(contracts, rows), _stated_materials(rows)
    rules, found = {contract.pk: contract.rules.r for contract in contracts}, {}
    for row in rows:
        rest = given({"materials": materials[row["pk"]], **{name: row[name] for name in DEDUCTIONS}})
        rest |= {} if row["gross"] is None else {"gross": row["gross"]}
        found[row["pk"]] = priced_data(rules[row["contract_id"]], row, days[row["pk"]], rest)
    return found


def _stated_days(contracts: Collection[Contract], rows: list[Data]) -> dict[int, list[DayOfWork]]:
    by_id = {contract.pk: contract for contract in contracts}
    # None where the work is at the agreement's rates already.
    owners = {
        r["pk"]: None if r["opening"] or r["premium_included"] else by_id[r["contract_id"]] for r in rows
    }
    sums = Measurement.objects.filter(bill__in=list(owners)).values_list("bill", *DAY_FIELDS)
    found: dict[int, list[DayOfWork]] = defaultdict(list)
    for bill, *key, amount in sums.annotate(Sum("amount")).order_by():
        found[bill].append(_day(owners[bill], key, amount))
    for days in found.values():
        days.sort(key=lambda day: day.order)
    return found


def _stated_materials(rows: list[Data]) -> dict[int, list[Data]]:
    keys = ("bill", "used_on", "component__name", "executed_on", "issued_by_department")
    uses = MaterialUse.objects.filter(bill__in=[row["pk"] for row in rows]).values_list(*keys)
    found: dict[int, list[Data]] = defaultdict(list)
    for bill, day, name, executed, issued, quantity in uses.annotate(Sum("quantity")).order_by(*keys[1:]):
        optional = given({"executed": executed, "issued_by_department": issued})
        found[bill].append({"date": day, "component": name, "quantity": quantity} | optional)
    return found


def _day(contract: Contract | None, key: Iterable[Any], amount: Decimal) -> DayOfWork:
    measured_on, executed_on, extra, variation = key
    premium = Percentages.of(contract).premium_on(contract.rules, amount, extra) if contract else ZERO
    return DayOfWork(measured_on, executed_on, extra, amount, premium, variation)

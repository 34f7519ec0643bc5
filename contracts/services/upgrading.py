"""The last step of an upgrade that changes how work is derived.

A migration converts what was stated, and notes each contract in a Recalculation. Deriving the work needs
today's code and models, which a migration cannot use, so that is done here once all migrations have run.
"""

import json
from decimal import Decimal
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import F, Sum

from accounts.audit import key_of
from accounts.models import AuditEntry
from common.money import ZERO, round_half_up
from contracts.models import Clearance, Contract, ContractState, Recalculation, StatedFigure
from contracts.record import derive
from contracts.selectors.clearances import on_record
from contracts.selectors.plans import agreed_values
from contracts.selectors.record import record_of
from contracts.selectors.terms import PERCENTAGES
from contracts.selectors.work import priced_data_of
from contracts.services.working_out import work_out

KILOGRAM = Decimal("0.001")  # The release rounded each proposed quantity to this.


def finish_after_migrating(**_: Any) -> None:
    if Recalculation._meta.db_table not in connection.introspection.table_names():
        return
    if waiting := list(Recalculation.objects.filter(after__isnull=True).values_list("contract", flat=True)):
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            for pk in waiting:
                _finish(Contract.objects.select_related("clause").get(pk=pk))


@transaction.atomic
def _finish(contract: Contract) -> None:
    _drop_figures_that_the_lines_give(contract)
    derived = work_out(contract, by=None, lenient=True, afresh=True)
    _limit_clearances(contract)
    clearances: dict[str, list[object]] = {}
    for one in Clearance.objects.filter(component__contract=contract).exclude(on_record=0):
        decision = {"period": one.period, "outcome": one.outcome, "quantity": one.covers}
        clearances.setdefault(one.component.name, []).append(decision)
    plan = agreed_values([contract]).get(contract.pk)
    after = {
        "ra_bills": list(priced_data_of([contract])[contract.pk].values()),
        "plan": {f"{month:%Y-%m}": value for month, value in plan.items()} if plan else None,
        "clearances": clearances,
        "percentages": {name: getattr(contract, name) for name in PERCENTAGES},
        "opening_mark": derived.opening_mark,
    }
    Recalculation.objects.filter(contract=contract).update(
        after=json.loads(json.dumps(after, cls=DjangoJSONEncoder))
    )
    ContractState.objects.filter(contract=contract).update(inputs=F("inputs") + 1)


def _limit_clearances(contract: Contract) -> None:
    """A decision on "all the rest" covers the RA bills that the audit trail shows were entered before it."""
    entries = AuditEntry.objects.filter(part_of=key_of(contract), action="created")
    entered, bills = dict(entries.values_list("record", "pk")), list(contract.running_bills.all())
    for one in Clearance.objects.filter(component__contract=contract, quantity=None, on_record=None):
        if decided := entered.get(key_of(one)):  # Otherwise it came in a case file, and has no limit.
            later = {bill.pk for bill in bills if entered.get(key_of(bill), 0) > decided}
            others = (
                one.component.clearances.filter(period=one.period).aggregate(all=Sum("quantity"))["all"] or 0
            )
            size = on_record(contract, one.component, one.period, without=later) - others
            Clearance.objects.filter(pk=one.pk).update(on_record=round_half_up(max(size, ZERO), 6))


def _drop_figures_that_the_lines_give(contract: Contract) -> None:
    """The migration made every stored figure a stated one. `derived` is set on those that nobody typed."""
    figures = list(StatedFigure.objects.filter(bill__contract=contract).select_related("bill", "component"))
    if not figures:
        return
    bills, same = derive(record_of(contract)).bills, []
    for bill in {figure.bill for figure in figures}:
        for one in bills[bill.number].figures.compared:
            rows = [
                f
                for f in figures
                if f.bill == bill and (f.component and f.component.name, f.what) == (one.component, one.what)
            ]
            slack = KILOGRAM * len(rows) / 2 if one.component else 0
            proposed = not one.component or all(row.derived is not None for row in rows)
            if proposed and one.derived is not None and abs(one.stated - one.derived) <= slack:
                same += rows
    for start in range(0, len(same), 500):
        StatedFigure.objects.filter(pk__in=[row.pk for row in same[start : start + 500]]).delete()

"""What can be downloaded or signed: one table, or a whole plan. Addresses name it by kind and record."""

from dataclasses import dataclass

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from contracts.models import Activity, Contract
from contracts.selectors.plans import planned
from contracts.selectors.quarters import Quarters
from contracts.tabulations.layout import Tabulation
from contracts.tabulations.plan import table_1, table_2
from contracts.tabulations.work import table_3, table_4

# A PDF takes about a millisecond a cell, and a page should not wait for more than a couple of seconds.
CELLS_IN_A_REQUEST = 1_500


@dataclass(frozen=True)
class Subject:
    contract: Contract
    kind: str
    record: int
    title: str
    tables: list[Tabulation]
    in_a_bill: bool = False  # Annexed, so that the officers' digital signatures cover it.

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.record}"

    @property
    def file_stem(self) -> str:
        return f"{self.title} - {self.contract.agreement_number}"

    @property
    def is_long(self) -> bool:
        return sum(table.size for table in self.tables) > CELLS_IN_A_REQUEST

    @property
    def page_url(self) -> str:
        if self.kind == "table-4":
            return reverse("contracts:table_4", args=[self.contract.pk])
        name = {"table-1": "table_1", "table-3": "table_3"}.get(self.kind, "plan_version")
        return reverse(f"contracts:{name}", args=[self.contract.pk, self.record])


def subject_or_404(contract: Contract, kind: str, record: int) -> Subject:
    if kind == "table-1":
        activity = activity_or_404(contract, record)
        tables = [table_1(activity.plan, one, Quarters(contract)) for one in planned(activity.plan, activity)]
    elif kind in ("table-2", "plan"):
        plan, quarters = get_object_or_404(contract.plans, pk=record), Quarters(contract)
        activities = planned(plan, with_lines=kind == "plan")
        tables = [table_2(plan, activities, quarters)]
        if kind == "plan":
            tables += [table_1(plan, one, quarters) for one in activities]
            return Subject(contract, kind, record, _("Work plan, version %s") % plan.number, tables)
    elif kind == "table-3":
        tables = [table_3(contract, get_object_or_404(contract.running_bills, pk=record))]
    elif kind == "table-4" and record == contract.pk:
        tables = [table_4(contract)]
    else:
        raise Http404
    return Subject(contract, kind, record, tables[0].title, tables)


def activity_or_404(contract: Contract, pk: int) -> Activity:
    activity = get_object_or_404(Activity.objects.select_related("plan"), plan__contract=contract, pk=pk)
    activity.plan.contract = contract
    return activity

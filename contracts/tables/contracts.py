from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Case, Exists, OuterRef, QuerySet, Value, When
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Office
from accounts.selectors import user_of, visible_offices
from common.tables import BaseTable, DayColumn, MoneyColumn, SearchFilterSet
from contracts.models import Amendment, ClauseVersion, Contract
from contracts.selectors.clauses import BUILT_IN, is_own_key

STAGES = {
    "running": _("Running"),
    "completed": _("Completed"),
    "terminated": _("Terminated"),
    "closed": _("Closed"),
}


def with_stage(contracts: QuerySet[Contract]) -> QuerySet[Any]:
    stage = Case(
        When(state__closed=True, then=Value("closed")),
        When(terminated__isnull=False, then=Value("terminated")),
        When(completed__isnull=False, then=Value("completed")),
        default=Value("running"),
    )
    waiting = Amendment.objects.filter(contract=OuterRef("pk"), status=Amendment.Status.PENDING)
    rows = contracts.select_related("office", "clause").defer("office__emblem", "clause__definition")
    return rows.annotate(stage=stage, amending=Exists(waiting))


def clause_choices() -> list[tuple[str, str]]:
    rows = ClauseVersion.objects.filter(office=None).order_by("version")
    names = {(key, built_in): name for key, built_in, name in rows.values_list("key", "built_in", "name")}
    choices = [
        (BUILT_IN * (built_in and (key, False) in names) + key, name)
        for (key, built_in), name in names.items()
    ]
    return sorted(choices, key=lambda choice: choice[1])


def under_clause(contracts: QuerySet[Contract], _name: str, address: str) -> QuerySet[Contract]:
    if is_own_key(address):
        return contracts.filter(clause__key=address, clause__built_in=False)
    found = contracts.filter(clause__key=address.removeprefix(BUILT_IN))
    return found.filter(clause__built_in=True) if address.startswith(BUILT_IN) else found


class ContractFilters(SearchFilterSet):
    search_fields = ("name", "contractor", "agreement_number", "package_number")
    office = django_filters.ModelChoiceFilter(
        label=_("Division"),
        queryset=lambda request: (
            visible_offices(user_of(request)).filter(kind=Office.Kind.DIVISION).defer("emblem")
        ),
        empty_label=_("All"),
    )
    clause = django_filters.ChoiceFilter(
        method=under_clause, label=_("Clause"), choices=clause_choices, empty_label=_("All")
    )
    stage = django_filters.ChoiceFilter(
        label=_("Stage"),
        choices=[*STAGES.items(), ("amending", _("With an amendment waiting"))],
        empty_label=_("All"),
        method="at_stage",
    )

    def at_stage(self, contracts: QuerySet[Any], _name: str, stage: str) -> QuerySet[Any]:
        return contracts.filter(amending=True) if stage == "amending" else contracts.filter(stage=stage)


class ContractTable(BaseTable):
    agreement_number = tables.Column(_("Agreement"))
    name = tables.Column(_("Name of work"), linkify=True, attrs={"td": {"class": "long-name"}})
    contractor = tables.Column(_("Contractor"))
    office = tables.Column(_("Division"), accessor="office__name")
    clause = tables.Column(_("Clause"), accessor="clause__name")
    value = MoneyColumn(_("Value (₹)"))
    start = DayColumn(_("Start"))
    completion = DayColumn(_("Original completion"))
    stage = tables.Column(_("Stage"))

    class Meta:
        empty_text = _("No contract has been entered yet. A clerk of the division adds one here.")

    def render_stage(self, value: str, record: Any) -> str:
        tag = format_html('<span class="tag">{}</span>', STAGES[value])
        if record.amending:
            return format_html('{} <span class="tag tag-warn">{}</span>', tag, gettext("Amendment waiting"))
        return tag

    def value_stage(self, value: str) -> str:
        return str(STAGES[value])

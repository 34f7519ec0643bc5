"""The lists behind the desk's figures. Each concern shows its own few columns."""

from datetime import date
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from billing.models import Bill
from billing.tables import BillFilters, BillTable
from common.periods import show_day
from common.tables import (
    BaseTable,
    DayColumn,
    MoneyColumn,
    NumberColumn,
    SearchFilterSet,
    pay_or_recover_cell,
)
from contracts.models import Contract
from contracts.tables.contracts import ContractFilters
from oversight.models import MissingFigure
from oversight.selectors.desk import Concern

# The page on which each concern is put right.
REMEDIES = {
    "overdue": "contracts:time",
    "held": "contracts:time",
    "unpriced": "contracts:detail",
    "rates": "oversight:outlook",
    "provision": "oversight:outlook",
}
NAMING = ("name", "agreement_number", "contractor", "completed", "provision")


class AgeColumn(DayColumn):
    def render(self, value: date) -> str:
        days = (timezone.localdate() - value).days
        age = ngettext("%s day ago", "%s days ago", days) % days
        return format_html('{}<div class="hint">{}</div>', show_day(value), age)


class DeskSearch(SearchFilterSet):
    # Only carried from page to page: the view has narrowed the rows to that office already.
    office = django_filters.CharFilter(method=lambda rows, _name, _value: rows, widget=forms.HiddenInput)


class ContractSearch(DeskSearch):
    search_fields = ContractFilters.search_fields
    lacking = django_filters.NumberFilter(
        method="waiting_on", widget=forms.HiddenInput, min_value=0, max_value=2**62
    )

    def waiting_on(self, contracts: QuerySet[Contract], _name: str, series: Decimal) -> QuerySet[Contract]:
        return contracts.filter(pk__in=MissingFigure.objects.filter(series=int(series)).values("contract"))


class BillSearch(DeskSearch):
    search_fields = BillFilters.search_fields


class ConcernedContracts(BaseTable):
    name = tables.Column(_("Contract"))
    office = tables.Column(_("Division"), accessor="office__name")
    unbilled = MoneyColumn(_("Not yet billed"), accessor="accrual__amount")
    since = AgeColumn(_("Due since"), accessor="accrual__since")
    through = DayColumn(_("Work up to"), accessor="accrual__through")
    owed = MoneyColumn(_("Recovery due (₹)"), accessor="accrual__owed")
    work_to_pay = MoneyColumn(_("Work still to be paid (₹)"), accessor="accrual__work_to_pay")
    waiting_periods = NumberColumn(_("Periods waiting"), accessor="accrual__waiting_periods")
    waiting_since = AgeColumn(_("The first ended on"), accessor="accrual__waiting_since")
    allowed = AgeColumn(_("Last day allowed"))
    completed = DayColumn(_("Completed on"))
    up_to_date = MoneyColumn(_("Adjustment to date (₹)"), accessor="accrual__up_to_date")
    provision = MoneyColumn(_("Provision (₹)"))
    excess = MoneyColumn(_("Excess (₹)"))
    held = MoneyColumn(_("Held (₹)"), accessor="accrual__held")
    reason = tables.Column(_("Why"), accessor="accrual__reason")

    def __init__(self, rows: Any, concern: Concern, **options: Any) -> None:
        self.page_name = REMEDIES.get(concern.key, "billing:contract_bills")
        shown = ("name", "office", *concern.columns)
        rows = rows.select_related("office", "accrual").only(*NAMING, "office__name", "accrual")
        super().__init__(rows, exclude=[name for name in self.base_columns if name not in shown], **options)

    def render_name(self, record: Contract) -> str:
        url = reverse(self.page_name, args=[record.pk])
        return format_html(
            '<a href="{}">{}</a><div class="hint">{} · {}</div>',
            *(url, record.name, record.agreement_number, record.contractor),
        )

    def value_name(self, record: Contract) -> str:
        return str(record)

    def render_unbilled(self, value: Decimal) -> str:
        return pay_or_recover_cell(value)


class ConcernedBills(BillTable):
    outstanding = MoneyColumn(_("Still to recover (₹)"))

    def __init__(self, rows: Any, concern: Concern, **options: Any) -> None:
        shown = ("number", "contract", *concern.columns)
        hidden = [name for name in self.base_columns if name not in shown]
        super().__init__(rows, exclude=hidden, **options)

    def value_state(self, record: Bill) -> str:
        words = {"state": record.get_state_display(), "whom": record.waiting_names}
        return _("%(state)s, with %(whom)s since %(day)s") % (
            words | {"day": show_day(timezone.localdate(record.since))}
        )

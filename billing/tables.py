from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Prefetch, QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts.models import Office
from accounts.selectors import user_of, visible_offices
from billing.models import Bill, NumberSeries, State
from billing.templatetags.bill_state import state_of
from common.tables import BaseTable, DayColumn, MoneyColumn, SearchFilterSet, pay_or_recover_cell
from contracts.models import Contract

DAY = {"td": {"class": "day"}}


class BillFilters(SearchFilterSet):
    search_fields = ("number", "contract__name", "contract__contractor", "contract__agreement_number")
    office = django_filters.ModelChoiceFilter(
        label=_("Division"),
        queryset=lambda request: (
            visible_offices(user_of(request)).filter(kind=Office.Kind.DIVISION).only("name")
        ),
        empty_label=_("All"),
    )
    state = django_filters.ChoiceFilter(label=_("State"), choices=State.choices, empty_label=_("All"))
    year = django_filters.ChoiceFilter(label=_("Financial year"), empty_label=_("All"))
    way = django_filters.ChoiceFilter(
        label=_("Kind"),
        choices=[("pay", _("Payments")), ("recover", _("Recoveries"))],
        empty_label=_("All"),
        method="going",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        years = NumberSeries.objects.order_by("-year").values_list("year", flat=True).distinct()
        self.filters["year"].extra["choices"] = [(year, year) for year in years]

    def going(self, bills: QuerySet[Bill], _name: str, way: str) -> QuerySet[Bill]:
        return bills.filter(net__lt=0) if way == "recover" else bills.filter(net__gt=0)


class BillTable(BaseTable):
    number = tables.Column(_("Bill"), linkify=True, empty_values=(), order_by=("year", "serial"), attrs=DAY)
    contract = tables.Column(_("Contract"), order_by="contract__name")
    through = DayColumn(_("Work up to"))
    up_to_date = MoneyColumn(_("Up to date (₹)"))
    net = MoneyColumn(_("Net amount"))  # An export holds it without GST, as the ledger does.
    state = tables.Column(_("State"))

    def __init__(self, bills: QuerySet[Bill], **options: Any) -> None:
        named = Contract.objects.only("name", "agreement_number", "contractor")
        # A join would read the contract of every bill, before one page of them is taken.
        super().__init__(bills.prefetch_related(Prefetch("contract", named)), **options)

    def render_number(self, record: Bill) -> str:
        return str(record) if record.number else str(State.DRAFT.label)

    def render_contract(self, record: Bill) -> str:
        contract = record.contract
        return format_html(
            '{}<div class="hint">{} · {}</div>', contract.name, contract.agreement_number, contract.contractor
        )

    def value_contract(self, record: Bill) -> str:
        return str(record.contract)

    def render_net(self, record: Bill) -> str:
        with_gst = format_html('<div class="hint">{}</div>', _("with GST")) if record.gst else ""
        return format_html("{}{}", pay_or_recover_cell(record.net_with_gst), with_gst)

    def render_state(self, record: Bill) -> str:
        return state_of(record, with_whom=True)

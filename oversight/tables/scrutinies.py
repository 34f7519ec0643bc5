import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import BaseTable, DayColumn, MoneyColumn, SearchFilterSet


class ScrutinyFilters(SearchFilterSet):
    search_fields = ("reference",)


class ScrutinyTable(BaseTable):
    reference = tables.Column(_("Scrutiny note"), linkify=True)
    kind = tables.Column(_("What was checked"))
    claimed = MoneyColumn(_("Theirs (₹)"))
    ours = MoneyColumn(_("Ours (₹)"))
    at = DayColumn(_("Checked on"))
    by = tables.Column(_("By"), accessor="by__name")

    class Meta:
        empty_text = _("Nothing has been checked yet. The division's clerk or officers enter the amounts.")

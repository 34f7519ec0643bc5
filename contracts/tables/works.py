from typing import Any

import django_filters
import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.money import grouped, rupees
from common.periods import show_day
from common.tables import BaseTable, MoneyColumn, NumberColumn, SearchFilterSet
from contracts.models import BoqItem, Measurement

DAY = {"td": {"class": "day"}}
WORDS = {"td": {"class": "words"}}


def tag(text: object, style: str = "") -> SafeString:
    return format_html(' <span class="tag {}">{}</span>', style, text)


class BoqTable(BaseTable):
    part = tables.Column(attrs={"td": {"class": "part"}})
    number = tables.Column(_("Item no."), order_by="position")
    description = tables.Column(attrs=WORDS)
    work_class = tables.Column(_("Class"), accessor="work_class__name", default="")
    quantity = NumberColumn()
    unit = tables.Column()
    rate = MoneyColumn()
    amount = MoneyColumn()
    measured = NumberColumn(_("Measured so far"))
    kind = tables.Column(visible=False)
    sanction = tables.Column(visible=False)

    class Meta:
        empty_text = _("There is no BOQ yet. Import or type its items. Without one, RA bills take lump sums.")

    def export_columns(self) -> list[Any]:
        return list(self.columns.iterall())

    def render_description(self, record: Any) -> SafeString:
        url = reverse("contracts:boq_item", args=[record.contract_id, record.pk])
        link = format_html('<a href="{}">{}</a>', url, brief(record.description))
        if record.kind != BoqItem.Kind.ORIGINAL:
            link += tag(record.get_kind_display())
        if abs(record.measured or 0) > abs(record.quantity):
            link += tag(gettext("Beyond the BOQ"), "tag-warn")
        return link


class BoqFilters(SearchFilterSet):
    search_fields = ("part", "number", "description")
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=BoqItem.Kind.choices, empty_label=_("All"))


class RaBillTable(BaseTable):
    number = tables.Column(_("RA bill"), order_by="serial")
    dated = tables.Column(_("Date"), attrs=DAY)
    last_measured = tables.Column(_("Last measured"), attrs=DAY)
    measured = MoneyColumn(_("Measured (₹)"))
    up_to_date = MoneyColumn(_("Up to date (₹)"))
    value = MoneyColumn(_("Value of work, R (₹)"))
    paid = tables.Column(_("Paid on"), attrs=DAY)

    class Meta:
        empty_text = _("No RA bill has been entered yet. Enter the first, or import its sheet.")

    def render_number(self, record: Any) -> SafeString:
        url = reverse("contracts:ra_bill", args=[record["bill"].contract_id, record["bill"].pk])
        return format_html('<a href="{}">{}</a>', url, record["bill"])


class RaBillFilters(SearchFilterSet):
    search_fields = ("number",)
    unpaid = django_filters.TypedChoiceFilter(
        "paid",
        "isnull",
        label=_("Payment"),
        choices=[("", _("All")), ("no", _("Not paid")), ("yes", _("Paid"))],
        coerce=lambda answer: answer == "no",
    )


class MeasurementTable(BaseTable):
    number = tables.Column(_("Item no."), accessor="item__number", order_by="item__position")
    description = tables.Column(_("Description"), accessor="item__description", empty_values=(), attrs=WORDS)
    kind = tables.Column(visible=False)
    measured_on = tables.Column(_("Measured on"), attrs=DAY)
    executed_on = tables.Column(_("Executed on"), visible=False)
    mb_number = tables.Column(_("MB, page"))
    mb_page = tables.Column(visible=False)
    quantity = NumberColumn(_("Quantity since previous"))
    unit = tables.Column(_("Unit"), accessor="item__unit")
    rate = MoneyColumn()
    amount = MoneyColumn()
    up_to_date = NumberColumn(_("Item's quantity up to date"), orderable=False)

    class Meta:
        empty_text = _("This bill measures no work.")

    def export_columns(self) -> list[Any]:
        return list(self.columns.iterall())

    def render_description(self, record: Measurement) -> SafeString:
        return described(record, record.item)

    def render_measured_on(self, record: Measurement) -> SafeString:
        executed = gettext("executed %s") % show_day(record.executed_on) if record.executed_on else ""
        return format_html('{}<div class="hint">{}</div>', show_day(record.measured_on), executed)

    def render_mb_number(self, record: Measurement) -> str:
        return ", ".join(filter(None, [record.mb_number, record.mb_page]))

    def render_quantity(self, record: Measurement) -> str:
        return grouped(record.quantity) if record.quantity else "—"


class MeasurementFilters(SearchFilterSet):
    search_fields = ("item__number", "item__description", "mb_number")
    kind = django_filters.ChoiceFilter(
        label=_("Kind"), choices=Measurement.Kind.choices, empty_label=_("All")
    )


def brief(text: str) -> str:
    """Both ends of a description: sub-items differ only at the end."""
    return text if len(text) <= 130 else f"{text[:75].rstrip()} … {text[-50:].lstrip()}"


def described(entry: Measurement, item: BoqItem | None) -> SafeString:
    """The item, and what is unusual about its measurement."""
    words = format_html("{}", brief(item.description) if item else gettext("Lump sum"))
    if entry.earlier_quantity is not None and entry.earlier_rate is not None:
        figures = {"quantity": grouped(entry.earlier_quantity), "old": rupees(entry.earlier_rate)}
        said = (
            gettext("Balance on %(quantity)s paid at %(old)s")
            if entry.amount > 0
            else gettext("Rate cut from %(old)s on %(quantity)s")
        )
        words += tag(said % figures, "tag-warn")
    elif entry.kind == Measurement.Kind.DIFFERENCE and not item:
        words += tag(gettext("Difference from the bill's total"), "tag-warn")
    elif entry.kind != Measurement.Kind.WORK:
        words += tag(entry.get_kind_display(), "tag-warn")
    if entry.counts_in:
        words += tag(gettext("Taken back from %s") % entry.counts_in)
    if item and entry.quantity and entry.rate is not None and entry.rate < item.rate:
        words += tag(gettext("Part rate"))
    return words + tag(gettext("Extra item")) if entry.extra else words

from decimal import Decimal
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.money import grouped
from common.tables import BaseTable, DayColumn, NumberColumn, SearchFilterSet
from indices.models import Figure, Publication, Series, Source
from indices.selectors.figures import SeriesFigures, figures_in_force
from indices.selectors.history import History
from indices.selectors.stretches import unconfirmed_days
from indices.sources import CPI_BASES, WPI_BASES

DAY = {"td": {"class": "day"}}


def _with_status(value: str, provisional: bool) -> str:
    if provisional:
        return format_html('<span class="tag tag-warn">{}</span> {}', _("provisional"), value)
    return value


class SeriesFilters(SearchFilterSet):
    search_fields = ("name", "code", "base", "source")
    source = django_filters.ChoiceFilter(label=_("Source"), choices=Source.choices, empty_label=_("All"))
    base = django_filters.ChoiceFilter(
        label=_("Base"), choices=[(base, base) for base in WPI_BASES + CPI_BASES], empty_label=_("All")
    )


class SeriesTable(BaseTable):
    name = tables.Column(_("Series"), linkify=True)
    latest_at = tables.Column(_("Latest"), attrs=DAY, empty_values=())
    latest_value = NumberColumn(_("Figure"))
    unit = tables.Column(_("Unit"), attrs=DAY)
    confirmed_until = tables.Column(_("Confirmed up to"), attrs=DAY)
    code = tables.Column(_("Code"), attrs={"td": {"class": "day hint"}})
    may_confirm = False

    def render_name(self, record: Series) -> str:
        return str(record)

    def value_name(self, record: Series) -> str:
        return str(record)

    def render_confirmed_until(self, record: Any) -> str:
        gaps = unconfirmed_days(self._prices[record.pk], record.confirmed_until)
        offer = self.may_confirm and (gaps or record.confirmed_until < timezone.localdate())
        return render_to_string("indices/confirmed.html", {"record": record, "gaps": gaps, "offer": offer})

    @cached_property
    def _prices(self) -> dict[int, SeriesFigures]:
        return figures_in_force([row.record.pk for row in self.paginated_rows if row.record.is_dated])

    def value_confirmed_until(self, record: Any) -> Any:
        return record.confirmed_until

    def render_latest_at(self, record: Any) -> Any:
        return _("From its parts") if record.is_mean else self.value_latest_at(record) or "—"

    def value_latest_at(self, record: Any) -> Any:
        return record.latest_at and record.show_when(record.latest_at)

    def render_latest_value(self, record: Any) -> str:
        return _with_status(record.show_value(record.latest_value), record.latest_provisional)


class HistoryTable(BaseTable):
    when = tables.Column(_("For"), order_by="at", attrs=DAY)
    value = NumberColumn(_("Figure"), accessor="in_force__value")
    status = tables.Column(_("Status"), empty_values=(), orderable=False)
    publication = tables.Column(_("Publication"), "in_force__publication", linkify=True, orderable=False)
    earlier = tables.Column(_("Earlier"), orderable=False)

    def render_earlier(self, record: History) -> str:
        return render_to_string("indices/earlier.html", {"record": record}) if record.earlier else ""

    def render_value(self, value: Decimal, record: Any) -> str:
        return str(record.in_force.series.show_value(value))

    def render_publication(self, value: Publication) -> str:
        return value.reference

    def render_status(self, record: History) -> str:
        if record.in_force is None:
            return str(_("Withdrawn"))
        if record.until:
            return str(_("Fixed for the period"))
        return str(_("Provisional") if record.in_force.provisional else _("Final"))

    def value_status(self, record: History) -> str:
        return self.render_status(record)

    def value_earlier(self, record: History) -> str:
        return "; ".join(f"{grouped(figure.value)} ({figure.publication})" for figure in record.earlier)


class PublicationFilters(SearchFilterSet):
    search_fields = ("publisher", "reference", "file__name")
    source = django_filters.ChoiceFilter(label=_("Source"), choices=Source.choices, empty_label=_("All"))


class PublicationTable(BaseTable):
    reference = tables.Column(_("Reference"), linkify=True)
    publisher = tables.Column(_("Publisher"))
    source = tables.Column(_("Source"))
    dated = tables.Column(_("Dated"), attrs=DAY)
    entered_by = tables.Column(_("Entered by"), default=_("A command"), order_by="entered_by__name")
    entered_at = DayColumn(_("Entered at"))
    state = tables.Column(_("State"), empty_values=(), order_by="withdrawal")

    def value_state(self, record: Publication) -> str:
        return str(_("Withdrawn") if record.is_withdrawn else _("In force"))

    def render_state(self, record: Publication) -> str:
        kind = "bad" if record.is_withdrawn else "good"
        return format_html('<span class="tag tag-{}">{}</span>', kind, self.value_state(record))


class WithinPublication(SearchFilterSet):
    search_fields = ("series__name", "series__code")


class FigureTable(BaseTable):
    series = tables.Column(_("Series"), linkify=True, order_by="series__name")
    at = tables.Column(_("For"), attrs=DAY)
    value = NumberColumn(_("Figure"))

    def render_at(self, record: Figure) -> str:
        return record.series.show_when(record.at, record.until)

    def value_at(self, record: Figure) -> str:
        return self.render_at(record)

    def render_value(self, record: Figure) -> str:
        return _with_status(record.series.show_value(record.value), record.provisional)

    def value_value(self, record: Figure) -> Any:
        return record.value


class ListingTable(BaseTable):
    series = tables.Column(_("Series"), linkify=True, order_by="series__name")
    count = NumberColumn(_("Figures"))
    first = tables.Column(_("From"), attrs=DAY)
    last = tables.Column(_("To"), attrs=DAY)

    def render_first(self, record: Any) -> Any:
        return record.series.show_when(record.first)

    def render_last(self, record: Any) -> Any:
        return record.series.show_when(record.last)

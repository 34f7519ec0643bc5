"""What every list shares: search, filters, sorting, pages and export."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.formats import localize
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _

from common.exports import table_as_csv, table_as_xlsx
from common.files import XLSX, download
from common.money import grouped
from common.periods import show_day
from common.templatetags.show import pay_or_recover

ROWS_A_PAGE = 25


class NumberColumn(tables.Column):
    min_places = 0

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("attrs", {"cell": {"class": "number"}})
        super().__init__(*args, **kwargs)

    def render(self, value: Decimal) -> str:
        return grouped(value, self.min_places)


class MoneyColumn(NumberColumn):
    min_places = 2


class DayColumn(tables.Column):
    """A day, or a day and time. The library's own date columns compile a template for every cell."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"attrs": {"td": {"class": "day"}}, **kwargs})

    def render(self, value: date) -> str:
        return (
            f"{timezone.localtime(value):%d-%m-%Y %H:%M}" if isinstance(value, datetime) else show_day(value)
        )


class BaseTable(tables.Table):
    """An export holds each column's stored value, or what the table's `value_<column>` returns."""

    counted = True  # False for a list that is too long to count for every page.

    def paginate(self, **options: Any) -> Any:
        """The query string may choose the page, but not its length."""
        paginator = Paginator if self.counted else tables.LazyPaginator
        return super().paginate(**options | {"per_page": ROWS_A_PAGE, "paginator_class": paginator})

    def body(self) -> SafeString:
        """The page's rows. In a template they take several times as long, most of it on cells' attributes."""
        cells = [(column.name, f"<td {column.attrs['td'].as_html()}>") for column in self.columns]
        rows = (
            "".join(
                f"{opening}{conditional_escape(localize(row.get_cell(name)))}</td>" for name, opening in cells
            )
            for row in self.paginated_rows
        )
        return mark_safe("".join(f"<tr>{row}</tr>\n" for row in rows))

    def export_rows(self) -> Iterator[list[object]]:
        columns = self.export_columns()
        for row in self.rows:
            yield [self._export_cell(row, column) for column in columns]

    def export_columns(self) -> list[Any]:
        return [column for column in self.columns if not column.column.exclude_from_export]

    def _export_cell(self, row: Any, column: Any) -> object:
        if hasattr(self, f"value_{column.name}"):
            return row.get_cell_value(column.name)
        path, _, name = str(column.accessor).rpartition("__")
        owner = tables.A(path).resolve(row.record, quiet=True)
        if display := getattr(owner, f"get_{name}_display", None):
            return display()
        return tables.A(column.accessor).resolve(row.record, quiet=True)


class SearchFilterSet(django_filters.FilterSet):
    """Each word typed must appear in one of `search_fields`."""

    search_fields: tuple[str, ...] = ()
    q = django_filters.CharFilter(method="search", label=_("Search"), max_length=200)

    def search(self, queryset: QuerySet[Any], _name: str, text: str) -> QuerySet[Any]:
        return search(queryset, self.search_fields, text)


def search(queryset: QuerySet[Any], fields: tuple[str, ...], text: str) -> QuerySet[Any]:
    for word in text.replace("\0", " ").split()[:10]:
        queryset = queryset.filter(Q.create([(f"{field}__icontains", word) for field in fields], Q.OR))
    return queryset


def render_list(
    request: HttpRequest,
    template: str,
    table: BaseTable,
    *,
    export_name: str,
    filters: SearchFilterSet | None = None,
    context: dict[str, Any] | None = None,
) -> HttpResponse:
    """The page (its template includes `common/list.html`), or with `?export=` the whole list as a file."""
    export = request.GET.get("export")
    tables.RequestConfig(request, paginate=not export).configure(table)
    if not export:
        return render(request, template, {"table": table, "filters": filters, **(context or {})})
    headings = [column.header for column in table.export_columns()]
    if export == "csv":
        return download(f"{export_name}.csv", table_as_csv(headings, table.export_rows()), "text/csv")
    return download(f"{export_name}.xlsx", table_as_xlsx(export_name, headings, table.export_rows()), XLSX)


def pay_or_recover_cell(amount: Decimal) -> str:
    return format_html('<span class="{}">{}</span>', "recover" * (amount < 0), pay_or_recover(amount))

"""What every list shares: search, filters, sorting, pages and export."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from common.exports import table_as_csv, table_as_xlsx
from common.files import XLSX, download
from common.money import grouped

ROWS_A_PAGE = 50


class NumberColumn(tables.Column):
    min_places = 0

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("attrs", {"cell": {"class": "number"}})
        super().__init__(*args, **kwargs)

    def render(self, value: Decimal) -> str:
        return grouped(value, self.min_places)


class MoneyColumn(NumberColumn):
    min_places = 2


class BaseTable(tables.Table):
    """An export holds each column's stored value, or what the table's `value_<column>` returns."""

    def paginate(self, **options: Any) -> Any:
        """The query string may choose the page, but not its length."""
        return super().paginate(**options | {"per_page": ROWS_A_PAGE})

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

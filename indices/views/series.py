from django.contrib import messages
from django.db.models import Case, Q, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.selectors import is_admin, user_of
from common.files import XLSX, download
from common.forms import refusals_shown_on
from common.periods import show_day, show_month
from common.tables import render_list
from indices import catalogue
from indices.blank_workbooks import blank_workbook
from indices.forms.series import SERIES_FORMS, RenameForm
from indices.models import Source
from indices.selectors.figures import figures_in_force
from indices.selectors.history import chart_of, history_of
from indices.selectors.means import why_fixed
from indices.selectors.series import (
    everyday_series,
    latest_by_source,
    named_by_clauses,
    visible_series,
    with_latest,
)
from indices.selectors.stretches import confirmations_of, unconfirmed_days
from indices.services.series import add_series, rename_series
from indices.sources import MONTHLY, SOURCE_DEFAULTS, WPI_BASES
from indices.tables import HistoryTable, SeriesFilters, SeriesTable
from indices.views.shared import admin_of, next_url, source_or_404


def series_list(request: HttpRequest) -> HttpResponse:
    # Series in use come first, and the WPI's thousands of other items last.
    other_items = Q(source=Source.WPI, is_mean=False) & ~named_by_clauses()
    rank = Case(When(other_items, then=2), When(stamp=0, then=1), default=0)
    series = with_latest(visible_series(user_of(request))).order_by(rank, "source", "-base", "code")
    filters = SeriesFilters(request.GET, series)
    latest = latest_by_source()
    tiles = [
        (source, (show_month if SOURCE_DEFAULTS[source].frequency == MONTHLY else show_day)(latest[source]))
        if source in latest
        else (source, "")
        for source in Source
    ]
    context = {"title": _("Rates"), "tiles": tiles}
    table = SeriesTable(filters.qs)
    table.may_confirm = is_admin(user_of(request))
    return render_list(
        request, "indices/list.html", table, export_name="series", filters=filters, context=context
    )


def series_page(request: HttpRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(with_latest(visible_series(user_of(request))), pk=pk)
    shared: dict[str, object] = {"title": str(series), "series": series, "zones": catalogue.zones_of(series)}
    shared["means"] = [part.mean for part in series.part_of.select_related("mean")]
    if series.is_mean:
        return render(request, "indices/mean.html", shared | {"why_fixed": why_fixed(series)})
    histories = history_of(series)
    confirmed_until = getattr(series, "confirmed_until", None)
    context = shared | {
        "chart": chart_of(series, histories, confirmed_until),
        "successor": catalogue.successor_of(series),
        "never_final": [
            one.when
            for one in histories
            if one.in_force and one.in_force.provisional and catalogue.stays_provisional(series, one.at)
        ],
    }
    if series.is_dated:
        context["unconfirmed"] = unconfirmed_days(figures_in_force([pk])[pk])[::-1]
        context["confirmations"] = confirmations_of(series)
    table = HistoryTable(histories, empty_text=_("No figures yet. An admin can enter or import them."))
    return render_list(request, "indices/series.html", table, export_name=series.code, context=context)


def new_series(request: HttpRequest) -> HttpResponse:
    user = admin_of(request)
    if request.GET.get("source") not in Source.values:
        return render(
            request, "indices/choose_source.html", {"title": _("Add a series"), "sources": Source.choices}
        )
    source = Source(request.GET["source"])
    form = SERIES_FORMS[source](request.POST if request.method == "POST" else None, source)
    if form.is_valid():
        with refusals_shown_on(form):
            series = add_series(by=user, series=form.series())
            messages.success(request, _("Added %s.") % series)
            return redirect(next_url(request, reverse("indices:enter_series", args=[series.pk])))
    context = {
        "title": _("Add a series: %s") % source.label,
        "form": form,
        "button": _("Add the series"),
        "cancel_url": next_url(request, reverse("indices:list")),
    }
    return render(request, "common/form_page.html", context)


def rename(request: HttpRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(visible_series(user_of(request)), pk=pk)
    user = admin_of(request)
    initial = {"name": series.name, "version": series.version}
    form = RenameForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            rename_series(by=user, series=series, **form.cleaned_data)
            return redirect(series)
    context = {
        "title": _("Rename %s") % series,
        "form": form,
        "button": _("Rename the series"),
        "cancel_url": series.get_absolute_url(),
    }
    return render(request, "common/form_page.html", context)


def template(request: HttpRequest, source: str) -> HttpResponse:
    chosen = source_or_404(source)
    return download(f"{source}-template.xlsx", blank_workbook(chosen, list(everyday_series(chosen))), XLSX)


def bases(request: HttpRequest) -> HttpResponse:
    stored = {(series.base, series.code): series for series in everyday_series(Source.WPI)}
    context = {
        "title": _("Base years and linking factors"),
        "bases": WPI_BASES,
        "items": [
            (item, [stored.get((base, item.on_base.get(base, [""])[0])) for base in WPI_BASES])
            for item in catalogue.WPI_ITEMS
        ],
        "last_mapped": catalogue.MAPPED_BASES[-1],
        "mapping": catalogue.ODISHA_MAPPING,
        "factors": [
            (Source(s).label, old, new, by) for (s, old, new), by in catalogue.LINKING_FACTORS.items()
        ],
    }
    return render(request, "indices/bases.html", context)

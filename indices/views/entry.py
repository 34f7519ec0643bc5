"""Typing figures: the grid, then a check, then they are saved."""

from datetime import date
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.periods import add_months
from common.sheets.uploads import held_or_404, hold, release
from common.tables import search
from indices.forms.grid import MAX_ROWS, GridForm, GridRow
from indices.models import Series
from indices.selectors.series import everyday_series, visible_series, with_latest
from indices.services import imports
from indices.sources import BASES, SOURCE_DEFAULTS
from indices.views.shared import admin_of, next_url, outcome_context, source_or_404

PURPOSE = "typed rates"
ROWS_FOR_ONE_SERIES = 12


def enter_for_source(request: HttpRequest, source: str) -> HttpResponse:
    """A row for each of a source's series."""
    user, chosen = admin_of(request), source_or_404(source)
    bases = BASES.get(chosen, ())
    base = request.GET.get("base", "") if request.GET.get("base") in bases else bases[-1] if bases else ""
    found: QuerySet[Series] = everyday_series(chosen)
    if words := request.GET.get("q", "").strip():
        found = search(
            Series.objects.filter(source=chosen, office=None, is_mean=False), ("name", "code"), words
        )
    series = list(with_latest(found.filter(base=base))[: MAX_ROWS + 1])
    rows = [GridRow(one, _next_month(one)) for one in series[:MAX_ROWS]]
    context = {
        "title": _("Enter figures: %s") % chosen.label,
        "source": chosen,
        "bases": bases[::-1],
        "base": base,
        "searchable": bool(bases or words) or len(series) > MAX_ROWS,
        "cut_short": len(series) > MAX_ROWS,
    }
    return _grid(request, user, rows, reverse("indices:list"), context)


def enter_for_series(request: HttpRequest, pk: int) -> HttpResponse:
    """A run of months, or of changes of price, for one series."""
    series = get_object_or_404(with_latest(visible_series(user_of(request))), pk=pk)
    user, first = admin_of(request), _next_month(series)
    if series.is_mean:
        messages.info(request, _("This series is worked out from its parts. Enter their figures instead."))
        return redirect(series)
    months = [add_months(first, n) if first else None for n in range(ROWS_FOR_ONE_SERIES)]
    rows = [GridRow(series, month if month and month <= timezone.localdate() else None) for month in months]
    context = {"title": _("Enter figures: %s") % series, "series": series}
    return _grid(request, user, rows, series.get_absolute_url(), context)


def check_entries(request: HttpRequest, token: UUID) -> HttpResponse:
    user = admin_of(request)
    held = held_or_404(request, PURPOSE, token)
    if "discard" in request.POST:
        held.delete()
        return redirect(held.answers["next"])
    form = GridForm(held.answers["typed"], None, _posted_rows(user, held.answers["typed"]))
    if not form.is_valid():
        return redirect(_change_url(held))
    issues, content = [form.issue()], bytes(held.content)
    context: dict[str, Any] = {"title": _("Check the figures before saving"), "change_url": _change_url(held)}
    try:
        if request.method == "POST":
            with transaction.atomic():
                release(held)
                seen = request.POST.get("seen", "")
                saved = imports.import_issues(
                    by=user, issues=issues, name=held.name, content=content, seen=seen
                )
            messages.success(request, saved.summary)
            return redirect(saved.proposal or held.answers["next"])
    except ValidationError as refusal:
        context["faults"] = refusal.messages
        issues = [form.issue()]
    try:
        context |= {"seen": imports.state_of(issues), **outcome_context(imports.preview(issues, content))}
    except ValidationError as refusal:
        context["faults"] = refusal.messages
    return render(request, "indices/check.html", context | {"scan": held.name if content else ""})


def _grid(
    request: HttpRequest, user: User, rows: list[GridRow], back: str, context: dict[str, Any]
) -> HttpResponse:
    draft = _draft(request)
    back = next_url(request, back)
    if request.method == "POST":
        form = GridForm(request.POST, request.FILES, _posted_rows(user, request.POST))
    elif draft:
        form = GridForm(draft.answers["typed"], None, _posted_rows(user, draft.answers["typed"]))
    else:
        publishers = {row.series.publisher or SOURCE_DEFAULTS[row.series.source].publisher for row in rows}
        form = GridForm(
            None, None, rows, initial={"publisher": min(publishers) if len(publishers) == 1 else ""}
        )
    if request.method == "POST" and form.is_valid():
        with refusals_shown_on(form):
            imports.preview([form.issue()])
            return redirect("indices:check", _hold(request, form, draft, back).pk)
    kept = draft.name if draft and draft.content else ""
    return render(
        request, "indices/grid.html", context | {"form": form, "cancel_url": back, "kept_scan": kept}
    )


def _hold(request: HttpRequest, form: GridForm, draft: HeldUpload | None, back: str) -> HeldUpload:
    name, content = (draft.name, bytes(draft.content)) if draft else ("", b"")
    if scan := form.cleaned_data["scan"]:
        name, content = scan.name, scan.read()
    typed = {key: request.POST[key] for key in form.fields if key in request.POST and key != "scan"}
    typed |= {f"series_{n}": str(row.series.pk) for n, row in enumerate(form.rows)}
    if draft:
        draft.delete()
    return hold(request, PURPOSE, name, content, typed=typed, next=back, grid=request.path)


def _posted_rows(user: User, data: Any) -> list[GridRow]:
    """The rows as the page showed them: a series added meanwhile must not shift figures to its neighbours."""
    ids = [str(data[f"series_{n}"]) for n in range(MAX_ROWS) if f"series_{n}" in data]
    wanted = [int(pk) for pk in ids if pk.isascii() and pk.isdigit() and len(pk) < 16]
    found = with_latest(visible_series(user)).in_bulk(wanted)
    if len(wanted) < len(ids) or found.keys() != set(wanted):
        raise Http404
    return [GridRow(found[pk]) for pk in wanted]


def _draft(request: HttpRequest) -> HeldUpload | None:
    try:
        return held_or_404(request, PURPOSE, UUID(request.GET.get("draft", "")))
    except (ValueError, Http404):
        return None


def _change_url(held: HeldUpload) -> str:
    return f"{held.answers['grid']}?{urlencode({'draft': held.pk, 'next': held.answers['next']})}"


def _next_month(series: Any) -> date | None:
    if series.is_dated or series.latest_at is None:
        return None
    month = add_months(series.latest_at, 1)
    return month if month <= timezone.localdate() else None

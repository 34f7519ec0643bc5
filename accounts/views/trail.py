from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.selectors import user_of
from accounts.tables.trail import TrailFilters, TrailTable
from accounts.trail import visible_entries
from common.money import grouped
from common.tables import render_list

MAX_EXPORT_ROWS = 50_000


@require_safe
def audit_trail(request: HttpRequest) -> HttpResponse:
    visible = visible_entries(user_of(request))
    filters = TrailFilters(request.GET, visible, request=request)
    entries = filters.qs if filters.is_valid() else visible.none()
    if request.GET.get("export") and entries.count() > MAX_EXPORT_ROWS:
        messages.error(
            request,
            _("A download holds up to %s entries. Narrow the dates, and download each part.")
            % grouped(MAX_EXPORT_ROWS),
        )
        query = request.GET.copy()
        del query["export"]
        return redirect(f"{request.path}?{query.urlencode()}")
    key = filters.form.cleaned_data.get("record")
    context = {"one_record": key, "latest": visible.filter(record=key).first() if key else None}
    return render_list(
        request,
        "accounts/trail.html",
        TrailTable(entries),
        export_name="audit-trail",
        filters=filters,
        context=context,
    )

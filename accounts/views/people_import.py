from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache

from accounts.models import Role
from accounts.selectors import own_office_id, require_admin, user_of
from accounts.services.people_import import COLUMNS, MAX_ROWS, import_people, unread_headings
from common.exports import table_as_xlsx
from common.files import XLSX, download
from common.pages import form_page, posted
from common.sheets import Question, RowKind, TableNotFound
from common.sheets.forms import PreviewedUploadForm
from common.sheets.grid import Importer
from common.sheets.plain_tables import chosen_tables
from common.sheets.preview import review_of, sheet_context, take_choices
from common.sheets.scans import typing_page
from common.sheets.uploads import held_or_404, release
from common.sheets.views import choose_columns

PURPOSE = "people"
IMPORTER = Importer(COLUMNS, gettext_lazy("Person"), (RowKind.ITEM, RowKind.HEADING, RowKind.LEFT_OUT))


def upload(request: HttpRequest) -> HttpResponse:
    require_admin(user_of(request))
    if "blank" in request.GET:
        return download(
            "people.xlsx", table_as_xlsx("People", [column.label for column in COLUMNS], []), XLSX
        )
    form = PreviewedUploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        held = form.hold_for(own_office_id(user_of(request)), request, PURPOSE)
        return redirect("accounts:import_preview", held.pk)
    return form_page(
        request,
        form,
        "accounts/import.html",
        title=_("Import people"),
        button=_("Check the list"),
        cancel_url=reverse("accounts:people"),
        roles=Role.labels,
        max_rows=MAX_ROWS,
    )


@never_cache
def preview(request: HttpRequest, token: UUID) -> HttpResponse:
    admin = user_of(request)
    require_admin(admin)
    held, confirmed = held_or_404(request, PURPOSE, token), request.method == "POST"
    typing = typing_page(request, held, [column.label for column in COLUMNS], reverse("accounts:people"))
    if response := typing or take_choices(request, held, IMPORTER):
        return response
    review = review_of(held)
    context: dict[str, Any] = {"title": _("Check the people")}
    try:
        which = _("More than one sheet has a list of people. Which is to be read?")
        table, *more = chosen_tables(review, COLUMNS, held.answers.get("layout"), which)
        with transaction.atomic():
            if confirmed:
                release(held)
            rows = import_people(table=table, more=more, review=review, by=admin, preview=not confirmed)
    except ValidationError as refusal:
        if type(refusal) is TableNotFound and not review.choices:
            return redirect("accounts:import_columns", token)
        context["problems"] = refusal.messages
        context["faults"] = [] if isinstance(refusal, Question) else refusal.messages
    else:
        context |= {
            "rows": rows,
            "new_people": sum(bool(row.link) for row in rows),
            "new_postings": sum(not row.already_held for row in rows),
            "unread": [heading for one in (table, *more) for heading in unread_headings(one)],
        }
        if confirmed:
            context |= {"title": _("The people are imported"), "site": request.build_absolute_uri("/")[:-1]}
            return render(request, "accounts/import_done.html", context)
    return render(
        request, "accounts/import_preview.html", context | sheet_context(request, held, review, IMPORTER)
    )


def columns(request: HttpRequest, token: UUID) -> HttpResponse:
    require_admin(user_of(request))
    return choose_columns(
        request,
        held_or_404(request, PURPOSE, token),
        COLUMNS,
        next_url=reverse("accounts:import_preview", args=[token]),
        cancel_url=reverse("accounts:import_people"),
    )

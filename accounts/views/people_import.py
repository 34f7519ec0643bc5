from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.models import Role
from accounts.selectors import require_admin, user_of
from accounts.services.people_import import COLUMNS, MAX_ROWS, import_people, unread_headings
from common.exports import table_as_xlsx
from common.files import XLSX, download
from common.pages import form_page, posted
from common.sheets import TableNotFound, find_table
from common.sheets.forms import UploadOrPasteForm
from common.sheets.uploads import held_or_404, release, sheets_of
from common.sheets.views import choose_columns

PURPOSE = "people"


def upload(request: HttpRequest) -> HttpResponse:
    require_admin(user_of(request))
    if "blank" in request.GET:
        return download(
            "people.xlsx", table_as_xlsx("People", [column.label for column in COLUMNS], []), XLSX
        )
    form = UploadOrPasteForm(posted(request), request.FILES or None)
    if form.is_valid():
        return redirect("accounts:import_preview", form.hold(request, PURPOSE).pk)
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
    context = {"title": _("Check the people"), "held": held}
    try:
        table = find_table(sheets_of(held), COLUMNS, held.answers.get("layout"))
        with transaction.atomic():
            if confirmed:
                release(held)
            rows = import_people(table=table, by=admin, preview=not confirmed)
    except TableNotFound:
        return redirect("accounts:import_columns", token)
    except ValidationError as refusal:
        return render(request, "accounts/import_preview.html", context | {"problems": refusal.messages})
    outcome = {
        "rows": rows,
        "new_people": sum(bool(row.link) for row in rows),
        "new_postings": sum(not row.already_held for row in rows),
    }
    if confirmed:
        outcome |= {"title": _("The people are imported"), "site": request.build_absolute_uri("/")[:-1]}
        return render(request, "accounts/import_done.html", outcome)
    outcome |= {
        "sheet": table.sheet.name,
        "unread": unread_headings(table),
        "passed_over": [row for row in table.rows() if row.is_note],
    }
    return render(request, "accounts/import_preview.html", context | outcome)


def columns(request: HttpRequest, token: UUID) -> HttpResponse:
    require_admin(user_of(request))
    return choose_columns(
        request,
        held_or_404(request, PURPOSE, token),
        COLUMNS,
        next_url=reverse("accounts:import_preview", args=[token]),
        cancel_url=reverse("accounts:import_people"),
    )

"""Upload, preview, confirm."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.selectors import own_office_id
from common.jobs import start_job
from common.models import HeldUpload
from common.pages import submitted
from common.sheets import Review, TableNotFound
from common.sheets.preview import review_of, sheet_context, take_choices
from common.sheets.scans import typing_page
from common.sheets.uploads import held_or_404, remember
from common.sheets.views import choose_columns
from indices.forms.imports import AnswersForm, RatesUploadForm
from indices.jobs import import_upload
from indices.models import Source
from indices.readers import Question
from indices.readers.columns import COLUMNS, IMPORTER, TYPED
from indices.services import imports
from indices.uploads import PURPOSE, read_held
from indices.views.shared import admin_of, outcome_context


def upload(request: HttpRequest) -> HttpResponse:
    user = admin_of(request)
    form = RatesUploadForm(*submitted(request))
    if form.is_valid():
        held = form.hold_for(own_office_id(user), request, PURPOSE, said=form.as_typed())
        return redirect("indices:preview", held.pk)
    context = {
        "title": _("Import rates"),
        "intro": _(
            "Give the file as its publisher issued it. You will see what it changes before it is saved."
        ),
        "form": form,
        "button": _("Preview"),
        "cancel_url": reverse("indices:list"),
        "sources": Source.choices,
    }
    return render(request, "indices/upload.html", context)


def preview(request: HttpRequest, token: UUID) -> HttpResponse:
    admin_of(request)
    held = held_or_404(request, PURPOSE, token)
    if response := typing_page(request, held, TYPED, reverse("indices:list")) or take_choices(
        request, held, IMPORTER
    ):
        return response
    said = held.answers.get("said", {})
    form = AnswersForm(request.POST if request.method == "POST" else said)
    context: dict[str, Any] = {"title": _("Check the rates before importing"), "held": held, "answers": form}
    if not form.is_valid():
        return render(request, "indices/preview.html", context)
    if request.method == "POST":
        remember(held, said=form.as_typed())
        return redirect("indices:preview", token)
    review = review_of(held)
    try:
        context |= _findings(held, review)
    except Question as question:
        context |= {"title": _("One question about this file"), "question": question}
        if question.answer in form.fields:
            before = held.answers.get("said_before", {}).get(question.answer)
            if before and question.answer not in said:  # Only offered: the next file may be another centre's.
                context |= {
                    "answers": (form := AnswersForm(said | {question.answer: before})),
                    "offered": True,
                }
            context["asked"] = form.ask(question.answer)
    except ValidationError as refusal:
        if isinstance(refusal, TableNotFound) and not (review.choices or held.answers.get("layout")):
            return redirect("indices:columns", token)
        context |= {"title": _("This file cannot be imported as it is"), "faults": refusal.messages}
    return render(request, "indices/preview.html", context | sheet_context(request, held, review, IMPORTER))


def _findings(held: HeldUpload, review: Review) -> dict[str, Any]:
    reading = read_held(held, review)
    seen = imports.state_of(reading.issues)  # First, so that a change while comparing also makes it stale.
    outcome = imports.preview(reading.issues, bytes(held.content))
    return {"notes": reading.notes, "seen": seen, **outcome_context(outcome)}


def columns(request: HttpRequest, token: UUID) -> HttpResponse:
    admin_of(request)
    held = held_or_404(request, PURPOSE, token)
    next_url = reverse("indices:preview", args=[token])
    return choose_columns(request, held, COLUMNS, next_url=next_url, cancel_url=reverse("indices:import"))


@require_POST
def confirm(request: HttpRequest, token: UUID) -> HttpResponse:
    user = admin_of(request)
    held = held_or_404(request, PURPOSE, token)
    job = start_job(
        import_upload,
        by=user,
        title=_("Importing %s") % held.name,
        back_url=reverse("indices:preview", args=[token]),
        token=str(token),
        seen="".join(filter(str.isalnum, request.POST.get("seen", "")[:64])),
    )
    return redirect(job)

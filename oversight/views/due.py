"""Rates due: what bills wait on, and for an admin one grid in which to enter it all."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import User
from accounts.selectors import is_admin, require_admin, user_of
from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.sheets.uploads import hold, release
from indices import uploads
from indices.checks import usual_stay, warnings_about, warnings_about_days
from indices.models import Source
from indices.selectors.series import visible_series
from indices.services import imports
from indices.services.rounds import Batch, Round, save_round
from indices.views.shared import admin_of, outcome_context
from oversight.forms.due import WPI_FILE, DueForm, Wanted, rows_of, wanted_in
from oversight.selectors.due import MOST_SERIES, PURPOSE, Due, entries_unsaved, figures_due
from oversight.selectors.upcoming import figures_upcoming
from oversight.views.desk import desk_context

SCAN = "scan of rates"


@require_http_methods(["GET", "POST"])
def due(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if request.method == "POST":
        require_admin(user)
    office_form, context = desk_context(request)
    offices = office_form.office_ids
    found, more = figures_due(offices)
    context |= {"title": _("Rates due"), "due": found, "more": more}
    if not is_admin(user):
        return render(request, "oversight/desk/due.html", context | {"listed": found})
    held = _held(request, user)
    files, typed = _files(user, held), held.answers["typed"] if held else None
    typed = request.POST if request.method == "POST" else typed
    wanted = _wanted(found, offices) if typed is None else wanted_in(typed, visible_series(user))
    kept = {name: file.name for name, file in files.items() if f"drop_{name}" not in request.POST}
    form = DueForm(typed, request.FILES or None, wanted, kept)
    if request.method == "POST" and form.is_valid():
        with refusals_shown_on(form):
            imports.preview([issue for one in form.publishers.values() for issue in one.issues])
            return redirect(_address("check_due", _hold(request, form, held, files)))
    by_series = {one.series: one for one in found}
    context |= {
        "form": form,
        "publishers": [
            (one, [(block, by_series.get(block.series)) for block in one.blocks])
            for one in form.publishers.values()
        ],
        "listed": [one for one in found if one.series not in wanted],
    }
    return render(request, "oversight/desk/due.html", context)


@require_http_methods(["GET", "POST"])
def check(request: HttpRequest) -> HttpResponse:
    user = admin_of(request)
    if not (held := _held(request, user)):
        messages.info(request, _("Those figures are saved or discarded already."))
        return redirect("oversight:due")
    files, typed = _files(user, held), held.answers["typed"]
    if "discard" in request.POST:
        for one in (held, *files.values()):
            one.delete()
        return redirect("oversight:due")
    form = DueForm(typed, None, wanted_in(typed, visible_series(user)), {n: f.name for n, f in files.items()})
    if not form.is_valid():
        return redirect(_address("due", held))
    context: dict[str, Any] = {"title": _("Check the figures before saving")}
    context["change_url"] = _address("due", held)
    entered = _round(form, files, context)
    try:
        if request.method == "POST":
            with transaction.atomic():
                for one in (held, *files.values()):
                    if one != context.get("unread"):
                        release(one)
                saved = save_round(by=user, entered=entered, seen=request.POST.get("seen", ""))
            _report(request, saved, entered)
            unread = context.get("unread")
            return redirect("indices:preview", unread.pk) if unread else redirect("oversight:due")
    except ValidationError as refusal:
        context["faults"] = refusal.messages
        form = DueForm(typed, None, wanted_in(typed, visible_series(user)), form.kept_files)
        entered = _round(form, files, context) if form.is_valid() else Round()
    try:
        context |= _preview(entered)
    except ValidationError as refusal:
        context["faults"] = refusal.messages
    return render(request, "oversight/desk/due_check.html", context)


def _wanted(found: list[Due], offices: list[int]) -> Wanted:
    wanted = {one.series: spans for one in found if (spans := one.to_enter)}
    for series, spans in figures_upcoming(offices).items():
        if series in wanted or len(wanted) < MOST_SERIES:
            wanted[series] = [*wanted.get(series, []), *spans]
    return {series: rows_of(series, spans) for series, spans in wanted.items()}


def _held(request: HttpRequest, user: User) -> HeldUpload | None:
    try:
        return entries_unsaved(user).filter(pk=UUID(request.GET.get("entry", ""))).first()
    except ValueError:
        return None


def _address(name: str, held: HeldUpload) -> str:
    return reverse(f"oversight:{name}", query={"entry": held.pk})


def _files(user: User, held: HeldUpload | None) -> dict[str, HeldUpload]:
    """By the name of the box in which each was chosen."""
    tokens: dict[str, str] = held.answers["files"] if held else {}
    theirs: QuerySet[HeldUpload] = HeldUpload.objects.filter(owner=user.pk, pk__in=tokens.values())
    stored = {str(one.pk): one for one in theirs}
    return {name: stored[token] for name, token in tokens.items() if token in stored}


@transaction.atomic
def _hold(
    request: HttpRequest, form: DueForm, earlier: HeldUpload | None, files: dict[str, HeldUpload]
) -> HeldUpload:
    tokens = {name: str(files[name].pk) for name in form.kept_files}
    for name in request.FILES.keys() & form.fields.keys():
        if file := form.cleaned_data[name]:
            purpose = uploads.PURPOSE if name == WPI_FILE else SCAN
            tokens[name] = str(hold(request, purpose, file.name, file.read(), said={}, part_of=PURPOSE).pk)
    if earlier:
        earlier.delete()
    typed = {name: request.POST[name] for name in form.fields if name in request.POST}
    return hold(request, PURPOSE, "", b"", typed=typed, files=tokens)


def _round(form: DueForm, files: dict[str, HeldUpload], context: dict[str, Any]) -> Round:
    """A file that raises a question, or is no whole WPI issue, is left for the import's own pages."""
    entered = Round(days=form.days)
    if file := files.get(WPI_FILE):
        try:
            reading = uploads.read_held(file)
            if not all(issue.source == Source.WPI and issue.whole for issue in reading.issues):
                raise ValidationError(_("It is not an issue of the WPI."))
            entered.batches.append(Batch(reading.issues, file.name, bytes(file.content)))
            context["notes"] = reading.notes
        except ValidationError as refusal:
            context |= {"unread": file, "why_unread": refusal.messages[:3]}
    for publisher in (one for one in form.publishers.values() if one.issues):
        scan = files.get(publisher.scan.name)
        name, content = (scan.name, bytes(scan.content)) if scan else ("", b"")
        entered.batches.append(Batch(publisher.issues, name, content))
    return entered


def _preview(entered: Round) -> dict[str, Any]:
    context: dict[str, Any] = {"seen": entered.state(), "typed": []}
    outcomes = [imports.preview(batch.issues, batch.content) for batch in entered.batches]
    typed = imports.Outcome([], [])
    for batch, outcome in zip(entered.batches, outcomes, strict=True):
        if batch.issues[0].whole:
            context |= outcome_context(outcome) | {"file_name": batch.name}
            continue
        typed.changes += outcome.changes
        context["typed"] += [
            (one, one.series.show_when(*when), quote, one.before.get(when), change, batch.name)
            for change in outcome.changes
            for one in change.series
            for when, quote in sorted(one.quotes.items(), key=lambda pair: pair[0].at)
        ]
    stretches = entered.stretches(outcomes)
    warnings = [warning for change in typed.changes for warning in warnings_about(change)]
    return context | {
        "stretches": [
            (one, part, part.span.last - part.since > usual_stay(one.series)) for one, part in stretches
        ],
        "typed_warnings": [*warnings, *warnings_about_days(typed.changes, gaps=False)],
        "typed_outcome": typed,
    }


def _report(request: HttpRequest, saved: list[imports.Outcome], entered: Round) -> None:
    stored = imports.Outcome([], [])
    for outcome in saved:
        if outcome.publications:
            stored.changes += outcome.changes
            stored.publications += outcome.publications
        else:  # It waits for a second person.
            messages.warning(request, f"{outcome.changes[0].issue.publisher}: {outcome.summary}")
    words = [stored.summary] if stored.changes else []
    if entered.days:
        words.append(_("Dates or runs of days confirmed: %s.") % len(entered.days))
    if words:
        messages.success(request, " ".join(words))

"""An admin writes a clause as a draft, a part at a time. Nothing is offered to anyone until it is saved."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.models import User
from accounts.selectors import require_admin, user_of
from clause_editor.drafts import Draft, Unfinished, begin_draft, draft_or_404
from clause_editor.files import likely_origin
from clause_editor.forms.base import PartForm
from clause_editor.forms.kinds import CategoryForm, ClassRowForm, KindForm
from clause_editor.forms.parts import PARTS, NameForm
from clause_editor.forms.saving import ImportForm, SaveForm
from clause_editor.views.reading import clause_or_404, shown, starter_or_404
from common.forms import refusals_shown_on
from common.pages import posted
from contracts.clauses.describing import describe
from contracts.selectors.clauses import own_clauses
from contracts.services.clauses import changes_between, offer_clause, require_keeper

BLANK = Unfinished(key="new", name="New", period="month")


def start(request: HttpRequest, key: str = "", version: int = 0) -> HttpResponse:
    """A new clause: blank, or a copy of the one named."""
    _admin(request)
    origin = clause_or_404(key, version) if key else None
    form = NameForm(posted(request), origin or BLANK)
    form.initial = {}
    if form.is_valid():
        return redirect(begin_draft(request, form.changed, origin).url)
    title = _("Copy “%s”") % origin.name if origin else _("Write a new clause")
    return _first_step(request, form, title, _("Start the draft"))


def start_from_starter(request: HttpRequest, key: str) -> HttpResponse:
    _admin(request)
    starter = starter_or_404(key)
    form = NameForm(posted(request), starter.clause)
    form.initial = {}
    if form.is_valid():
        draft = begin_draft(request, form.changed, None, starter=key)
        return (
            redirect("clause_editor:clause_part", draft.held.pk, starter.asks)
            if starter.asks
            else redirect(draft.url)
        )
    return _first_step(request, form, _("Start from “%s”") % starter.clause.name, _("Start the draft"))


def import_clause(request: HttpRequest) -> HttpResponse:
    user = _admin(request)
    form = ImportForm(posted(request), request.FILES or None)
    if form.is_valid():
        clause = form.cleaned_data["file"]
        latest = own_clauses().filter(key=clause.key).first()
        if latest:
            require_keeper(user, latest)
        origin, follows = (latest.rules, latest.version) if latest else (likely_origin(clause), 0)
        return redirect(begin_draft(request, clause, origin, follows=follows, imported=True).url)
    return _first_step(request, form, _("Import a clause"), _("Read the clause"))


@require_POST
def revise(request: HttpRequest, key: str) -> HttpResponse:
    user = _admin(request)
    latest = get_object_or_404(own_clauses(), key=key)
    require_keeper(user, latest)
    return redirect(begin_draft(request, latest.rules, latest.rules, follows=latest.version).url)


@require_POST
def offer(request: HttpRequest, key: str, offered: bool) -> HttpResponse:
    user = _admin(request)
    latest = get_object_or_404(own_clauses(), key=key)
    offer_clause(by=user, clause=latest, offered=offered)
    retired = _("It is no longer offered for new contracts. Those that have it keep it.")
    messages.success(request, _("It is offered for new contracts again.") if offered else retired)
    return redirect("clause_editor:clause", key, latest.version)


@require_safe
def draft_page(request: HttpRequest, token: UUID) -> HttpResponse:
    draft = _draft(request, token)
    return render(request, "clause_editor/draft.html", {"draft": draft} | shown(request, draft.clause))


def edit_part(request: HttpRequest, token: UUID, part: str) -> HttpResponse:
    draft = _draft(request, token)
    if part == "name":
        return _edit(request, draft, NameForm(posted(request), draft.clause, is_new=not draft.follows))
    if part not in PARTS:
        raise Http404
    return _edit(request, draft, PARTS[part](posted(request), draft.clause))


def edit_kind(request: HttpRequest, token: UUID, key: str = "") -> HttpResponse:
    draft = _draft(request, token)
    clause = draft.clause
    kinds = {kind.key: kind for kind in clause.kinds}
    if key and key not in kinds:
        raise Http404
    if key and "remove" in request.POST:
        if any(key in (*row.shares, *row.rest_kinds) for row in clause.categories):
            messages.warning(request, _("Its share has left the table of shares too. Check each row."))
        if any(key in row.shares for row in clause.classes):
            messages.warning(request, _("Its share has left the table of classes too. Check each row."))
        draft.remove_kind(key)
        return redirect(draft.url)
    form = KindForm(posted(request), clause, kinds.get(key), kinds.get(request.GET.get("like", "")))
    return _edit(request, draft, form, removable=bool(key))


def edit_category(request: HttpRequest, token: UUID, key: str = "") -> HttpResponse:
    draft = _draft(request, token)
    clause = draft.clause
    if not (row := clause.category(key)) and key:
        raise Http404
    if row and "remove" in request.POST:
        draft.replace(
            clause.model_copy(update={"categories": [one for one in clause.categories if one != row]})
        )
        return redirect(draft.url)
    return _edit(request, draft, CategoryForm(posted(request), clause, row), removable=bool(row))


def edit_class(request: HttpRequest, token: UUID, number: int = 0) -> HttpResponse:
    draft = _draft(request, token)
    if number > len(rows := draft.clause.classes):
        raise Http404
    row = rows[number - 1] if number else None
    if row and "remove" in request.POST:
        draft.remove_class(row)
        return redirect(draft.url)
    return _edit(request, draft, ClassRowForm(posted(request), draft.clause, row), removable=bool(row))


def save(request: HttpRequest, token: UUID) -> HttpResponse:
    draft = _draft(request, token)
    if not draft.clause.kinds:
        messages.error(request, _("Add at least one thing that the clause adjusts."))
        return redirect(draft.url)
    form = SaveForm(posted(request), draft)
    if form.is_valid():
        with refusals_shown_on(form):
            row = draft.save(by=user_of(request), dropped=form.dropped, reason=form.cleaned_data["reason"])
            messages.success(
                request, _("Saved as version %s. No existing contract has changed.") % row.version
            )
            return redirect("clause_editor:clause", row.key, row.version)
    context = {
        "title": _("Check and save “%s”") % draft.clause.name,
        "draft": draft,
        "form": form,
        "sections": describe(draft.clause),
        "changes": changes_between(draft.origin, draft.clause) if draft.origin else [],
    }
    return render(request, "clause_editor/save.html", context)


@require_POST
def discard(request: HttpRequest, token: UUID) -> HttpResponse:
    _draft(request, token).held.delete()
    messages.success(request, _("The draft is discarded."))
    return redirect("clause_editor:clauses")


def _admin(request: HttpRequest) -> User:
    require_admin(user := user_of(request))
    return user


def _draft(request: HttpRequest, token: UUID) -> Draft:
    _admin(request)
    return draft_or_404(request, token)


def _first_step(request: HttpRequest, form: Any, title: str, button: str) -> HttpResponse:
    context = {"title": title, "form": form, "button": button, "cancel_url": reverse("clause_editor:clauses")}
    return render(request, "common/form_page.html", context)


def _edit(request: HttpRequest, draft: Draft, form: PartForm, removable: bool = False) -> HttpResponse:
    if form.is_valid():
        draft.replace(form.changed)
        return redirect(draft.url)
    context = {"title": form.title, "form": form, "draft": draft, "removable": removable}
    return render(request, "clause_editor/part.html", context)

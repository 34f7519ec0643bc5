"""Download, fill in, upload: for the whole plan, or for one activity."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.selectors import user_of
from common.files import XLSX, download
from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.pages import posted, submitted
from common.periods import show_month
from common.sheets import Question, TableNotFound
from common.sheets.forms import PreviewedUploadForm
from common.sheets.preview import review_of, sheet_context, take_choices
from common.sheets.scans import typing_page
from common.sheets.uploads import held_or_404, release
from common.sheets.views import choose_columns
from contracts.forms.plans import SeenForm
from contracts.models import Activity, Contract, WorkPlan
from contracts.plan_sheets.columns import (
    ACTIVITY,
    BRIEF,
    FOR_A_PLAN,
    FOR_AN_ACTIVITY,
    IMPORTER,
    NUMBER,
    QUANTITY,
)
from contracts.plan_sheets.reading import read_plan
from contracts.plan_sheets.writing import sheet_to_fill
from contracts.selectors.plan_differences import differences
from contracts.selectors.plans import Planned, percent_in_r, plannable_period, planned
from contracts.services.activities import save_lines
from contracts.services.plans import ActivityEntry, check_activities, replace_activities, start_plan
from contracts.services.typed_scans import enclose_scan
from contracts.tabulations.subjects import activity_or_404
from contracts.views.set_up_pages import contract_to_change


def blank(request: HttpRequest, pk: int, activity_pk: int | None = None) -> HttpResponse:
    contract = contract_to_change(request, pk)
    only = None if activity_pk is None else activity_or_404(contract, activity_pk)
    plan = only.plan if only else contract.plans.last()
    activities = planned(plan) if plan else []
    content = sheet_to_fill(contract, activities, next((a for a in activities if a.activity == only), None))
    return download(f"{only or _('Work plan')} - {contract.agreement_number}.xlsx", content, XLSX)


def upload(request: HttpRequest, pk: int, activity_pk: int | None = None) -> HttpResponse:
    contract = contract_to_change(request, pk)
    only = None if activity_pk is None else activity_or_404(contract, activity_pk)
    form = PreviewedUploadForm(*submitted(request))
    if form.is_valid():
        held = form.hold_for(contract.office_id, request, f"plan:{pk}", activity=activity_pk)
        return redirect("contracts:plan_preview", pk, held.pk)
    context = {
        "title": _("Fill in “%s” in Excel") % only if only else _("Fill in the work plan in Excel"),
        "contract": contract,
        "activity": only,
        "form": form,
        "button": _("Read and preview"),
        "cancel_url": reverse("contracts:plan", args=[pk]),
    }
    return render(request, "contracts/plans/upload.html", context)


def columns(request: HttpRequest, pk: int, token: UUID) -> HttpResponse:
    _contract, held, only = _held(request, pk, token)
    return choose_columns(
        request,
        held,
        FOR_AN_ACTIVITY if only else FOR_A_PLAN,
        next_url=reverse("contracts:plan_preview", args=[pk, token]),
        cancel_url=reverse("contracts:plan", args=[pk]),
    )


def preview(request: HttpRequest, pk: int, token: UUID) -> HttpResponse:
    contract, held, only = _held(request, pk, token)
    months = map(show_month, plannable_period(contract).months()) if held.answers.get("scan") else ()
    headings = [*(column.label for column in (ACTIVITY, NUMBER, BRIEF, QUANTITY)), *months]
    typing = typing_page(request, held, headings, reverse("contracts:plan", args=[pk]))
    if response := typing or take_choices(request, held, IMPORTER):
        return response
    plan, review = only.plan if only else contract.plans.last(), review_of(held)
    context: dict[str, Any] = {
        "title": _("Check the sheet before it is saved"),
        "contract": contract,
        "activity": only,
        "plan": plan,
    }

    def page(**more: Any) -> HttpResponse:
        shared = sheet_context(request, held, review, IMPORTER)
        return render(request, "contracts/plans/preview.html", context | shared | more)

    try:
        read = read_plan(review.sheets, contract, only, held.answers.get("layout"), review)
        check_activities(contract, read.activities)
    except Question:
        return page()
    except ValidationError as refusal:
        if isinstance(refusal, TableNotFound) and not review.choices:
            messages.warning(request, " ".join(refusal.messages))
            return redirect("contracts:plan_columns", pk, token)
        return page(faults=refusal.messages)
    seen = only or plan
    form = SeenForm(posted(request), initial={"version": seen.version if seen else 0})
    if form.is_valid():
        with refusals_shown_on(form), transaction.atomic():
            release(held)
            _store(user_of(request), contract, seen, read.activities, form.cleaned_data["version"])
            enclose_scan(by=user_of(request), contract=contract, held=held)
            messages.success(request, _("The sheet is saved in the draft plan."))
            return redirect("contracts:plan", pk)
    incoming = [_unsaved(entry, contract) for entry in read.activities]
    others = [one for one in planned(only.plan) if one.activity != only] if only else []
    return page(
        incoming=incoming,
        warnings=read.warnings,
        differences=differences(contract, [*others, *incoming]),
        form=form,
    )


def _held(request: HttpRequest, pk: int, token: UUID) -> tuple[Contract, HeldUpload, Activity | None]:
    contract = contract_to_change(request, pk)
    held = held_or_404(request, f"plan:{pk}", token)
    activity_pk = held.answers["activity"]
    return contract, held, activity_or_404(contract, activity_pk) if activity_pk else None


def _store(
    by: User,
    contract: Contract,
    seen: Activity | WorkPlan | None,
    entries: Sequence[ActivityEntry],
    version: int,
) -> None:
    if isinstance(seen, Activity):
        (entry,) = entries
        seen.version, seen.first_month, seen.last_month = (
            version,
            entry.period.first,
            entry.period.last.replace(day=1),
        )
        save_lines(by=by, activity=seen, lines=entry.lines)
    elif seen:
        replace_activities(by=by, plan=seen, activities=entries, version=version)
    else:
        start_plan(by=by, contract=contract, activities=entries)


def _unsaved(entry: ActivityEntry, contract: Contract) -> Planned:
    activity = Activity(name=entry.name, first_month=entry.period.first, last_month=entry.period.last)
    return Planned(activity, [line.as_line(activity) for line in entry.lines], percent_in_r(contract), None)

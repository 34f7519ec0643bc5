"""Importing a BOQ, an RA bill or the opening position's items: upload, preview and questions."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.pages import posted
from common.sheets import Question, SheetError, TableNotFound
from common.sheets.forms import PreviewedUploadForm
from common.sheets.preview import review_of, sheet_context, take_choices
from common.sheets.scans import typing_page
from common.sheets.uploads import held_or_404, remember
from common.sheets.views import choose_columns
from contracts.forms.opening_items import OpeningImportForm
from contracts.forms.ra_bill_import import RaBillImportForm
from contracts.forms.sheet_questions import BoqImportForm
from contracts.item_sheets import COLUMNS, IMPORTER, SheetReading, read_items
from contracts.models import BoqItem, Contract
from contracts.resources import items_from
from contracts.selectors.classes import class_names
from contracts.services.boq import import_items
from contracts.services.opening_imports import import_opening_items
from contracts.views.set_up_pages import after_saving, contract_to_change
from contracts.views.works_pages import still_held
from contracts.works.drafts import Draft
from contracts.works.matching import already_in
from contracts.works.next_bill_sheet import our_table, read_next_bill

ROWS_A_PAGE = 100
Outcome = HttpResponse | dict[str, Any]  # The next page, or else the context of this one.
# By what is imported.
LISTS = {"boq": "contracts:boq", "ra_bill": "contracts:ra_bills", "opening": "contracts:opening"}
TITLES = {
    "boq": gettext_lazy("Import the BOQ"),
    "ra_bill": gettext_lazy("Import an RA bill"),
    "opening": gettext_lazy("Import the last old RA bill"),
}


def upload(request: HttpRequest, pk: int, what: str) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = PreviewedUploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_shown_on(form):
            if what == "ra_bill" and (table := our_table(form.sheets)):
                draft = read_next_bill(contract, table).model_dump(mode="json")
                held = form.hold(request, f"{what}:{pk}", draft=draft)
                messages.success(
                    request, _("The sheet is read. Give the bill's number and dates, and continue.")
                )
                return redirect("contracts:ra_bill_draft", pk, held.pk)
            held = form.hold_for(contract.office_id, request, f"{what}:{pk}")
            return redirect(f"contracts:{what}_preview", pk, held.pk)
    context = {
        "title": TITLES[what],
        "intro": _(
            "Use the office's own sheet as it is, with its letterhead, parts and totals. "
            "You will see what was read before anything is saved."
        ),
        "contract": contract,
        "form": form,
        "button": _("Read the sheet"),
        "cancel_url": reverse(LISTS[what], args=[pk]),
    }
    return render(request, "contracts/form_page.html", context)


def columns(request: HttpRequest, pk: int, token: UUID, what: str) -> HttpResponse:
    contract_to_change(request, pk)
    held = held_or_404(request, f"{what}:{pk}", token)
    next_url = reverse(f"contracts:{what}_preview", args=[pk, token])
    return choose_columns(
        request, held, COLUMNS, next_url=next_url, cancel_url=reverse(LISTS[what], args=[pk])
    )


def preview(request: HttpRequest, pk: int, token: UUID, what: str) -> HttpResponse:
    contract = contract_to_change(request, pk)
    if not (held := still_held(request, f"{what}:{pk}", token)):
        return redirect(LISTS[what], pk)
    typing = typing_page(request, held, [column.label for column in COLUMNS], reverse(LISTS[what], args=[pk]))
    if response := typing or take_choices(request, held, IMPORTER):
        return response
    review = review_of(held)
    context: dict[str, Any] = {
        "title": _("Check what was read"),
        "contract": contract,
        "upload_url": reverse(f"contracts:{what}_import", args=[pk]),
    }
    template = "contracts/boq/reading.html"
    try:
        reading = read_items(review.sheets, held.answers.get("layout"), as_boq=what == "boq", review=review)
        review.settle()
        step, template = STEPS[what]
        if isinstance(outcome := step(request, contract, held, reading), HttpResponse):
            return outcome
        rows = list(zip(reading.items, outcome.pop("found"), strict=True))
        context |= outcome | {
            "reading": reading,
            "warnings": [*reading.left_out, *reading.cautions],
            "page": Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page")),
        }
    except Question:
        pass  # The review has it.
    except SheetError as refusal:
        if isinstance(refusal, TableNotFound) and not review.choices:
            messages.warning(request, " ".join(refusal.messages))
            return redirect(f"contracts:{what}_columns", pk, token)
        context["faults"] = refusal.messages
    return render(request, template, context | sheet_context(request, held, review, IMPORTER))


def _preview_boq(
    request: HttpRequest, contract: Contract, held: HeldUpload, reading: SheetReading
) -> Outcome:
    boq = list(contract.items.all())
    form = BoqImportForm(posted(request), reading, has_items=bool(boq), classes=class_names(contract))
    if form.is_valid():
        with refusals_shown_on(form):
            added = import_items(by=user_of(request), contract=contract, items=form.items(), held=held)
            said = (
                _("Items added to the BOQ: %s.") % len(added) if added else _("The items have their classes.")
            )
            messages.success(request, said)
            return redirect("contracts:boq", contract.pk)
    items = items_from(reading.items)
    twins = already_in(boq, items)
    differing = sum(
        (twin.quantity, twin.rate) != (item.quantity, item.rate)
        for item, twin in zip(items, twins, strict=True)
        if twin
    )
    new = twins.count(None)
    pairs = zip(reading.items, twins, strict=True) if contract.by_class else ()
    classed = sum(bool(row.work_class and twin and not twin.work_class_id) for row, twin in pairs)
    return {
        "form": form,
        "found": twins,
        "new": new,
        "classed": classed,
        "known": len(twins) - new,
        "differing": differing,
    }


def _preview_bill(
    request: HttpRequest, contract: Contract, held: HeldUpload, reading: SheetReading
) -> Outcome:
    form = RaBillImportForm(posted(request), contract, reading)
    if form.is_valid():
        remember(held, draft=form.draft().model_dump(mode="json"))
        return redirect("contracts:ra_bill_check", contract.pk, held.pk)
    return {"form": form, "found": form.matches.found}


def _preview_opening(
    request: HttpRequest, contract: Contract, held: HeldUpload, reading: SheetReading
) -> Outcome:
    form = OpeningImportForm(posted(request), contract, reading)
    if form.is_valid():
        with form.showing_refusals():
            positions = form.positions(draft := Draft())
            new = [BoqItem(**item.model_dump()) for item in draft.new_items]
            amendment = import_opening_items(
                contract=contract,
                by=user_of(request),
                positions=positions,
                new_items=new,
                held=held,
                edit=form.edit,
            )
            return after_saving(
                request, contract, amendment, reverse("contracts:opening", args=[contract.pk])
            )
    return {"form": form, "found": form.matches.found}


STEPS = {
    "boq": (_preview_boq, "contracts/boq/preview.html"),
    "ra_bill": (_preview_bill, "contracts/ra_bills/preview.html"),
    "opening": (_preview_opening, "contracts/set_up/opening_preview.html"),
}

"""Entering or changing an RA bill: its lines, a page at a time, and then the check step."""

from copy import copy
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.sheets.uploads import hold, remember
from contracts.forms.bill_check import CheckForm, proposal
from contracts.forms.bill_grid import Grid, take_cells, typed
from contracts.forms.ra_bills import DraftForm, HeadingForm
from contracts.models import Contract, Measurement, RunningBill
from contracts.selectors.positions import bills_before
from contracts.selectors.running_bills import summary_of
from contracts.selectors.work import days_of
from contracts.services.bill_drafts import save_draft
from contracts.views.ra_bills import entered_bill
from contracts.views.set_up_pages import contract_to_change
from contracts.views.works_pages import bill_purpose, still_held
from contracts.works.bridge import bridge
from contracts.works.doubts import doubts_about
from contracts.works.drafts import LUMP_SUM, Draft, draft_of, next_heading
from contracts.works.review import review_bill
from contracts.works.reworking import Outcome, total_of

ROWS_A_PAGE = 100
MOVES = {"go", "find", "more"}  # Buttons that keep the clerk among the lines.


def begin(request: HttpRequest, pk: int, bill_pk: int | None = None) -> HttpResponse:
    contract = contract_to_change(request, pk)
    draft = (
        Draft(heading=next_heading(contract))
        if bill_pk is None
        else draft_of(entered_bill(contract, bill_pk))
    )
    if request.method != "POST":
        return _lines(request, contract, draft, None)
    if request.POST.get("version") != str(draft.version) and bill_pk is not None:
        draft.version = 0  # Saved by someone else since the page was opened: refused as a stale edit.
    return _lines(request, contract, draft, hold(request, bill_purpose(contract), "", b""))


def resume(request: HttpRequest, pk: int, token: UUID) -> HttpResponse:
    contract = contract_to_change(request, pk)
    if not (held := _held_draft(request, contract, token)):
        return redirect("contracts:ra_bills", pk)
    return _lines(request, contract, Draft.model_validate(held.answers["draft"]), held)


def _lines(request: HttpRequest, contract: Contract, draft: Draft, held: HeldUpload | None) -> HttpResponse:
    items, sent = draft.items(contract), request.POST
    if held and "discard" in sent:
        held.delete()
        return redirect("contracts:ra_bills", contract.pk)
    if held and request.method == "POST":
        draft.heading |= {
            name: typed(sent[name]) for name in [*HeadingForm.base_fields, "covers"] if name in sent
        }
        take_cells(draft, sent)
        for item_id in draft.rows.keys() - {LUMP_SUM, *items}:
            del draft.rows[item_id]
            messages.warning(request, _("An item is no longer in the BOQ, so its line has been left out."))
        remember(held, draft=draft.model_dump(mode="json"))
    is_done = request.method == "POST" and not MOVES & sent.keys()
    form = DraftForm(contract, draft, items, bound=is_done or "fix" in request.GET)
    if held and form.is_valid():
        with refusals_shown_on(form):
            review_bill(form.bill, form.lines, items, draft.carried())
            return redirect("contracts:ra_bill_check", contract.pk, held.pk)
    bill = draft.bill(contract)
    bill.date = getattr(form, "cleaned_data", {}).get("date") or bill.date or timezone.localdate()
    add_to = next((key for key in [LUMP_SUM, *items] if str(key) == sent.get("more")), None)
    search = "" if form.row_errors else typed(sent.get("q", request.GET.get("q", "")))
    page = "1" if "find" in sent else sent.get("go") or sent.get("page", "")
    context = {
        "title": _("Change %s") % bill if draft.bill_id else _("Enter an RA bill"),
        "contract": contract,
        "draft": draft,
        "form": form,
        "grid": Grid(draft, items, bills_before(bill), form.row_errors, search, page, add_to),
        "action": reverse("contracts:ra_bill_draft", args=[contract.pk, held.pk]) if held else request.path,
        "is_held": held is not None,
    }
    return render(request, "contracts/ra_bills/lines.html", context)


def check(request: HttpRequest, pk: int, token: UUID) -> HttpResponse:
    contract = contract_to_change(request, pk)
    if not (held := _held_draft(request, contract, token)):
        return redirect("contracts:ra_bills", pk)
    draft = Draft.model_validate(held.answers["draft"])
    if draft.tender_percent is not None:
        contract.tender_percent = draft.tender_percent  # For the figures shown. Saving stores it.
    lines_url = reverse("contracts:ra_bill_draft", args=[pk, token])
    entry = DraftForm(contract, draft, draft.items(contract))
    if not entry.is_valid():
        return redirect(f"{lines_url}?fix")
    try:
        outcome = review_bill(entry.bill, entry.lines, entry.items, draft.carried())
    except ValidationError:
        return redirect(f"{lines_url}?fix")
    form = _check_form(request, held, entry, outcome)
    if "back" in request.POST:
        return redirect(lines_url)
    if (
        form.is_valid()
        and request.method == "POST"
        and not {"update", "propose", "more"} & request.POST.keys()
    ):
        with refusals_shown_on(form):
            bill = _save(request, held, entry, form)
            messages.success(request, _("%s is saved.") % bill)
            return redirect("contracts:ra_bill", pk, bill.pk)
    form.data = {**form.data, "seen": outcome.fingerprint}
    return _check_page(request, entry, outcome, form, lines_url)


def _check_form(request: HttpRequest, held: HeldUpload, entry: DraftForm, outcome: Outcome) -> CheckForm:
    """What was typed here is kept for as long as the measurements stay the same."""
    draft, sent = entry.draft, request.POST
    if request.method == "POST" and "propose" not in sent:
        data = {name: typed(sent[name]) for name in sent if name != "csrfmiddlewaretoken"}
    elif draft.checked.get("seen") == outcome.fingerprint and "propose" not in sent:
        data = draft.checked
    else:
        data = proposal(entry.bill, outcome.measurements, "propose" not in sent) | {
            "seen": outcome.fingerprint
        }
    if "more" in sent:
        count = sum(name.startswith("component_") for name in data)
        data[f"component_{count}"] = data.get(f"component_{count - 1}", "")
    if request.method == "POST":
        draft.checked = data
        remember(held, draft=draft.model_dump(mode="json"))
    return CheckForm(data, entry.bill, outcome.measurements)


def _save(request: HttpRequest, held: HeldUpload, entry: DraftForm, form: CheckForm) -> RunningBill:
    """From copies, since a refusal half-way leaves ids in them that were never stored."""
    bill, lines, seen = copy(entry.bill), [copy(line) for line in entry.lines], form.cleaned_data["seen"]
    return save_draft(
        by=user_of(request),
        held=held,
        draft=entry.draft,
        bill=bill,
        lines=lines,
        materials=form.materials,
        seen=seen,
    )


def _check_page(
    request: HttpRequest, entry: DraftForm, outcome: Outcome, form: CheckForm, lines_url: str
) -> HttpResponse:
    bill, items, draft = entry.bill, entry.items, entry.draft
    days, order = days_of(bill.contract, outcome.measurements), {key: n for n, key in enumerate(items)}
    # Corrections and changes of rate come first: their dates most need a look.
    rows = sorted(
        outcome.measurements, key=lambda m: (m.kind == Measurement.Kind.WORK, order.get(m.item_id or 0, -1))
    )
    context = {
        "title": _("Check %s") % bill,
        "contract": bill.contract,
        "bill": bill,
        "draft": draft,
        "form": form,
        "lines_url": lines_url,
        "doubts": doubts_about(bill, outcome, items, bool(draft.earlier)),
        "bridge": bridge(bill, days, form.materials),
        "has_changes": any(row.kind in (Measurement.Kind.CORRECTION, Measurement.Kind.RATE) for row in rows),
        "page": Paginator([(row, items.get(row.item_id or 0)) for row in rows], ROWS_A_PAGE).get_page(
            request.GET.get("page")
        ),
        **summary_of(bill, days, total_of(draft.carried())),
    }
    return render(request, "contracts/ra_bills/check.html", context)


def _held_draft(request: HttpRequest, contract: Contract, token: UUID) -> HeldUpload | None:
    held = still_held(request, bill_purpose(contract), token)
    return held if held and "draft" in held.answers else None

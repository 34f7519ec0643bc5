"""Entering or changing an RA bill: its lines, a page at a time."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.sheets.uploads import hold, remember
from contracts.forms.ra_bill_grid import Grid, take_cells, typed
from contracts.forms.ra_bill_totals import MaterialsForm
from contracts.forms.ra_bills import DraftForm, HeadingForm, has_work_by_item
from contracts.models import Contract, RunningBill
from contracts.selectors.positions import bills_before
from contracts.views.ra_bills import entered_bill
from contracts.views.set_up_pages import contract_to_change
from contracts.views.works_pages import bill_purpose, still_held
from contracts.works.drafts import LUMP_SUM, Draft, draft_of, next_heading
from contracts.works.review import review_bill

MOVES = {"go", "find", "more"}  # Buttons that keep the clerk among the lines.


def begin(request: HttpRequest, pk: int, bill_pk: int | None = None, by_totals: bool = False) -> HttpResponse:
    contract = contract_to_change(request, pk)
    draft = (
        Draft(heading=next_heading(contract), by_totals=by_totals)
        if bill_pk is None
        else draft_of(entered_bill(contract, bill_pk))
    )
    if by_totals and (has_work_by_item(contract) or not contract.running_bills.exists()):
        draft.heading["basis"] = RunningBill.Basis.SINCE_PREVIOUS
    if request.method != "POST":
        return _lines(request, contract, draft, None)
    if request.POST.get("version") != str(draft.version) and bill_pk is not None:
        draft.version = 0  # Saved by someone else since the page was opened: refused as a stale edit.
    return _lines(request, contract, draft, hold(request, bill_purpose(contract), "", b""))


def resume(request: HttpRequest, pk: int, token: UUID) -> HttpResponse:
    contract = contract_to_change(request, pk)
    if not (held := held_draft(request, contract, token)):
        return redirect("contracts:ra_bills", pk)
    return _lines(request, contract, Draft.model_validate(held.answers["draft"]), held)


def _lines(request: HttpRequest, contract: Contract, draft: Draft, held: HeldUpload | None) -> HttpResponse:
    items, sent = draft.items(contract), request.POST
    if held and "discard" in sent:
        held.delete()
        return redirect("contracts:ra_bills", contract.pk)
    materials = MaterialsForm(contract, draft, sent) if draft.by_totals or not items else None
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
    for box in materials if materials and form.is_bound else ():
        if box.errors:
            form.add_error(None, f"{box.label}: {box.errors[0]}")
    if held and form.is_valid() and (draft.heading.get("covers") != "neither" or "covers" in sent):
        with refusals_shown_on(form):
            review_bill(form.bill, form.lines, items, unsaved=draft.unsaved(form.bill))
            return redirect("contracts:ra_bill_check", contract.pk, held.pk)
    bill = draft.bill(contract)
    bill.date = getattr(form, "cleaned_data", {}).get("date") or bill.date or timezone.localdate()
    bill.number = draft.heading.get("number", "")
    earlier = bills_before(bill)
    opened = (
        bool(earlier)
        and all(one.opening or one.basis != "up_to_date" for one in earlier)
        and earlier[0].opening
    )
    add_to = next((key for key in [LUMP_SUM, *items] if str(key) == sent.get("more")), None)
    search = "" if form.row_errors else typed(sent.get("q", request.GET.get("q", "")))
    page = "1" if "find" in sent else sent.get("go") or sent.get("page", "")
    title = _("Enter an RA bill by its totals") if form.by_totals else _("Enter an RA bill")
    context = {
        "title": _("Change %s") % draft.bill(contract) if draft.bill_id else title,
        "contract": contract,
        "draft": draft,
        "form": form,
        "materials": materials,
        "grid": Grid(contract, draft, items, earlier, form.row_errors, search, page, add_to),
        "lists_all": opened and not contract.items.exclude(opening=None).exists(),
        "action": reverse("contracts:ra_bill_draft", args=[contract.pk, held.pk]) if held else request.path,
        "is_held": held is not None,
    }
    return render(request, "contracts/ra_bills/lines.html", context)


def held_draft(request: HttpRequest, contract: Contract, token: UUID) -> HeldUpload | None:
    held = still_held(request, bill_purpose(contract), token)
    return held if held and "draft" in held.answers else None

"""The check step of an RA bill: all that saving it would do, before it is saved."""

from copy import copy
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.money import ZERO
from common.sheets.uploads import remember
from contracts.forms.ra_bill_check import DEDUCTIONS, CheckForm, as_stated
from contracts.forms.ra_bill_grid import typed
from contracts.forms.ra_bills import DraftForm
from contracts.models import Measurement, RunningBill, StatedFigure
from contracts.record.derivation import digest
from contracts.selectors.effect import Effect, totals_of
from contracts.selectors.ra_bills import steps_of, summary_of
from contracts.services.ra_bill_drafts import save_draft
from contracts.views.ra_bill_entry import held_draft
from contracts.views.set_up_pages import contract_to_change
from contracts.works.drafts import Draft
from contracts.works.review import Review, review_bill
from contracts.works.warnings import questions_about, warnings_about

ROWS_A_PAGE = 100
MOVES = {"update", "propose", "more"}  # Buttons that save nothing.


def check(request: HttpRequest, pk: int, token: UUID) -> HttpResponse:
    contract = contract_to_change(request, pk)
    if not (held := held_draft(request, contract, token)):
        return redirect("contracts:ra_bills", pk)
    draft, sent = Draft.model_validate(held.answers["draft"]), request.POST
    if draft.tender_percent is not None:
        contract.tender_percent = draft.tender_percent  # For the figures shown. Saving stores it.
    lines_url = reverse("contracts:ra_bill_draft", args=[pk, token])
    entry = DraftForm(contract, draft, draft.items(contract))
    if not entry.is_valid():
        return redirect(f"{lines_url}?fix")
    form, review = _check_form(request, held, entry), None
    if "back" in sent:
        return redirect(lines_url)
    if form.is_valid() and form.figures:
        with refusals_shown_on(form):
            review = _review(entry, form.figures)
    try:
        review = review or _review(entry, [])
    except ValidationError:
        return redirect(f"{lines_url}?fix")
    questions = questions_about(review, draft.sheet_total)
    effect = Effect(before=totals_of(contract), after=totals_of(contract, review.derived.ra_bills()))
    if request.method == "POST" and not MOVES & sent.keys() and form.is_valid():
        if questions and sent.get("answered") != digest(questions):
            form.add_error(None, _("Answer the questions below: tick the box, or change the bill."))
        elif (
            form.figures
            and sent.get("seen") == review.fingerprint
            and sent.get("effect_seen") != effect.token
        ):
            messages.warning(request, _("Nothing is saved yet. Check the new amounts below, and save again."))
        else:
            with refusals_shown_on(form):
                bill = _save(request, held, entry, form)
                messages.success(request, _("%s is saved.") % bill)
                if "prepare" in sent:
                    return redirect("billing:prepare", pk)
                return redirect("contracts:ra_bill", pk, bill.pk)
    form.data = {**form.data, "seen": review.fingerprint}
    context = {
        "draft": draft,
        "form": form,
        "effect": effect,
        "questions": questions,
        "answer": digest(questions),
        "answered": sent.get("answered") == digest(questions),
    }
    return _page(request, entry, review, context | {"figure_rows": form.figure_rows(review)})


def _review(entry: DraftForm, figures: list[StatedFigure]) -> Review:
    return review_bill(entry.bill, entry.lines, entry.items, figures, entry.draft.unsaved(entry.bill))


def _check_form(request: HttpRequest, held: HeldUpload, entry: DraftForm) -> CheckForm:
    """What was typed here is kept, also while the clerk goes back to the lines."""
    draft, sent = entry.draft, request.POST
    if request.method == "POST":
        data = {name: typed(sent[name], 300) for name in sent if name != "csrfmiddlewaretoken"}
    else:
        # A tick confirmed a figure against the lines as they were then.
        data = {name: text for name, text in draft.checked.items() if not name.startswith("confirm_")}
        data = data or as_stated(entry.bill)
    if "propose" in sent:
        data |= {prefix + name: "" for name in DEDUCTIONS for prefix in ("", "reason_", "confirm_")}
    if "more" in sent:
        count = sum(name.startswith("component_") for name in data)
        data[f"component_{count}"] = data.get(f"component_{count - 1}", "")
    if request.method == "POST":
        draft.checked = data
        remember(held, draft=draft.model_dump(mode="json"))
    return CheckForm(data, entry.bill)


def _save(request: HttpRequest, held: HeldUpload, entry: DraftForm, form: CheckForm) -> RunningBill:
    """From copies, since a refusal half-way leaves ids in them that were never stored."""
    return save_draft(
        by=user_of(request),
        held=held,
        draft=entry.draft,
        bill=copy(entry.bill),
        lines=[copy(line) for line in entry.lines],
        stated=[copy(figure) for figure in form.figures],
        seen=form.cleaned_data["seen"],
    )


def _page(request: HttpRequest, entry: DraftForm, review: Review, context: dict[str, object]) -> HttpResponse:
    bill, items, earlier, worked = entry.bill, entry.items, entry.draft.earlier, review.worked
    order = {key: n for n, key in enumerate(items)}
    # Corrections and balances come first: they most need a look.
    rows = sorted(
        review.measurements, key=lambda m: (m.kind == Measurement.Kind.WORK, order.get(m.item_id or 0, -1))
    )
    page = Paginator([(row, items.get(row.item_id or 0)) for row in rows], ROWS_A_PAGE)
    priced = next(one for one in review.derived.ra_bills() if one.number == bill.number)
    context |= {
        "title": _("Check %s") % bill,
        "contract": bill.contract,
        "bill": bill,
        "warnings": warnings_about(review, bool(earlier)),
        "steps_to_r": steps_of(bill.contract, priced),
        "materials": priced.materials,
        "has_corrections": any(row.counts_in for row in rows),
        "page": page.get_page(request.GET.get("page")),
        **summary_of(bill, worked.days, earlier.amount if earlier else ZERO, worked.own_total),
    }
    return render(request, "contracts/ra_bills/check.html", context)

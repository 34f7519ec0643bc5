"""The clerk's pages: prepare, submit, delete and cancel."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from accounts.models import Role
from accounts.selectors import user_of
from billing.forms import PrepareForm, ReasonForm
from billing.jobs import submit_long_bill
from billing.models import Bill, State
from billing.selectors.bills import last_approved
from billing.selectors.cut_offs import latest_with_figures, suggested_cut_off
from billing.selectors.drafts import MissingFigures
from billing.selectors.gaps import wanted_figures
from billing.services.drafts import CHOICES, cancel_bill, delete_draft, prepare_bill, require_billable
from billing.services.submission import TooLongToWait, submit_bill
from billing.views.steps import bill_for, step_page, turn_back
from common.forms import refusals_shown_on
from common.jobs import start_job
from common.pages import submitted
from contracts.models import Contract
from contracts.selectors.readiness import obstacles
from contracts.views.set_up_pages import contract_to_change


@require_http_methods(["GET", "POST"])
def prepare(request: HttpRequest, pk: int) -> HttpResponse:
    user, contract = user_of(request), contract_to_change(request, pk)
    try:
        unfinished = require_billable(contract)
    except ValidationError as refusal:
        messages.info(request, refusal.message)
        return redirect("billing:contract_bills", pk)
    previous = last_approved(contract)
    context: dict[str, Any] = {"contract": contract, "unfinished": unfinished, "previous": previous}
    if request.method == "POST":
        data = request.POST.copy()
        if "earlier" in data:  # The button that offers a cut-off for which every figure is known.
            data["through"] = request.POST.get("earlier", "")
        form = PrepareForm(data)
    else:
        form = PrepareForm(initial=_suggestions(contract, unfinished, previous))
    if form.is_valid():
        with refusals_shown_on(form):
            try:
                return redirect(prepare_bill(contract=contract, by=user, **form.cleaned_data))
            except MissingFigures as lack:
                context |= {
                    "wanted": wanted_figures(lack.gaps),
                    "earlier": latest_with_figures(contract, lack.case),
                }
    context |= {"title": _("Prepare bill"), "form": form, "obstacles": obstacles(contract)}
    return render(request, "billing/prepare.html", context)


def _suggestions(contract: Contract, unfinished: Bill | None, previous: Bill | None) -> dict[str, Any]:
    if unfinished:
        return {name: getattr(unfinished, name) for name in CHOICES}
    return {"through": suggested_cut_off(contract), "gst_percent": previous.gst_percent if previous else None}


@require_POST
def submit(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.CLERK)
    checked = request.POST.get("checked", "")
    if not bill.is_draft:
        return turn_back(request, bill)
    try:
        submit_bill(bill=bill, checked=checked, by=user, unless_long=True)
    except TooLongToWait:
        page = {"title": _("Sealing the bill"), "back_url": bill.get_absolute_url()}
        return redirect(start_job(submit_long_bill, by=user, **page, bill_id=pk, checked=checked))
    except ValidationError as refusal:
        if not Bill.objects.filter(pk=pk).exists():
            messages.error(request, _("This draft has been deleted."))
            return redirect("billing:contract_bills", bill.contract_id)
        bill.refresh_from_db()
        if not bill.is_draft:
            return turn_back(request, bill)
        messages.error(request, " ".join(refusal.messages))
    else:
        done = _("Submitted as %(bill)s. It is now with: %(whom)s.")
        messages.success(request, done % {"bill": bill, "whom": bill.waiting_names})
    return redirect(bill)


@require_http_methods(["GET", "POST"])
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.CLERK)
    if not bill.is_draft:
        return turn_back(request, bill)
    return step_page(
        request,
        bill,
        forms.Form(*submitted(request)),
        partial(delete_draft, bill=bill, by=user),
        title=_("Delete this draft?"),
        intro=_("The contract and its RA bills stay as they are, and you can prepare the bill again."),
        button=_("Delete the draft"),
        done=_("The draft is deleted."),
        then=reverse("billing:contract_bills", args=[bill.contract_id]),
    )


@require_http_methods(["GET", "POST"])
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.CLERK)
    if bill.state != State.RETURNED:
        return turn_back(request, bill)
    return step_page(
        request,
        bill,
        ReasonForm(*submitted(request)),
        partial(cancel_bill, bill=bill, by=user),
        title=_("Cancel this bill?"),
        intro=_(
            "It stays on the register under its number. The next bill includes its work, under a new one."
        ),
        button=_("Cancel the bill"),
        done=_("The bill is cancelled."),
    )

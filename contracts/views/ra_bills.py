from copy import copy

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.selectors import user_of
from common.files import XLSX, download
from common.forms import refusals_shown_on
from common.models import HeldUpload
from common.pages import posted
from common.tables import render_list
from contracts.forms.effect import showing_effect, was_saved
from contracts.forms.ra_bills import DeleteRaBillForm, PaidForm
from contracts.forms.stale_figures import StaleFiguresForm
from contracts.models import Contract, RunningBill
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.effect import Effect, totals_of
from contracts.selectors.ra_bills import measurements_of, ra_bill_rows, steps_of, summary_of
from contracts.selectors.stated_figures import comparisons_of, findings_of, stale_figures
from contracts.selectors.work import priced_bills, totals_by_bill, work_by_bill
from contracts.services.ra_bills import delete_ra_bill, record_payment
from contracts.services.stated_figures import settle_stale_figures
from contracts.tables.works import MeasurementFilters, MeasurementTable, RaBillFilters, RaBillTable
from contracts.views.set_up_pages import contract_to_change, may_change
from contracts.views.works_pages import bill_purpose
from contracts.works.next_bill_sheet import next_bill_sheet
from contracts.works.proposals import uses_of
from contracts.works.review import review_deletion
from contracts.works.warnings import later_bills

PAYERS = (Role.CLERK, Role.ACCOUNTANT)


def ra_bills(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    filters = RaBillFilters(request.GET, contract.running_bills.all())
    shown = set(filters.qs.values_list("pk", flat=True))
    by_payment = uses_of(contract.rules).date_paid
    if not by_payment:
        del filters.form.fields["unpaid"]
    rows = [row for row in ra_bill_rows(contract) if row.bill.pk in shown]
    held = HeldUpload.objects.filter(owner=user_of(request).pk, purpose=bill_purpose(contract))
    context = {
        "title": _("RA bills"),
        "contract": contract,
        "may_change": may_change(request, contract),
        "has_items": contract.items.exists(),
        **_to_mend(contract),
        "unfinished": held.filter(answers__has_key="draft").values(
            "pk", "held_at", "answers__draft__heading"
        ),
    }
    table = RaBillTable([row._asdict() for row in rows], exclude=() if by_payment else ("paid",))
    return render_list(
        request,
        "contracts/ra_bills/list.html",
        table,
        export_name="RA bills",
        filters=filters,
        context=context,
    )


def ra_bill(request: HttpRequest, pk: int, bill_pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    bill = get_object_or_404(contract.running_bills, pk=bill_pk)
    if bill.opening:
        return redirect("contracts:opening", pk)
    if not (priced := priced_bills(contract).get(bill.pk)):
        raise Http404
    context = {
        "title": str(bill),
        "contract": contract,
        "bill": bill,
        "uses": uses_of(contract.rules),
        "may_change": may_change(request, contract),
        "may_pay": may_change(request, contract, *PAYERS),
        "materials": priced.materials,
        "stated": comparisons_of(bill),
        "steps_to_r": steps_of(contract, priced),
        **summary_of(bill, work_by_bill([contract])[bill.pk], own=totals_by_bill([bill])[bill.pk]),
        **_to_mend(contract, f"RA bill {bill.number}"),
    }
    filters = MeasurementFilters(request.GET, measurements_of(bill))
    table = MeasurementTable(filters.qs)
    return render_list(
        request,
        "contracts/ra_bills/detail.html",
        table,
        export_name=str(bill),
        filters=filters,
        context=context,
    )


def record_paid(request: HttpRequest, pk: int, bill_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk, *PAYERS)
    bill = entered_bill(contract, bill_pk)
    form = PaidForm(posted(request), initial={"version": bill.version, "paid": bill.paid})
    if form.is_valid():
        # A first date is no correction.
        with showing_effect(form, contract) if bill.paid else refusals_shown_on(form):
            bill.version = form.cleaned_data["version"]
            record_payment(by=user_of(request), bill=bill, paid=form.cleaned_data["paid"])
    if was_saved(form):
        messages.success(request, _("Saved."))
        return redirect("contracts:ra_bill", pk, bill_pk)
    title = _("When was %s paid?") % bill
    return _form_page(request, bill, title=title, form=form, button=_("Save the date"))


def remove_bill(request: HttpRequest, pk: int, bill_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    bill = entered_bill(contract, bill_pk)
    form = DeleteRaBillForm(posted(request), initial={"version": bill.version})
    if form.is_valid():
        with refusals_shown_on(form):
            bill.version, name = form.cleaned_data["version"], str(bill)
            delete_ra_bill(by=user_of(request), bill=copy(bill), reason=form.cleaned_data["reason"])
            messages.success(request, _("%s is deleted. The contract's history keeps its lines.") % name)
            return redirect("contracts:ra_bills", pk)
    try:
        review = review_deletion(bill)
        effects = list(later_bills(review))
        effect = Effect(before=totals_of(contract), after=totals_of(contract, review.derived.ra_bills()))
    except ValidationError as refusal:
        effect, effects = (
            None,
            [_("It cannot be deleted, because a later bill depends on it."), *refusal.messages],
        )
    effects.append(_("PA bills already submitted do not change: the next one settles the difference."))
    title, intro = _("Delete %s?") % bill, " ".join(effects)
    context = {"title": title, "intro": intro, "form": form, "effect": effect, "button": _("Delete the bill")}
    return _form_page(request, bill, "contracts/ra_bills/delete.html", **context)


def settle_stale(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = StaleFiguresForm(posted(request), contract)
    if form.is_valid():
        with showing_effect(form, contract):
            settle_stale_figures(by=user_of(request), contract=contract, decisions=form.decisions())
    if was_saved(form):
        messages.success(request, _("Saved."))
        return redirect("contracts:ra_bills", pk)
    context = {"title": _("Typed figures that are out of date"), "contract": contract, "form": form}
    return render(request, "contracts/ra_bills/stale.html", context)


def _to_mend(contract: Contract, bill: str = "") -> dict[str, object]:
    """Of one bill, named as a sentence about it begins, or of all."""
    faults, warnings = findings_of(contract)
    about = tuple(bill + mark for mark in " ,:") if bill else ""
    return {
        "faults": [text for _number, text in faults if text.startswith(about)],
        "warnings": [text for text in warnings if text.startswith(about)],
        "stale": sum(bill in ("", str(one)) for one, _figure in stale_figures(contract)),
    }


def next_sheet(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    return download(f"Next RA bill {contract.agreement_number}.xlsx", next_bill_sheet(contract), XLSX)


def imported_file(request: HttpRequest, pk: int, bill_pk: int) -> HttpResponse:
    bill = entered_bill(contract_or_404(user_of(request), pk), bill_pk)
    if bill.file is None:
        raise Http404
    return download(bill.file.name, bill.file.content)


def entered_bill(contract: Contract, bill_pk: int) -> RunningBill:
    return get_object_or_404(contract.running_bills, pk=bill_pk, opening=False)


def _form_page(
    request: HttpRequest, bill: RunningBill, template: str = "contracts/form_page.html", **context: object
) -> HttpResponse:
    back = reverse("contracts:ra_bill", args=[bill.contract_id, bill.pk])
    return render(request, template, {"contract": bill.contract, "cancel_url": back, **context})

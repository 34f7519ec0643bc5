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
from contracts.forms.ra_bills import DeleteBillForm, PaidForm
from contracts.models import Contract, RunningBill
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.running_bills import bill_rows, measurements_of, summary_of
from contracts.selectors.work import days_of
from contracts.services.running_bills import delete_running_bill, record_payment
from contracts.tables.works import MeasurementFilters, MeasurementTable, RunningBillFilters, RunningBillTable
from contracts.views.set_up_pages import contract_to_change, may_change
from contracts.views.works_pages import bill_purpose
from contracts.works.bridge import bridge
from contracts.works.doubts import later_bills
from contracts.works.next_bill_sheet import next_bill_sheet
from contracts.works.proposals import uses_of
from contracts.works.review import review_deletion

PAYERS = (Role.CLERK, Role.ACCOUNTANT)


def ra_bills(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    filters = RunningBillFilters(request.GET, contract.running_bills.all())
    shown = set(filters.qs.values_list("pk", flat=True))
    by_payment = uses_of(contract.rules).date_paid
    if not by_payment:
        del filters.form.fields["unpaid"]
    rows = [row for row in bill_rows(contract) if row.bill.pk in shown]
    held = HeldUpload.objects.filter(owner=user_of(request).pk, purpose=bill_purpose(contract))
    context = {
        "title": _("RA bills"),
        "contract": contract,
        "may_change": may_change(request, contract),
        "has_items": contract.items.exists(),
        "unfinished": held.filter(answers__has_key="draft").values(
            "pk", "held_at", "answers__draft__heading"
        ),
    }
    table = RunningBillTable([row._asdict() for row in rows], exclude=() if by_payment else ("paid",))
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
    days = days_of(
        contract, bill.measurements.values_list("measured_on", "executed_on", "extra", "amount", named=True)
    )
    materials = list(bill.materials.select_related("component").order_by("component", "used_on"))
    context = {
        "title": str(bill),
        "contract": contract,
        "bill": bill,
        "uses": uses_of(contract.rules),
        "may_change": may_change(request, contract),
        "may_pay": may_change(request, contract, *PAYERS),
        "materials": materials,
        "bridge": bridge(bill, days, materials),
        **summary_of(bill, days),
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
        with refusals_shown_on(form):
            bill.version = form.cleaned_data["version"]
            record_payment(by=user_of(request), bill=bill, paid=form.cleaned_data["paid"])
            messages.success(request, _("Saved."))
            return redirect("contracts:ra_bill", pk, bill_pk)
    title = _("When was %s paid?") % bill
    return _form_page(request, bill, title=title, form=form, button=_("Save the date"))


def remove_bill(request: HttpRequest, pk: int, bill_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    bill = entered_bill(contract, bill_pk)
    form = DeleteBillForm(posted(request), initial={"version": bill.version})
    if form.is_valid():
        with refusals_shown_on(form):
            bill.version, name = form.cleaned_data["version"], str(bill)
            delete_running_bill(by=user_of(request), bill=bill, reason=form.cleaned_data["reason"])
            messages.success(request, _("%s is deleted. The contract's history keeps its lines.") % name)
            return redirect("contracts:ra_bills", pk)
    try:
        effects = list(later_bills(review_deletion(bill).reworked))
    except ValidationError as refusal:
        effects = [_("It cannot be deleted, because a later bill corrects its work."), *refusal.messages]
    effects.append(_("PA bills already submitted do not change: the next one settles the difference."))
    title, intro = _("Delete %s?") % bill, " ".join(effects)
    return _form_page(request, bill, title=title, intro=intro, form=form, button=_("Delete the bill"))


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


def _form_page(request: HttpRequest, bill: RunningBill, **context: object) -> HttpResponse:
    back = reverse("contracts:ra_bill", args=[bill.contract_id, bill.pk])
    return render(
        request, "contracts/form_page.html", {"contract": bill.contract, "cancel_url": back, **context}
    )

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.models import Role
from accounts.selectors import user_of
from billing.documents import whole_file as the_file
from billing.documents.files import draft_pdf, full_statement_of, pdf_of, recovery_notice, workbook_of
from billing.documents.sanction_order import order_pdf
from billing.forms import NoticeForm
from billing.jobs import gather_long_file, print_long_draft, print_long_statement
from billing.models import Bill
from billing.selectors.bills import bill_or_404
from billing.selectors.drafts import as_priced, price_draft
from billing.services.drafts import annex_tables
from billing.views.steps import bill_for, turn_back
from common.files import PDF, XLSX, download
from common.jobs import start_job


@require_http_methods(["GET", "POST"])
def pdf(request: HttpRequest, pk: int) -> HttpResponse:
    """A long draft is asked for by POST, and rendered by the worker."""
    bill = _with_files(request, pk)
    try:
        priced = price_draft(bill) if bill.is_draft else None
        if priced and priced.is_long:
            if request.method != "POST":
                return turn_back(request, bill, _("This draft is long. Press “PDF” to have it printed."))
            page = {"title": _("Printing the draft"), "back_url": bill.get_absolute_url()}
            return redirect(start_job(print_long_draft, by=user_of(request), **page, bill_id=pk))
        return download(f"{bill.file_name}.pdf", draft_pdf(bill, priced) if priced else pdf_of(bill), PDF)
    except ValidationError:
        return redirect(bill)  # Which says why it cannot be priced.


@require_http_methods(["GET", "POST"])
def full_statement(request: HttpRequest, pk: int) -> HttpResponse:
    """A long one is asked for by POST, and rendered by the worker."""
    bill = _with_files(request, pk)
    try:
        priced = as_priced(bill)
    except ValidationError:
        return redirect(bill)
    if not priced.is_long_in_full:
        return download(f"{bill.file_name}-full-statement.pdf", full_statement_of(bill, priced), PDF)
    if request.method != "POST":
        return turn_back(
            request, bill, _("This statement is long. Press “Full statement” to have it printed.")
        )
    page = {"title": _("Printing the full statement"), "back_url": bill.get_absolute_url()}
    return redirect(start_job(print_long_statement, by=user_of(request), **page, bill_id=pk))


@require_safe
def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    bill = _with_files(request, pk)
    try:
        return download(f"{bill.file_name}.xlsx", workbook_of(bill), XLSX)
    except ValidationError:
        return redirect(bill)


@require_safe
def notice(request: HttpRequest, pk: int) -> HttpResponse:
    bill = bill_or_404(user_of(request), pk)
    if not (bill.is_approved and bill.is_recovery):
        return turn_back(request, bill, _("Only an approved recovery has a notice."))
    form = NoticeForm(request.GET)
    if not form.is_valid():
        return turn_back(request, bill, str(form.errors["by"][0]))
    return download(f"{bill.file_name}-notice.pdf", recovery_notice(bill, form.cleaned_data["by"]), PDF)


@require_safe
def office_note(request: HttpRequest, pk: int) -> HttpResponse:
    bill = _with_files(request, pk)
    if bill.is_draft:
        return turn_back(request, bill, _("A bill has an office note once it is submitted."))
    return download(f"{bill.file_name}-office-note.pdf", the_file.office_note(bill), PDF)


@require_safe
def sanction_order(request: HttpRequest, pk: int) -> HttpResponse:
    bill = _with_files(request, pk)
    if not (sanction := the_file.sanction_of(bill)):
        return turn_back(request, bill, _("This bill has no sanction in force."))
    return download(f"{bill.file_name}-sanction-order.pdf", order_pdf(sanction), PDF)


@require_http_methods(["GET", "POST"])
def whole_file(request: HttpRequest, pk: int) -> HttpResponse:
    """A long one is asked for by POST, and gathered by the worker."""
    bill = _with_files(request, pk)
    if bill.is_draft:
        return turn_back(request, bill, _("A bill has a file once it is submitted."))
    if not the_file.is_long(bill):
        return download(f"{bill.file_name}.zip", the_file.whole_file(bill), the_file.ZIP)
    if request.method != "POST":
        return turn_back(request, bill, _("This file is long. Press “Download the file” to have it made."))
    page = {"title": _("Preparing the file"), "back_url": bill.get_absolute_url()}
    return redirect(start_job(gather_long_file, by=user_of(request), **page, bill_id=pk))


@require_POST
def annex(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.CLERK)
    try:
        annex_tables(bill=bill, annex=request.POST.get("annex") == "yes", by=user)
    except ValidationError as refusal:
        return turn_back(request, bill, refusal.messages[0])
    return redirect(bill)


def _with_files(request: HttpRequest, pk: int) -> Bill:
    bill = bill_or_404(user_of(request), pk)
    if not (bill.is_draft or bill.dated):  # Cancelled before it was ever sealed.
        raise Http404
    return bill

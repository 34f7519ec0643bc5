from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.selectors import user_of
from billing.documents.files import pdf_of, recovery_notice, workbook_of
from billing.forms import NoticeForm
from billing.jobs import print_long_draft
from billing.models import Bill
from billing.selectors.bills import bill_or_404
from billing.selectors.drafts import price_draft
from billing.views.steps import turn_back
from common.files import PDF, XLSX, download
from common.jobs import start_job


@require_http_methods(["GET", "POST"])
def pdf(request: HttpRequest, pk: int) -> HttpResponse:
    """A long draft is asked for by POST, and rendered by the worker."""
    bill = _with_files(request, pk)
    try:
        if bill.is_draft and price_draft(bill).is_long:
            if request.method != "POST":
                return turn_back(request, bill, _("This draft is long. Press “PDF” to have it printed."))
            page = {"title": _("Printing the draft"), "back_url": bill.get_absolute_url()}
            return redirect(start_job(print_long_draft, by=user_of(request), **page, bill_id=pk))
        return download(f"{bill.file_name}.pdf", pdf_of(bill), PDF)
    except ValidationError:
        return redirect(bill)  # Which says why it cannot be priced.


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


def _with_files(request: HttpRequest, pk: int) -> Bill:
    bill = bill_or_404(user_of(request), pk)
    if not (bill.is_draft or bill.dated):  # Cancelled before it was ever sealed.
        raise Http404
    return bill

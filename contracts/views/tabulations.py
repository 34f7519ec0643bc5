"""Tables 1, 3 and 4 on screen, and every table's downloads and signed scans."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.selectors import require_role, roles_in, user_of
from common.files import PDF, XLSX, download
from common.jobs import start_job
from contracts.forms.plans import ScanForm
from contracts.selectors.contracts import contract_or_404
from contracts.services.scans import ATTACHING_ROLES, attach_scan
from contracts.tabulations.excel import tables_workbook
from contracts.tabulations.html import drawn
from contracts.tabulations.layout import signatories_of
from contracts.tabulations.pdf import make_pdf, subject_pdf
from contracts.tabulations.subjects import Subject, activity_or_404, subject_or_404

ROWS_A_PAGE = 100


def table_context(request: HttpRequest, subject: Subject) -> dict[str, Any]:
    """What contracts/plans/table.html needs."""
    contract, table = subject.contract, subject.tables[0]
    page = Paginator(table.rows, ROWS_A_PAGE).get_page(request.GET.get("page"))
    scans = contract.signed_scans.filter(subject=subject.key).select_related("file", "by")
    roles = roles_in(user_of(request), contract.office)
    return {
        "title": subject.title,
        "contract": contract,
        "subject": subject,
        "page": page,
        "sheet": drawn(table, list(page)),
        "scans": scans.defer("file__content"),
        "roles": roles,
        "may_edit": Role.CLERK in roles and not contract.state.closed,
        "may_attach": roles.intersection(ATTACHING_ROLES),
    }


def table_1(request: HttpRequest, pk: int, activity_pk: int) -> HttpResponse:
    subject = _subject(request, pk, "table-1", activity_pk)
    activity = activity_or_404(subject.contract, activity_pk)
    context = table_context(request, subject) | {"activity": activity, "plan": activity.plan}
    return render(request, "contracts/plans/table_1.html", context)


def table_3(request: HttpRequest, pk: int, bill_pk: int) -> HttpResponse:
    context = table_context(request, _subject(request, pk, "table-3", bill_pk))
    return render(request, "contracts/plans/table_3.html", context)


def table_4(request: HttpRequest, pk: int) -> HttpResponse:
    context = table_context(request, _subject(request, pk, "table-4", pk))
    return render(request, "contracts/plans/table_4.html", context)


def excel(request: HttpRequest, pk: int, kind: str, record: int) -> HttpResponse:
    subject = _subject(request, pk, kind, record)
    content = tables_workbook(subject.tables, signatories_of(subject.contract))
    return download(f"{subject.file_stem}.xlsx", content, XLSX)


def pdf(request: HttpRequest, pk: int, kind: str, record: int) -> HttpResponse:
    subject = _subject(request, pk, kind, record)
    if not subject.is_long:
        return download(f"{subject.file_stem}.pdf", subject_pdf(subject), PDF)
    title = _("PDF of %s") % subject.title
    if request.method == "POST":
        which = {"contract_id": pk, "kind": kind, "record": record}
        return redirect(
            start_job(make_pdf, by=user_of(request), title=title, back_url=subject.page_url, **which)
        )
    context = {
        "title": title,
        "contract": subject.contract,
        "intro": _("This PDF is long, so it is made in the background. You can carry on meanwhile."),
        "button": _("Make the PDF"),
        "cancel_url": subject.page_url,
    }
    return render(request, "contracts/form_page.html", context)


def attach(request: HttpRequest, pk: int, kind: str, record: int) -> HttpResponse:
    user, subject = user_of(request), _subject(request, pk, kind, record)
    require_role(user, subject.contract.office, *ATTACHING_ROLES)
    form = ScanForm(request.POST, request.FILES) if request.method == "POST" else ScanForm()
    if form.is_valid():
        upload = form.cleaned_data["file"]
        attach_scan(by=user, subject=subject, name=upload.name, content=upload.read())
        messages.success(request, _("The signed scan is attached."))
        return redirect(subject.page_url)
    context = {
        "title": _("Attach a signed scan of %s") % subject.title,
        "contract": subject.contract,
        "form": form,
        "button": _("Attach the scan"),
        "cancel_url": subject.page_url,
    }
    return render(request, "contracts/form_page.html", context)


def scan(request: HttpRequest, pk: int, scan_pk: int) -> HttpResponse:
    file = get_object_or_404(contract_or_404(user_of(request), pk).signed_scans, pk=scan_pk).file
    return download(file.name, file.content)


def _subject(request: HttpRequest, pk: int, kind: str, record: int) -> Subject:
    return subject_or_404(contract_or_404(user_of(request), pk), kind, record)

"""Entering a claim or an old bill, and reading what was found."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.selectors import roles_in, user_of
from common.exports import table_as_xlsx
from common.files import PDF, XLSX, download, store_file
from common.forms import refusals_shown_on
from common.jobs import start_job
from common.pages import form_page, posted
from common.periods import Span
from common.sheets import TableNotFound
from common.sheets.uploads import held_or_404, release, sheets_of
from common.sheets.views import choose_columns
from common.tables import render_list
from contracts.models import Contract
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.terms import periods_of
from contracts.views.set_up_pages import contract_to_change
from oversight.forms.scrutiny import ClaimGridForm, ClaimUploadForm
from oversight.jobs import print_scrutiny_note, scrutinise_claim
from oversight.models import Scrutiny
from oversight.scrutiny.claim_sheets import columns_for, read_claim
from oversight.scrutiny.note import MOST_FINDINGS_IN_A_REQUEST, note_of
from oversight.scrutiny.report import Claimed
from oversight.services.scrutinies import CHECKING_ROLES
from oversight.tables.scrutinies import ScrutinyFilters, ScrutinyTable


@require_safe
def scrutiny_list(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    context = {
        "title": _("Check a claim or an old bill"),
        "contract": contract,
        "may_check": not roles_in(user_of(request), contract.office).isdisjoint(CHECKING_ROLES),
    }
    filters = ScrutinyFilters(request.GET, contract.scrutinies.select_related("by").defer("report_json"))
    table, template = ScrutinyTable(filters.qs), "oversight/scrutiny/list.html"
    return render_list(request, template, table, export_name="scrutinies", filters=filters, context=context)


@require_http_methods(["GET", "POST"])
def type_claim(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk, *CHECKING_ROLES)
    if not (components := dict(contract.components.values_list("pk", "name"))):
        messages.info(request, _("Set up the contract's components first."))
        return redirect(contract)
    form = ClaimGridForm(posted(request), _periods(contract), components)
    if form.is_valid():
        return _start(request, contract, form.claim, form.particulars)
    return form_page(
        request, form, "oversight/scrutiny/grid.html", contract=contract, title=_("Type the amounts")
    )


@require_http_methods(["GET", "POST"])
def upload_claim(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk, *CHECKING_ROLES)
    form = ClaimUploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_shown_on(form):
            try:
                claim = read_claim(form.sheets, _names(contract))
            except TableNotFound as refusal:
                messages.info(request, " ".join(refusal.messages))
                held = form.hold(request, f"claim:{pk}", particulars=form.particulars)
                return redirect("oversight:claim_columns", pk, held.pk)
            with transaction.atomic():
                return _start(
                    request, contract, claim, form.particulars, store_file(form.name, form.content).pk
                )
    return form_page(
        request, form, "oversight/scrutiny/upload.html", contract=contract, title=_("Upload the amounts")
    )


@require_http_methods(["GET", "POST"])
def claim_columns(request: HttpRequest, pk: int, token: UUID) -> HttpResponse:
    contract = contract_to_change(request, pk, *CHECKING_ROLES)
    held, names = held_or_404(request, f"claim:{pk}", token), _names(contract)
    cancel_url = reverse("oversight:upload_claim", args=[pk])
    page = choose_columns(request, held, columns_for(names), next_url=request.path, cancel_url=cancel_url)
    if page.status_code == 302:  # The columns are chosen.
        try:
            claim = read_claim(sheets_of(held), names, held.answers["layout"])
            with transaction.atomic():
                release(held)
                file = store_file(held.name, bytes(held.content))
                return _start(request, contract, claim, held.answers["particulars"], file.pk)
        except ValidationError as refusal:
            for message in refusal.messages:
                messages.error(request, message)
    return page


@require_safe
def blank_claim(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    rows = [[period.label] for period in _periods(contract)]
    return download("claim.xlsx", table_as_xlsx(_("Claim"), [_("Period"), *_names(contract)], rows), XLSX)


@require_safe
def scrutiny_page(request: HttpRequest, pk: int, scrutiny_pk: int) -> HttpResponse:
    scrutiny = _scrutiny(request, pk, scrutiny_pk)
    context = {"title": _("Scrutiny note"), "contract": scrutiny.contract, "scrutiny": scrutiny}
    return render(request, "oversight/scrutiny/note.html", context)


@require_safe
def scrutiny_pdf(request: HttpRequest, pk: int, scrutiny_pk: int) -> HttpResponse:
    scrutiny = _scrutiny(request, pk, scrutiny_pk)
    if len(scrutiny.report.findings) > MOST_FINDINGS_IN_A_REQUEST:
        page = {"title": _("Printing the scrutiny note"), "back_url": scrutiny.get_absolute_url()}
        return redirect(start_job(print_scrutiny_note, by=user_of(request), **page, scrutiny=scrutiny.pk))
    return download(*note_of(scrutiny), PDF)


@require_safe
def claim_file(request: HttpRequest, pk: int, scrutiny_pk: int) -> HttpResponse:
    if file := _scrutiny(request, pk, scrutiny_pk).file:
        return download(file.name, file.content)
    raise Http404


def _scrutiny(request: HttpRequest, pk: int, scrutiny_pk: int) -> Scrutiny:
    return get_object_or_404(contract_or_404(user_of(request), pk).scrutinies, pk=scrutiny_pk)


def _names(contract: Contract) -> list[str]:
    return list(contract.components.values_list("name", flat=True))


def _periods(contract: Contract) -> list[Span]:
    last = min(timezone.localdate(), contract.completed or contract.terminated or timezone.localdate())
    return [period for period in periods_of(contract, contract.rules.period) if period.first <= last]


def _start(
    request: HttpRequest,
    contract: Contract,
    claim: list[Claimed],
    particulars: dict[str, str],
    file: int | None = None,
) -> HttpResponse:
    return redirect(
        start_job(
            scrutinise_claim,
            by=user_of(request),
            title=_("Checking the amounts"),
            back_url=reverse("oversight:scrutinies", args=[contract.pk]),
            contract=contract.pk,
            particulars=particulars,
            rows=[row.model_dump_json() for row in claim],
            file=file,
        )
    )

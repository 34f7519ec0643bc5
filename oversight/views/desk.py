"""The desk, the lists behind its figures, and what it does for many contracts at once."""

from typing import Any
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.selectors import divisions_served, user_of
from billing.selectors.bills import visible_bills
from common.jobs import start_job
from common.models import Job
from common.pages import form_page, posted
from common.tables import render_list
from contracts.models import Contract
from contracts.selectors.contracts import visible_contracts
from oversight import jobs
from oversight.forms.offices import OfficeForm
from oversight.forms.outlook import ScenarioForm
from oversight.selectors.desk import CONCERNS, desk_tiles, rows_of, within
from oversight.services.accruals import refresh_if_few
from oversight.services.drafting import DRAFTING_ROLES
from oversight.tables.desk import BillSearch, ConcernedBills, ConcernedContracts, ContractSearch


def desk_context(request: HttpRequest) -> tuple[OfficeForm, dict[str, Any]]:
    """The offices asked for, with their accruals brought up to date if that is quick."""
    form = OfficeForm(request.GET, user_of(request))
    stale = refresh_if_few(Contract.objects.filter(within(form.narrowed_to)))
    return form, {"office_form": form, "stale": stale, "scope": _scope(form)}


def _scope(form: OfficeForm) -> str:
    return f"?office={form.chosen.pk}" if form.chosen else ""


@require_safe
def desk(request: HttpRequest) -> HttpResponse:
    form, context = desk_context(request)
    offices = form.office_ids
    context |= {
        "title": _("Desk"),
        "tiles": desk_tiles(form.narrowed_to),
        "has_contracts": Contract.objects.filter(office__in=offices).exists(),
        "may_draft": divisions_served(user_of(request), *DRAFTING_ROLES).filter(pk__in=offices).exists(),
    }
    return render(request, "oversight/desk/desk.html", context)


@require_safe
def concern_list(request: HttpRequest, key: str) -> HttpResponse:
    concern = next((concern for concern in CONCERNS if concern.key == key), None)
    if concern is None:
        raise Http404
    form, context = desk_context(request)
    search, table = (BillSearch, ConcernedBills) if concern.of_bills else (ContractSearch, ConcernedContracts)
    filters = search(request.GET, rows_of(concern, form.narrowed_to).order_by(concern.order, "pk"))
    return render_list(
        request,
        "oversight/desk/list.html",
        table(filters.qs, concern, empty_text=_("There are none.")),
        export_name=key,
        filters=filters,
        context=context | {"title": concern.title, "concern": concern},
    )


@require_POST
def refresh(request: HttpRequest) -> HttpResponse:
    url, title = reverse("oversight:desk"), _("Bringing the amounts due up to date")
    return redirect(start_job(jobs.refresh_visible_accruals, by=user_of(request), title=title, url=url))


@require_POST
def draft_all(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    served = divisions_served(user, *DRAFTING_ROLES).filter(pk__in=OfficeForm(request.GET, user).office_ids)
    if not (offices := list(served.order_by("pk").values_list("pk", flat=True))):
        raise PermissionDenied(_("Only a division's clerk or Executive Engineer can draft its bills."))
    page = {"title": _("Drafting every bill that is due"), "back_url": reverse("oversight:desk")}
    return redirect(start_job(jobs.draft_due_bills, by=user, **page, offices=offices))


@require_safe
def drafted(request: HttpRequest, job: UUID) -> HttpResponse:
    user = user_of(request)
    asked = Job.objects.filter(user=user, function__endswith=jobs.draft_due_bills.__name__).defer("file")
    results: list[Any] = list(
        get_object_or_404(asked, pk=job).steps.order_by("pk").values_list("result", flat=True)
    )
    skipped = {result["contract"]: result["why"] for result in results if not result["bill"]}
    bills = visible_bills(user).filter(pk__in=[result["bill"] for result in results if result["bill"]])
    context = {
        "title": _("Bills drafted"),
        "bills": bills.select_related("contract").order_by("net"),
        "skipped": [
            (c, skipped[c.pk]) for c in visible_contracts(user).filter(pk__in=skipped).order_by("pk")
        ],
    }
    return render(request, "oversight/desk/drafted.html", context)


@require_http_methods(["GET", "POST"])
def budget(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    offices, form = OfficeForm(request.GET, user), ScenarioForm(posted(request))
    page = {"title": _("Forecast for the budget"), "back_url": reverse("oversight:desk") + _scope(offices)}
    if form.is_valid():
        asked = {"prices": form.scenario.prices, "rate": str(form.scenario.rate)}
        return redirect(start_job(jobs.forecast_budget, by=user, **page, offices=offices.office_ids, **asked))
    return form_page(
        request,
        form,
        title=page["title"],
        intro=_(
            "A workbook of the adjustment still to come on every open contract, by financial year. "
            "It is an estimate, and no bill can be made from it."
        ),
        button=_("Make the forecast"),
        cancel_url=page["back_url"],
    )

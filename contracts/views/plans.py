"""The work plan as a whole: its Table 2, and starting, agreeing, revising and discarding it."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.selectors import require_role, roles_in, user_of
from common.forms import refusals_shown_on
from common.money import ZERO
from common.pages import posted
from contracts.forms.plans import AgreeForm, ReviseForm, SeenForm, StartForm
from contracts.models import Contract
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.plan_differences import differences
from contracts.selectors.plans import Planned, agreed_values, percent_in_r, plannable_items, planned, summed
from contracts.selectors.quarters import Quarters
from contracts.services import plans
from contracts.tabulations.plan import table_2
from contracts.tabulations.subjects import Subject
from contracts.views.set_up_pages import contract_to_change
from contracts.views.tabulations import table_context


def show(request: HttpRequest, pk: int, plan_pk: int | None = None) -> HttpResponse:
    """The newest version, unless another is asked for."""
    contract = contract_or_404(user_of(request), pk)
    versions = list(contract.plans.all())
    if plan_pk is None and not versions:
        return _no_plan(request, contract, StartForm())
    plan = versions[-1] if plan_pk is None else get_object_or_404(contract.plans, pk=plan_pk)
    activities = planned(plan, with_lines=False)
    table = table_2(plan, activities, Quarters(contract))
    context = table_context(request, Subject(contract, "table-2", plan.pk, table.title, [table]))
    in_force = next((version for version in reversed(versions) if version.agreed_on), None)
    context |= {
        "title": _("Work plan"),
        "plan": plan,
        "versions": versions,
        "in_force": in_force,
        "differences": [] if plan.agreed_on else differences(contract, activities),
        "may_agree": context["roles"].intersection(plans.agreeing_roles(contract)),
        "may_revise": context["may_edit"] and versions[-1].agreed_on,
        "premium_changed": plan == in_force and plan.tender_percent != percent_in_r(contract),
    }
    return render(request, "contracts/plans/plan.html", context)


def start(request: HttpRequest, pk: int) -> HttpResponse:
    contract, form = contract_to_change(request, pk), StartForm(posted(request))
    if form.is_valid():
        how = form.cleaned_data["how"]
        with refusals_shown_on(form):
            activities = [] if how == "empty" else plans.activities_by_part(contract, as_one=how == "whole")
            plans.start_plan(by=user_of(request), contract=contract, activities=activities)
            return redirect("contracts:plan", pk)
    return _no_plan(request, contract, form)


def revise(request: HttpRequest, pk: int) -> HttpResponse:
    contract, form = contract_to_change(request, pk), ReviseForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            plans.revise_plan(by=user_of(request), contract=contract, reason=form.cleaned_data["reason"])
            return redirect("contracts:plan", pk)
    context = {
        "title": _("Revise the work plan"),
        "intro": _("The new version begins as a copy. The agreed plan stays in force until it is agreed."),
        "button": _("Start the new version"),
        "cancel_url": reverse("contracts:plan", args=[pk]),
    }
    return render(request, "contracts/form_page.html", context | {"contract": contract, "form": form})


def agree(request: HttpRequest, pk: int, plan_pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    plan = get_object_or_404(contract.plans, pk=plan_pk)
    require_role(user_of(request), contract.office, *plans.agreeing_roles(contract))
    if plan.agreed_on:
        messages.info(request, _("This plan is agreed already."))
        return redirect("contracts:plan_version", pk, plan.pk)
    form = AgreeForm(posted(request), initial={"version": plan.version})
    if form.is_valid():
        with refusals_shown_on(form):
            plans.agree_plan(by=user_of(request), plan=plan, **form.cleaned_data)
            messages.success(request, _("The work plan is agreed."))
            return redirect("contracts:plan", pk)
    activities = planned(plan)
    context = {
        "title": _("Check and agree version %s of the work plan") % plan.number,
        "contract": contract,
        "differences": differences(contract, activities),
        "form": form,
        "button": _("Record the plan as agreed"),
        "cancel_url": reverse("contracts:plan", args=[pk]),
    }
    return render(request, "contracts/plans/agree.html", context | _by_quarter(contract, activities))


def discard(request: HttpRequest, pk: int, plan_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    plan = get_object_or_404(contract.plans, pk=plan_pk)
    form = SeenForm(posted(request), initial={"version": plan.version})
    if form.is_valid():
        with refusals_shown_on(form):
            plans.discard_plan(by=user_of(request), plan=plan, version=form.cleaned_data["version"])
            messages.success(request, _("The draft is discarded."))
            return redirect("contracts:plan", pk)
    context = {
        "title": _("Discard version %s of the work plan?") % plan.number,
        "intro": _("This draft and all its activities will be deleted."),
        "button": _("Discard the draft"),
        "cancel_url": reverse("contracts:plan", args=[pk]),
    }
    return render(request, "contracts/form_page.html", context | {"contract": contract, "form": form})


def _no_plan(request: HttpRequest, contract: Contract, form: StartForm) -> HttpResponse:
    context = {
        "title": _("Work plan"),
        "contract": contract,
        "form": form,
        "has_boq": plannable_items(contract).exists(),
        "may_edit": Role.CLERK in roles_in(user_of(request), contract.office) and not contract.state.closed,
    }
    return render(request, "contracts/plans/start.html", context)


def _by_quarter(contract: Contract, activities: Sequence[Planned]) -> dict[str, Any]:
    """The draft's quarters beside those of the plan in force."""
    quarters, today = Quarters(contract), timezone.localdate()
    now = summed({quarters.of(m): value} for one in activities for m, value in one.values.items())
    was = summed({quarters.of(m): value} for m, value in agreed_values([contract])[contract.pk].items())
    rows = [(quarter, was.get(quarter, ZERO), now.get(quarter, ZERO)) for quarter in sorted({*was, *now})]
    return {
        "quarters": rows,
        "total_before": sum(was.values()) if was else None,
        "total": sum(now.values()),
        "percent": percent_in_r(contract),
        "changes_the_past": any(quarter.last < today and old != new for quarter, old, new in rows),
    }

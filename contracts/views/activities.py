"""Editing one activity of a draft plan."""

from django.contrib import messages
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.pages import posted
from contracts.forms.plan_grid import GridForm
from contracts.forms.plans import ActivityForm, SeenForm
from contracts.models import Activity, Contract
from contracts.selectors.plans import plannable_period, planned
from contracts.services.activities import remove_activity, save_activity, save_lines
from contracts.tabulations.layout import premium_label
from contracts.tabulations.subjects import activity_or_404
from contracts.views.set_up_pages import contract_to_change


def add(request: HttpRequest, pk: int, plan_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    plan = get_object_or_404(contract.plans, pk=plan_pk)
    activity = Activity(
        plan=plan,
        number=plan.activities.aggregate(last=Max("number", default=0))["last"] + 1,
        first_month=contract.start.replace(day=1),
        last_month=contract.completion.replace(day=1),
    )
    return _details(request, contract, activity, _("Add an activity"), _("Add the activity"))


def edit(request: HttpRequest, pk: int, activity_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    activity = activity_or_404(contract, activity_pk)
    title = _("Name and months of activity %s") % activity.number
    return _details(request, contract, activity, title, _("Save the activity"))


def grid(request: HttpRequest, pk: int, activity_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    activity = activity_or_404(contract, activity_pk)
    if activity.plan.agreed_on and request.method != "POST":
        return redirect("contracts:table_1", pk, activity.pk)
    (one,) = planned(activity.plan, activity)
    form = GridForm(posted(request), contract, one)
    if form.is_valid():
        activity.version = form.cleaned_data["version"]
        with refusals_shown_on(form):
            save_lines(by=user_of(request), activity=activity, lines=form.lines)
            messages.success(request, _("Table 1 of “%s” is saved.") % activity)
            return redirect("contracts:plan", pk)
    context = {
        "title": _("Fill in Table 1: %s") % activity,
        "contract": contract,
        "activity": activity,
        "period": one.period,
        "form": form,
        "grid": form.for_script(),
        "premium": premium_label(one.percent) if one.percent else "",
    }
    return render(request, "contracts/plans/grid.html", context)


def remove(request: HttpRequest, pk: int, activity_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    activity = activity_or_404(contract, activity_pk)
    form = SeenForm(posted(request), initial={"version": activity.version})
    if form.is_valid():
        activity.version = form.cleaned_data["version"]
        with refusals_shown_on(form):
            remove_activity(by=user_of(request), activity=activity)
            messages.success(request, _("The activity is removed."))
            return redirect("contracts:plan", pk)
    context = {
        "title": _("Remove “%s” from the draft?") % activity,
        "intro": _("Its Table 1 will be deleted, and its items will be free for other activities."),
        "button": _("Remove the activity"),
        "cancel_url": reverse("contracts:table_1", args=[pk, activity_pk]),
    }
    return render(request, "contracts/form_page.html", context | {"contract": contract, "form": form})


def _details(
    request: HttpRequest, contract: Contract, activity: Activity, title: str, button: str
) -> HttpResponse:
    form = ActivityForm(posted(request), instance=activity, period=plannable_period(contract))
    if form.is_valid():
        with refusals_shown_on(form):
            save_activity(
                by=user_of(request), activity=activity, spread=form.cleaned_data.get("spread", False)
            )
            return redirect("contracts:activity_grid", contract.pk, activity.pk)
    context = {"title": title, "button": button, "cancel_url": reverse("contracts:plan", args=[contract.pk])}
    return render(request, "contracts/form_page.html", context | {"contract": contract, "form": form})

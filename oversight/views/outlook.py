"""A contract's charts, forecast and what-if."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.selectors import user_of
from billing.engine import Case, InvalidCase
from billing.engine.latest import price_latest
from billing.models import Bill
from billing.selectors.cases import build_case
from contracts.models import Contract
from contracts.selectors.contracts import contract_or_404
from oversight.forms.outlook import ForecastForm, WhatIfForm
from oversight.outlook.charts import adjustment_chart, index_charts
from oversight.outlook.forecast import forecast
from oversight.outlook.what_if import what_if
from oversight.selectors.accounts import accounts_of
from oversight.selectors.remaining import boq_quantities, remaining_of


@require_safe
def outlook(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    try:
        context = _outlook(request, contract, build_case(contract, timezone.localdate()))
    except InvalidCase as refusal:
        context = {"obstacles": refusal.faults}
    context |= {"title": _("Forecast"), "contract": contract}
    return render(request, "oversight/outlook/contract.html", context)


def _outlook(request: HttpRequest, contract: Contract, case: Case) -> dict[str, Any]:
    latest = price_latest(case)
    if latest.statement.reasons:
        return {"obstacles": latest.statement.reasons}
    account = accounts_of([contract.pk])[contract.pk]
    remaining = remaining_of(contract, case, account, boq_quantities([contract.pk])[contract.pk])
    approved = Bill.objects.filter(contract=contract).approved().order_by("pk")
    allowed = max([contract.completion, *(eot.until for eot in case.contract.extensions)])
    forecast_form = ForecastForm(request.GET if "prices" in request.GET else {"prices": "flat"})
    what_if_form = WhatIfForm(request.GET if "until" in request.GET else None, allowed)
    by_quantity = [c.name for c in case.components if case.rules.kind(c.kind).by_quantity]
    context: dict[str, Any] = {
        "latest": latest,
        "billed": account.billed(contract),
        "remaining": remaining,
        "unknown_use": [name for name in by_quantity if remaining.value and name not in remaining.quantities],
        "has_plan": bool(case.plan),
        "allowed": allowed,
        "index_charts": index_charts(case),
        "adjustment_chart": adjustment_chart(
            case, latest.statement, approved.values_list("through", "up_to_date")
        ),
        "forecast_form": forecast_form,
        "what_if_form": what_if_form,
    }
    if forecast_form.is_valid() and not contract.state.closed:
        finish = forecast_form.cleaned_data["finish"]
        context["forecast"] = forecast(case, remaining, context["billed"], forecast_form.scenario, finish)
        context["past_time"] = context["forecast"].finish > allowed
    if what_if_form.is_valid():
        context["what_if"] = what_if(case, remaining, what_if_form.cleaned_data["until"])
    return context

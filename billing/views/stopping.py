"""Pages that stop a wrong bill."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Role
from billing.forms import ReasonForm, VoidForm
from billing.selectors.drift import drift_of
from billing.selectors.keys import usable_key
from billing.selectors.stopping import why_not_recall, why_not_void
from billing.services.stopping import recall_bill, void_bill
from billing.views.steps import bill_for, step_page, turn_back
from common.pages import submitted


@require_http_methods(["GET", "POST"])
def recall(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.CLERK)
    if refusal := why_not_recall(bill):
        return turn_back(request, bill, refusal)
    return step_page(
        request,
        bill,
        ReasonForm(*submitted(request)),
        partial(recall_bill, bill=bill, by=user),
        title=_("Recall this bill?"),
        intro=_("Nobody has signed it yet. You can then revise it under the same number, or cancel it."),
        button=_("Recall the bill"),
        done=_("The bill is recalled."),
    )


@require_http_methods(["GET", "POST"])
def void(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.EE)
    if refusal := why_not_void(bill):
        return turn_back(request, bill, refusal)
    if not usable_key(user):
        return redirect(reverse("billing:new_key", query={"bill": pk}))
    return step_page(
        request,
        bill,
        VoidForm(*submitted(request)),
        partial(void_bill, bill=bill, by=user),
        template="billing/void.html",
        title=_("Void this bill?"),
        button=_("Sign, and void the bill"),
        done=_("The bill is void."),
        drift=drift_of(bill),
        voiding=True,
    )

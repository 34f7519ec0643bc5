"""The clerk answers a draft's queries."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Role
from billing.answer_form import AnswerForm
from billing.selectors.drafts import price_draft
from billing.services.answers import answer_queries
from billing.views.steps import bill_for, turn_back
from common.forms import refusals_shown_on


@require_http_methods(["GET", "POST"])
def answer(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.CLERK)
    if not bill.is_draft:
        return turn_back(request, bill)
    try:
        particulars = price_draft(bill).particulars
    except ValidationError:
        return redirect(bill)  # Which says why it cannot be priced.
    if not particulars.queries:
        return turn_back(request, bill, _("This bill has no query to answer."))
    form = AnswerForm(request.POST if request.method == "POST" else None, queries=particulars.queries)
    if form.is_valid():
        for text in form.overtaken():
            changed = _("A query changed while you were answering, so nothing is saved yet. You wrote: “%s”")
            form.add_error(None, changed % text)
    if form.is_valid():
        with refusals_shown_on(form):
            answer_queries(bill=bill, answers=form.answers(), by=user)
            if form.answers():
                messages.success(request, _("The answers are saved. Every signer will see them."))
            return redirect(bill)
    context = {
        "title": _("Answer the queries"),
        "bill": bill,
        "particulars": particulars,
        "answer_form": form,
    }
    return render(request, "billing/queries.html", context)

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Role
from accounts.selectors import user_of
from billing.clause_change_form import ClauseChangeForm, OtherClauseForm
from billing.services.clause_change import change_clause, roles_to_change_clause, why_clause_stays
from common.pages import form_page, posted
from contracts.views.set_up_pages import contract_to_change, may_change


@require_http_methods(["GET", "POST"])
def clause_change(request: HttpRequest, pk: int) -> HttpResponse:
    """Choose the clause; then give what it asks for, and confirm what it leaves behind."""
    contract = contract_to_change(request, pk, Role.CLERK, Role.EE)
    refusal = why_clause_stays(contract)
    if not refusal and not may_change(request, contract, *roles_to_change_clause(contract)):
        refusal = _(
            "A PA bill has been submitted on this contract, so the Executive Engineer must change it."
        )
    choice = OtherClauseForm(request.GET or None, contract)
    page: dict[str, Any] = {"contract": contract, "cancel_url": contract.get_absolute_url()}
    if refusal or not choice.is_valid():
        context = page | {"title": _("Change the clause"), "form": choice, "refusal": refusal}
        return render(request, "billing/clause_change.html", context)
    clause = choice.clauses[choice.cleaned_data["clause"]]
    form = ClauseChangeForm(posted(request), contract, clause)
    if form.is_valid():
        with form.showing_refusals():
            change_clause(
                contract=contract,
                clause=clause,
                terms=form.terms,
                opening=form.opening,
                edit=form.edit,
                by=user_of(request),
            )
            messages.success(request, _("The clause is changed. The clerk can now finish the set-up below."))
            return redirect(contract)
    return form_page(
        request,
        form,
        "contracts/form_page.html",
        title=_("Change the clause to %s") % clause.name,
        intro=_("Fill in what is blank. Before anything is saved, you will see what cannot be carried over."),
        button=_("Change the clause"),
        **page,
    )

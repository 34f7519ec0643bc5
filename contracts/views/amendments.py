from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.selectors import require_role, roles_in, user_of
from common.forms import refusals_shown_on
from common.pages import posted
from contracts.forms.amendments import DecisionForm
from contracts.selectors.amendments import is_stale
from contracts.selectors.contracts import contract_or_404
from contracts.services.amendments import approve_amendment, effect_of, reject_amendment, withdraw_amendment

DECISIONS = {"approve": approve_amendment, "reject": reject_amendment, "withdraw": withdraw_amendment}


def amendment_detail(request: HttpRequest, pk: int, amendment_pk: int) -> HttpResponse:
    user = user_of(request)
    contract = contract_or_404(user, pk)
    amendment = get_object_or_404(
        contract.amendments.select_related("proposed_by", "decided_by"), pk=amendment_pk
    )
    form = DecisionForm(posted(request))
    if form.is_bound:
        require_role(
            user, contract.office, Role.CLERK if form.data.get("decision") == "withdraw" else Role.EE
        )
    if form.is_valid():
        with refusals_shown_on(form):
            decide = DECISIONS[form.cleaned_data["decision"]]
            decide(amendment=amendment, by=user, remarks=form.cleaned_data["remarks"])
            messages.success(request, _("Your decision is recorded."))
            return redirect(amendment)
    roles = roles_in(user, contract.office) if amendment.is_pending else set()
    stale = amendment.is_pending and is_stale(amendment, contract)
    effect, refusals = None, []
    try:
        effect = None if stale else effect_of(amendment=amendment, by=user)
    except ValidationError as refusal:
        refusals = refusal.messages
    context = {
        "effect": effect,
        "refusals": refusals,
        "title": _("Amendment %(number)s: %(section)s")
        % {"number": amendment.number, "section": amendment.get_section_display()},
        "contract": contract,
        "amendment": amendment,
        "form": form,
        "stale": stale,
        "may_approve": Role.EE in roles and not stale and not refusals and user != amendment.proposed_by,
        "may_reject": Role.EE in roles,
        "may_withdraw": Role.CLERK in roles,
    }
    return render(request, "contracts/set_up/amendment.html", context)

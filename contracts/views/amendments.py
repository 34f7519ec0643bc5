from collections.abc import Callable
from functools import partial

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.selectors import require_role, roles_in, user_of
from common.forms import refusals_shown_on
from common.pages import posted
from contracts.forms.amendments import DecisionForm
from contracts.models import Amendment
from contracts.selectors.amendments import is_stale
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.effect import Effect
from contracts.services.amendments import approve_amendment, reject_amendment, withdraw_amendment
from contracts.services.effect import EffectUnseen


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
    shown = amendment.effect and amendment.status in (Amendment.Status.PENDING, Amendment.Status.APPROVED)
    effect, moved = Effect.model_validate(amendment.effect) if shown else None, False
    if form.is_valid():
        decisions: dict[str, Callable[..., None]] = {
            "approve": partial(approve_amendment, effect=request.POST.get("effect_seen")),
            "reject": reject_amendment,
            "withdraw": withdraw_amendment,
        }
        with refusals_shown_on(form):
            try:
                decide = decisions[form.cleaned_data["decision"]]
                decide(amendment=amendment, by=user, remarks=form.cleaned_data["remarks"])
            except EffectUnseen as unseen:
                effect, moved = unseen.effect, True
            else:
                messages.success(request, _("Your decision is recorded."))
                return redirect(amendment)
    roles = roles_in(user, contract.office) if amendment.is_pending else set()
    stale = amendment.is_pending and is_stale(amendment, contract)
    context = {
        "effect": None if stale else effect,
        "moved": moved,
        "title": _("Amendment %(number)s: %(section)s")
        % {"number": amendment.number, "section": amendment.get_section_display()},
        "contract": contract,
        "amendment": amendment,
        "form": form,
        "stale": stale,
        "may_approve": Role.EE in roles and not stale and user != amendment.proposed_by,
        "may_reject": Role.EE in roles,
        "may_withdraw": Role.CLERK in roles,
    }
    return render(request, "contracts/set_up/amendment.html", context)

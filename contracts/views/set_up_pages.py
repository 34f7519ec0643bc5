"""What the pages that change a contract share."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts.models import Role
from accounts.selectors import require_role, roles_in, user_of
from contracts.forms.set_up import SetUpForm
from contracts.models import Amendment, Contract
from contracts.selectors.contracts import contract_or_404


def contract_to_change(request: HttpRequest, pk: int, *roles: str) -> Contract:
    """For a clerk, unless other roles are named."""
    contract = contract_or_404(user_of(request), pk)
    require_role(user_of(request), contract.office, *(roles or [Role.CLERK]))
    return contract


def may_change(request: HttpRequest, contract: Contract, *roles: str) -> bool:
    held = roles_in(user_of(request), contract.office)
    return not contract.state.closed and not held.isdisjoint(roles or [Role.CLERK])


def set_up_page(
    request: HttpRequest, form: SetUpForm, template: str = "contracts/set_up/form.html", **context: Any
) -> HttpResponse:
    context |= {"form": form, "contract": form.contract, "cancel_url": form.contract.get_absolute_url()}
    if form.amends:
        context["button"] = _("Send the amendment to the EE")
    return render(request, template, context)


def after_saving(
    request: HttpRequest, contract: Contract, amendment: Amendment | None, url: str = ""
) -> HttpResponse:
    if amendment:
        messages.success(
            request, _("The amendment has gone to the EE. Nothing changes until it is approved.")
        )
    else:
        messages.success(request, _("Saved."))
    return redirect(amendment or url or contract)

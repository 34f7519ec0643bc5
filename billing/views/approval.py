"""Signing, by either route, and returning."""

from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import APPROVING_ROLES
from accounts.selectors import require_role
from billing.forms import ReturnForm, SignForm, TokenForm
from billing.models import SigningKey, State
from billing.selectors.chains import turns_of
from billing.selectors.drift import drift_of
from billing.selectors.keys import usable_key
from billing.services.approval import return_bill, sign_bill, sign_with_token
from billing.views.steps import bill_for, step_page, turn_back
from common.pages import submitted
from common.templatetags.show import pay_or_recover


@require_http_methods(["GET", "POST"])
def sign(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, *APPROVING_ROLES)
    try:
        turns = turns_of(bill, user)
    except ValidationError as refusal:
        return turn_back(request, bill, refusal.messages[0])
    if not usable_key(user):
        return redirect(reverse("billing:new_key", query={"bill": pk}))
    form = SignForm(*submitted(request), turns=turns, drift=drift_of(bill))

    def act(passphrase: str, post: str = "", **_rest: Any) -> None:
        sign_bill(bill=bill, passphrase=passphrase, post=post, remarks=form.remarks_to_record(), by=user)

    page: dict[str, Any] = {
        "title": _("Sign the bill"),
        "button": f"{_('Sign the bill')}: {pay_or_recover(bill.net_with_gst)}",
        "drift": form.drift,
    }
    return step_page(
        request, bill, form, act, done=_("You have signed."), template="billing/sign.html", **page
    )


@require_http_methods(["GET", "POST"])
def sign_by_upload(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, *APPROVING_ROLES)
    try:
        turns = turns_of(bill, user)
    except ValidationError as refusal:
        return turn_back(request, bill, refusal.messages[0])
    if not usable_key(user, SigningKey.Kind.TOKEN):
        return redirect(reverse("billing:new_token", query={"bill": pk}))
    form = TokenForm(*submitted(request), drift=drift_of(bill))

    def act(file: Any, **_rest: Any) -> None:
        sign_with_token(bill=bill, pdf=file.read(), remarks=form.remarks_to_record(), by=user)

    return step_page(
        request,
        bill,
        form,
        act,
        template="billing/sign_with_token.html",
        title=_("Sign with your USB token"),
        button=_("Upload the signed bill"),
        done=_("You have signed."),
        drift=form.drift,
        turns=turns,
    )


@require_http_methods(["GET", "POST"])
def send_back(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, *APPROVING_ROLES)
    if bill.state != State.SUBMITTED:
        return turn_back(request, bill)
    require_role(user, bill.office, *bill.chain.roles)
    return step_page(
        request,
        bill,
        ReturnForm(*submitted(request)),
        partial(return_bill, bill=bill, by=user),
        title=_("Return the bill to the clerk"),
        intro=_("This revision is kept. The next one keeps its number, and needs every signature again."),
        button=_("Return the bill"),
        done=_("The bill is returned to the clerk."),
    )

"""What the pages that take a step on a bill share."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.html import format_html
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.selectors import require_role, user_of
from billing.models import Bill
from billing.selectors.bills import bill_or_404, next_waiting
from common.forms import refusals_shown_on


def bill_for(request: HttpRequest, pk: int, *roles: str) -> tuple[User, Bill]:
    user = user_of(request)
    bill = bill_or_404(user, pk)
    require_role(user, bill.office, *roles)
    return user, bill


def turn_back(request: HttpRequest, bill: Bill, why: str = "") -> HttpResponse:
    """After a second click, or when someone else got there first."""
    nothing = _("Nothing more was done. This bill's state is: %s.") % bill.get_state_display()
    messages.info(request, why or nothing)
    return redirect(bill)


def step_page(
    request: HttpRequest,
    bill: Bill,
    form: forms.Form,
    act: Callable[..., object],
    *,
    done: str,
    then: str = "",
    goes_on: bool = False,
    template: str = "billing/step.html",
    **context: Any,
) -> HttpResponse:
    """Show the form, or call `act` with what it holds and go back to the bill, or on to the next."""
    if form.is_valid():
        state = bill.state
        with refusals_shown_on(form):
            act(**form.cleaned_data)
            if not then and (following := next_waiting(user_of(request), bill)):
                return _on_to(request, bill, following, done, goes_on)
            messages.success(request, done)
            return redirect(then or bill)
        if bill.state != state:
            return turn_back(request, bill)
    return render(
        request, template, {"bill": bill, "form": form, "cancel_url": bill.get_absolute_url(), **context}
    )


def _on_to(request: HttpRequest, bill: Bill, following: Bill, done: str, at_once: bool) -> HttpResponse:
    def link(one: Bill) -> str:
        return format_html('<a class="alert-link" href="{}">{}</a>', one.get_absolute_url(), one)

    if at_once:
        words = _("Below is the next bill that waits for you.")
        messages.success(request, format_html("{}: {} <strong>{}</strong>", link(bill), done, words))
    else:
        messages.success(request, format_html("{} {} {}", done, _("Next for you:"), link(following)))
    return redirect(following if at_once else bill)

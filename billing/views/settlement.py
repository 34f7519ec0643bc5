"""Pages for an approved bill: the sanction, vouchers, set-offs, reversals and reopening."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Role
from accounts.selectors import require_role, user_of
from billing.forms import DriftForm, ReasonForm, RecoveryForm, SanctionForm, SetOffForm
from billing.models import Bill, State, Step
from billing.selectors.bills import entries_in_force, last_approved, opposite_bills
from billing.selectors.deductions import memorandum_due
from billing.selectors.drift import drift_of
from billing.selectors.keys import usable_key
from billing.services.settlement import (
    record_payment,
    reopen_contract_account,
    require_not_sanctioned_by,
    reverse_entry,
    role_to_reverse,
    sanction_bill,
    set_off,
)
from billing.views.steps import bill_for, step_page, turn_back
from billing.voucher_form import VoucherForm
from common.forms import NumberField
from common.money import rupees
from common.pages import submitted


@require_http_methods(["GET", "POST"])
def sanction(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.EE)
    if bill.state != State.APPROVED:
        return turn_back(request, bill)
    return _settling_page(
        request,
        bill,
        SanctionForm(*submitted(request), drift=drift_of(bill)),
        partial(sanction_bill, bill=bill, by=user),
        title=_("Record the sanction"),
        done=_("The sanction is recorded."),
        due=memorandum_due(bill, timezone.localdate()),
    )


@require_http_methods(["GET", "POST"])
def voucher(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.ACCOUNTANT)
    if bill.state != State.SANCTIONED:
        return turn_back(request, bill)
    try:
        require_not_sanctioned_by(user, bill)
    except ValidationError as refusal:
        return turn_back(request, bill, refusal.messages[0])
    due = memorandum_due(bill, timezone.localdate())
    form: DriftForm
    if bill.is_recovery:
        form = RecoveryForm(*submitted(request), drift=drift_of(bill), initial={"amount": bill.outstanding})
    else:  # Its amount is not typed, so it must still be the one that the page gave.
        form = VoucherForm(*submitted(request), drift=drift_of(bill), due=due)
        shown = f"{bill.outstanding:.2f}"
        form.fields["amount"] = NumberField(widget=forms.HiddenInput, required=False)
        form.initial["amount"] = shown
        if request.POST.get("amount", shown) != shown:
            changed = _("Nothing was recorded: a set-off has changed what is left to pay, to %s.")
            return turn_back(request, bill, changed % rupees(bill.outstanding))
    intro = (
        _("%s is still to be recovered.")
        if bill.is_recovery
        else _("The voucher is for %s, before deductions.")
    )
    return _settling_page(
        request,
        bill,
        form,
        partial(record_payment, bill=bill, by=user),
        title=_("Record the recovery") if bill.is_recovery else _("Record the payment"),
        intro=intro % rupees(bill.outstanding),
        done=_("The voucher is recorded."),
        due=due,
    )


@require_http_methods(["GET", "POST"])
def set_bill_off(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.ACCOUNTANT)
    others = list(opposite_bills(bill).filter(state=State.SANCTIONED))
    if bill.state != State.SANCTIONED or not others:
        why = _("A set-off needs a recovery and an unpaid bill of this contract, both sanctioned.")
        return turn_back(request, bill, why)
    return _settling_page(
        request,
        bill,
        SetOffForm(*submitted(request), bill=bill, others=others, drift=drift_of(bill)),
        partial(set_off, bill=bill, by=user),
        title=_("Record the set-off"),
        intro=_("No money is paid or received. The set-off is entered on both bills."),
        done=_("The set-off is recorded on both bills."),
        setting_off=True,
    )


def _settling_page(
    request: HttpRequest, bill: Bill, form: DriftForm, act: Callable[..., object], **page: Any
) -> HttpResponse:
    if not usable_key(user_of(request)):
        return redirect(reverse("billing:new_key", query={"bill": bill.pk}))
    form.fields["passphrase"] = form.fields.pop("passphrase")  # Last, after all that it signs.
    return step_page(
        request,
        bill,
        form,
        lambda **_typed: act(**form.to_record()),
        template="billing/settle.html",
        button=page["title"],
        drift=form.drift,
        **page,
    )


@require_http_methods(["GET", "POST"])
def reverse_step(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.EE, Role.ACCOUNTANT)
    entry = get_object_or_404(bill.steps, position=position)
    require_role(user, bill.office, role_to_reverse(entry))
    if entry not in entries_in_force(bill.steps.all()):
        return turn_back(request, bill)
    return step_page(
        request,
        bill,
        ReasonForm(*submitted(request)),
        partial(reverse_entry, entry=entry, by=user),
        title=_("Reverse the entry “%s”") % entry.reference,
        intro=_("The set-off is reversed on both bills. It stays on their records, with its reversal.")
        if entry.kind == Step.Kind.SET_OFF
        else _("The entry and its reversal both stay on the record. You can then enter it again."),
        button=_("Reverse the entry"),
        done=_("The entry is reversed."),
    )


@require_http_methods(["GET", "POST"])
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.EE)
    if not bill.contract.state.closed or bill != last_approved(bill.contract):
        return turn_back(request, bill, _("This bill has not closed the account."))
    return step_page(
        request,
        bill,
        ReasonForm(*submitted(request)),
        partial(reopen_contract_account, bill=bill, by=user),
        title=_("Reopen the account"),
        intro=_("The final bill stays as it is. A further bill can then settle what has changed since."),
        button=_("Reopen the account"),
        done=_("The account is open again."),
        then=reverse("billing:contract_bills", args=[bill.contract_id]),
    )

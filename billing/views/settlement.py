"""Pages for an approved bill: the sanction, vouchers, reversals and reopening."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Role
from accounts.selectors import require_role
from billing.forms import PaymentForm, ReasonForm, RecoveryForm, SanctionForm
from billing.models import State
from billing.selectors.bills import last_approved, standing_entries
from billing.services.settlement import (
    record_payment,
    reopen_account,
    reverse_entry,
    role_to_reverse,
    sanction_bill,
)
from billing.views.steps import bill_for, step_page, turn_back
from common.money import rupees
from common.pages import submitted


@require_http_methods(["GET", "POST"])
def sanction(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.EE)
    if bill.state != State.APPROVED:
        return turn_back(request, bill)
    return step_page(
        request,
        bill,
        SanctionForm(*submitted(request)),
        partial(sanction_bill, bill=bill, by=user),
        title=_("Record the sanction"),
        button=_("Record the sanction"),
        done=_("The sanction is recorded."),
    )


@require_http_methods(["GET", "POST"])
def voucher(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.ACCOUNTANT)
    if bill.state != State.SANCTIONED:
        return turn_back(request, bill)
    form = (RecoveryForm if bill.is_recovery else PaymentForm)(*submitted(request))
    form.initial["amount"] = bill.outstanding
    action = _("Record the recovery") if bill.is_recovery else _("Record the payment")
    intro = _("%s is still to be recovered.") if bill.is_recovery else _("The voucher is for %s.")
    return step_page(
        request,
        bill,
        form,
        partial(record_payment, bill=bill, by=user),
        title=action,
        intro=intro % rupees(bill.outstanding),
        button=action,
        done=_("The voucher is recorded."),
    )


@require_http_methods(["GET", "POST"])
def reverse_step(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.EE, Role.ACCOUNTANT)
    entry = get_object_or_404(bill.steps, position=position)
    require_role(user, bill.office, role_to_reverse(entry))
    if entry not in standing_entries(bill.steps.all()):
        return turn_back(request, bill)
    return step_page(
        request,
        bill,
        ReasonForm(*submitted(request)),
        partial(reverse_entry, entry=entry, by=user),
        title=_("Reverse the entry “%s”") % entry.reference,
        intro=_("The entry and its reversal both stay on the record. You can then enter it afresh."),
        button=_("Reverse the entry"),
        done=_("The entry is reversed."),
    )


@require_http_methods(["GET", "POST"])
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    user, bill = bill_for(request, pk, Role.EE)
    if not bill.contract.state.closed or bill != last_approved(bill.contract):
        return turn_back(request, bill, _("This bill does not hold the account closed."))
    return step_page(
        request,
        bill,
        ReasonForm(*submitted(request)),
        partial(reopen_account, bill=bill, by=user),
        title=_("Reopen the account"),
        intro=_("The final bill stays as it is. A further bill can then settle what has changed since."),
        button=_("Reopen the account"),
        done=_("The account is open again."),
        then=reverse("billing:contract_bills", args=[bill.contract_id]),
    )

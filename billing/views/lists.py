from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.models import Role
from accounts.selectors import roles_in, user_of
from billing.models import State
from billing.selectors.bills import unfinished_bill, visible_bills
from billing.selectors.drift import drift_of
from billing.tables import BillFilters, BillTable
from common.tables import render_list
from contracts.selectors.contracts import contract_or_404


@require_safe
def bill_list(request: HttpRequest) -> HttpResponse:
    bills = visible_bills(user_of(request))
    if request.GET.get("state") != State.REPLACED:
        bills = bills.exclude(state=State.REPLACED)
    filters = BillFilters(request.GET, bills, request=request)
    table = BillTable(filters.qs, empty_text=_("No PA bills yet. Open a contract and press “Prepare bill”."))
    context = {"title": _("PA bills")}
    return render_list(
        request, "billing/list.html", table, export_name="pa-bills", filters=filters, context=context
    )


@require_safe
def contract_bills(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    contract = contract_or_404(user, pk)
    bills, roles = list(contract.bills.order_by("pk")), roles_in(user, contract.office)
    approved = [bill for bill in bills if bill.is_approved]
    closing = approved[-1] if contract.state.closed and approved else None
    context = {
        "title": _("PA bills"),
        "contract": contract,
        "bills": bills,
        "billed": sum((bill.net for bill in approved), contract.paid_before),
        "unfinished": unfinished_bill(contract),
        "closing": closing,
        "drift": drift_of(closing) if closing else None,
        "is_clerk": Role.CLERK in roles,
        "is_ee": Role.EE in roles,
    }
    return render(request, "billing/contract_bills.html", context)

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from billing.engine import InvalidCase
from billing.selectors.case_export import exported_case
from common.files import download
from contracts.selectors.contracts import contract_or_404


def export_case(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    try:
        content = exported_case(contract).encode()
    except InvalidCase as refusal:
        messages.warning(request, " ".join([_("Finish the set-up first."), *refusal.faults[:5]]))
        return redirect(contract)
    return download(f"{contract.agreement_number}.json", content, "application/json")

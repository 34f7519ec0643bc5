from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.selectors import user_of, visible_offices
from billing.models import Bill, State
from billing.tables import BillFilters
from common.help.pages import search_help
from common.tables import search
from contracts.models import Contract, RunningBill
from contracts.tables.contracts import ContractFilters

MOST_SHOWN = 10
RA_WORDS = {"ra", "bill", "no", "no."}


@require_safe
def search_page(request: HttpRequest) -> HttpResponse:
    user, words = user_of(request), request.GET.get("q", "").replace("\0", " ").strip()[:200]
    context: dict[str, object] = {"title": _("Search"), "words": words, "most": MOST_SHOWN}
    if words:
        # As a list: with a subquery, PostgreSQL would search the whole state and then narrow it.
        offices = list(visible_offices(user).values_list("pk", flat=True))
        contracts = Contract.objects.filter(office__in=offices)
        bills = (
            Bill.objects.filter(office__in=offices).exclude(state=State.REPLACED).select_related("contract")
        )
        context["contracts"] = search(contracts, ContractFilters.search_fields, words).order_by("-pk")[
            :MOST_SHOWN
        ]
        context["help"] = search_help(words)
        context["bills"] = search(bills, BillFilters.search_fields, words)[:MOST_SHOWN]
        if words.lower().split()[0] == "ra":
            rest = " ".join(word for word in words.split() if word.lower() not in RA_WORDS)
            running = RunningBill.objects.filter(contract__in=contracts, opening=False).select_related(
                "contract"
            )
            fields = ("number", *(f"contract__{name}" for name in ContractFilters.search_fields))
            context["ra_bills"] = search(running, fields, rest).order_by("-date", "-pk")[:MOST_SHOWN]
    return render(request, "oversight/search.html", context)

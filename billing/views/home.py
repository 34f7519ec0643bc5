from django.db.models import Exists, F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.models import APPROVING_ROLES, Posting, Role, User
from accounts.selectors import divisions_served, user_of
from accounts.waiting import hand_offs_for
from billing.models import State
from billing.selectors.bills import waiting_for
from billing.selectors.keys import can_sign
from contracts.models import BoqItem, Contract, RunningBill
from contracts.selectors.contracts import visible_contracts
from indices.models import Figure

MOST_SHOWN, MOST_CONTRACTS = 100, 25


def _running_contracts(user: User) -> QuerySet[Contract]:
    """The clerk's own, with the latest work first."""
    theirs = Contract.objects.filter(office__in=divisions_served(user, Role.CLERK), state__closed=False)
    last = RunningBill.objects.filter(contract=OuterRef("pk")).order_by("-date")
    return theirs.annotate(
        last_billed=Subquery(last.values("date")[:1]),
        has_items=Exists(BoqItem.objects.filter(contract=OuterRef("pk"))),
    ).order_by(Coalesce("last_billed", "start").desc(), "-pk")


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    roles = set(Posting.objects.current().filter(user=user).values_list("role", flat=True))
    approves, prepares = bool(roles.intersection(APPROVING_ROLES)), Role.CLERK in roles
    waiting = waiting_for(user).select_related("contract").annotate(drift=F("watch__drift"))
    bills = list(waiting[: MOST_SHOWN + 1])
    tasks = {
        State.RETURNED: _("Returned, to correct"),
        State.SUBMITTED: _("To sign or return"),
        State.APPROVED: _("To sanction"),
        State.SANCTIONED: _("To pay or recover"),
        State.DRAFT: _("Drafts, to check and submit"),
    }
    groups = {
        task: [bill for bill in bills[:MOST_SHOWN] if bill.state == state] for state, task in tasks.items()
    }
    running = list(_running_contracts(user)[: MOST_CONTRACTS + 1]) if prepares else []
    hand_offs = hand_offs_for(user, roles)
    context = {
        "title": _("Waiting for you") if approves or prepares or hand_offs else _("Home"),
        "hand_offs": hand_offs,
        "groups": [(task, found) for task, found in groups.items() if found],
        "more": len(bills) > MOST_SHOWN,
        "running": running[:MOST_CONTRACTS],
        "more_running": len(running) > MOST_CONTRACTS,
        "posted": bool(roles),
        "approves": approves,
        "prepares": prepares,
        "needs_key": approves and not can_sign(user),
        "has_contracts": visible_contracts(user).exists(),
        "has_rates": Figure.objects.exists(),
    }
    return render(request, "billing/home.html", context)

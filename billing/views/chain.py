from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Office
from accounts.selectors import require_admin_of, user_of, visible_offices
from billing.chain import JOINT_SCRUTINY, USUAL, Chain
from billing.forms import ChainForm
from billing.models import DivisionChain
from billing.selectors.chains import vacant_posts
from billing.services.chains import set_chain
from common.forms import refusals_shown_on
from common.pages import submitted


@require_http_methods(["GET", "POST"])
def division_chain(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    office = get_object_or_404(visible_offices(user), pk=pk, kind=Office.Kind.DIVISION)
    require_admin_of(user, office)
    own = DivisionChain.objects.filter(office=office).first() or DivisionChain(turns=str(USUAL), version=0)
    chain = Chain.parse(own.turns)
    initial = {name: getattr(own, name) for name in ("replaces_joint_scrutiny", "reason", "version")}
    form = ChainForm(*submitted(request), chain=chain, initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            typed = {name: form.cleaned_data[name] for name in initial}
            set_chain(office=office, chain=form.chosen(), by=user, **typed)
            messages.success(request, _("Saved. Bills already submitted keep their own chain."))
            return redirect("billing:chain", pk)
    context = {
        "title": _("Approval chain: %s") % office,
        "office": office,
        "chain": chain,
        "joint": chain if own.replaces_joint_scrutiny else JOINT_SCRUTINY,
        "vacant": vacant_posts(office, chain, {}),
        "form": form,
        "intro": _("Posts with the same turn sign in any order. The Executive Engineer always signs last."),
        "button": _("Save the chain"),
    }
    return render(request, "billing/chain.html", context)

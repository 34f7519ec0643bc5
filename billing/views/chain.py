from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Office, Proposal
from accounts.selectors import require_admin_of, user_of, visible_offices
from accounts.views.proposals import go_to_waiting
from billing.chain import USUAL, Chain
from billing.chain_form import ChainForm
from billing.models import DivisionChain
from billing.selectors.chains import chains_of, vacant_posts
from billing.services.chains import CHAIN, set_chain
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
    form = ChainForm(*submitted(request), chain=chain, office=office, initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            typed = {name: form.cleaned_data[name] for name in initial}
            if waiting := set_chain(office=office, chain=form.chosen(), by=user, two_people=True, **typed):
                return go_to_waiting(request, waiting)
            messages.success(request, _("Saved. Bills already submitted keep their own chain."))
            return redirect("billing:chain", pk)
    context = {
        "title": _("Approval chain: %s") % office,
        "office": office,
        "chain": chain.as_titled_in(office),
        "joint": chains_of(own)[1].as_titled_in(office),
        "waiting": Proposal.objects.filter(kind=CHAIN, office=office, status=Proposal.Status.WAITING),
        "vacant": [post.title_in(office) for post in vacant_posts(office, chain, {})],
        "form": form,
        "intro": _(
            "Posts with the same turn sign in any order, and then the Executive Engineer signs. "
            "A change that drops a signature waits for a second person."
        ),
        "button": _("Save the chain"),
    }
    return render(request, "billing/chain.html", context)

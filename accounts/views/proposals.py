"""The page on which a second person confirms a change, or declines it."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import Proposal
from accounts.proposal_kinds import kind_of, visible_proposals
from accounts.selectors import user_of, visible_offices
from accounts.services.proposals import confirm_proposal, decline_proposal, waiting_in_words
from common.files import download
from common.forms import refusals_shown_on
from common.pages import posted


class DecisionForm(forms.Form):
    reason = forms.CharField(label=gettext_lazy("Reason"), max_length=300, required=False)


@require_http_methods(["GET", "POST"])
def proposal_page(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    proposal = get_object_or_404(visible_proposals(user), pk=pk)
    kind, form = kind_of(proposal), DecisionForm(posted(request))
    people, stand_ins = kind.deciders(proposal) if proposal.is_waiting else ([], ())
    may_confirm = user in (*people, *stand_ins)
    if request.method == "POST" and not proposal.is_waiting:
        messages.info(request, _("Nothing more was done: this was settled already."))
        return redirect(proposal)
    if request.method == "POST" and not (may_confirm or user == proposal.by):
        raise PermissionDenied(_("This needs a second person, and you cannot be that person."))
    if form.is_valid():
        with refusals_shown_on(form):
            said = {"proposal": proposal, "by": user, "reason": form.cleaned_data["reason"]}
            if "confirm" in request.POST:
                confirm_proposal(**said, seen=request.POST.get("seen", ""))
            else:
                decline_proposal(**said)
            return redirect(proposal)
        proposal.refresh_from_db()
    if user in stand_ins:
        hint = _("There is no Executive Engineer to ask, so you may confirm it. Say why, and give the order.")
    else:
        hint = _("Needed only if you decline.") if may_confirm else _("Needed to withdraw the request.")
    form.fields["reason"].help_text, form.fields["reason"].required = hint, user not in people
    near = set(visible_offices(user).values_list("postings__user", flat=True))
    context = {
        "title": proposal.title,
        "proposal": proposal,
        "kind": kind,
        "form": form,
        "may_confirm": may_confirm,
        "waits": waiting_in_words(proposal),
        "anyone": bool(people or stand_ins),
        # Other offices' people are not named.
        "people": [one for one in people if one.pk in near][:10],
        "stand_ins": stand_ins,
        "seen": kind.state(proposal) if may_confirm else "",
        **kind.context(proposal),
    }
    return render(request, "accounts/proposal.html", context)


@require_safe
def proposal_file(request: HttpRequest, pk: int) -> HttpResponse:
    file = get_object_or_404(visible_proposals(user_of(request)), pk=pk).file
    if file is None:
        raise Http404
    return download(file.name, file.content)


def go_to_waiting(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    messages.info(request, _("Nothing has changed yet. This waits for a second person."))
    return redirect(proposal)

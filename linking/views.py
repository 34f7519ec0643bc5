"""The guided step across a change of base: choose, see the effect, then propose or adopt."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_safe

from accounts.selectors import divisions_served, require_role, user_of
from billing.forms import ReasonForm
from common.forms import refusals_shown_on
from common.pages import form_page, posted
from contracts.models import Contract, SeriesLink
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.fitting_series import superseded_from
from contracts.selectors.links import Followed, followed_series, still_to_link
from contracts.services.links import LINKING_ROLES, check_link, withdraw_link
from contracts.views.set_up_pages import contract_to_change, may_change
from indices.linking import Factor, factors_for
from linking.effects import LARGE_CHANGE, SeriesPair
from linking.forms import AdoptionForm, SuccessorForm
from linking.services import PROPOSING_ROLES, decide_links, decline_proposal, propose_links


@require_safe
def link_list(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    rows = [(one, superseded_from(one.series)) for one in followed_series(contract)]
    proposals = {one.series_id: one for one in contract.link_proposals.select_related("successor", "by")}
    context = {
        "title": _("Change of base"),
        "contract": contract,
        "rows": [(one, ended, proposals.get(one.series.pk)) for one, ended in rows if ended or one.link],
        "may_adopt": may_change(request, contract, *LINKING_ROLES),
    }
    return render(request, "linking/list.html", context)


@require_http_methods(["GET", "POST"])
def link_step(request: HttpRequest, pk: int, series_pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    followed = next((one for one in followed_series(contract) if one.series.pk == series_pk), None)
    if not followed or not superseded_from(followed.series):
        raise Http404
    if request.method == "POST":
        allowed = LINKING_ROLES if "adopt" in request.POST else PROPOSING_ROLES
        require_role(user_of(request), contract.office, *allowed)
    proposal = contract.link_proposals.filter(series=followed.series).first()
    successor_form = SuccessorForm(request.GET, followed.series, proposal or followed.link)
    context: dict[str, Any] = {
        "title": _("Link to the new base"),
        "contract": contract,
        "followed": followed,
        "successor_form": successor_form,
        "proposal": proposal,
        "may_adopt": may_change(request, contract, *LINKING_ROLES),
        "may_propose": may_change(request, contract, *PROPOSING_ROLES),
    }
    if not successor_form.is_valid():
        return render(request, "linking/choose.html", context)
    chosen = successor_form.cleaned_data
    pair = SeriesPair(followed.series, chosen["successor"], chosen["first_month"])
    factors = factors_for(pair.old, pair.new, pair.olds, pair.news, pair.first_month)
    if proposal and (proposal.successor, proposal.first_month) == (pair.new, pair.first_month):
        context["proposed"] = proposal.factor
        if proposal.factor not in [factor.value for factor in factors]:
            factors.append(
                Factor("proposed", _("Another factor"), proposal.factor, _("Typed in the proposal."))
            )
    roles = LINKING_ROLES if context["may_adopt"] else PROPOSING_ROLES
    form = _adoption_form(request, contract, followed, factors, roles)
    form.initial["authority"] = proposal.authority if proposal else ""
    context |= {"pair": pair, "form": form}
    if form.is_valid() and "change" not in request.POST:
        with refusals_shown_on(form):
            links = _links(contract, followed, pair, form)
            return _saved(request, links, pair) or _check_page(request, links, pair, factors, context)
    effects = pair.effects([contract], [factor.value for factor in factors])[contract.pk]
    context |= {
        "choices": [(f, str(f.value), pair.step(f.value), e) for f, e in zip(factors, effects, strict=True)],
        "large_change": LARGE_CHANGE,
        "chart": pair.chart(factors),
    }
    return render(request, "linking/choose.html", context)


def _adoption_form(
    request: HttpRequest, contract: Contract, followed: Followed, factors: list[Factor], roles: Sequence[str]
) -> AdoptionForm:
    theirs = Contract.objects.filter(office__in=divisions_served(user_of(request), *roles))
    others = still_to_link(theirs.exclude(pk=contract.pk), followed.series)
    initial = {"version": followed.link.version} if followed.link else {}
    return AdoptionForm(posted(request), factors, others, initial=initial)


def _links(contract: Contract, followed: Followed, pair: SeriesPair, form: AdoptionForm) -> list[SeriesLink]:
    terms = {
        "series": pair.old,
        "successor": pair.new,
        "first_month": pair.first_month,
        "factor": form.value,
        "authority": form.cleaned_data["authority"],
    }
    own = SeriesLink(contract=contract, **terms)
    if followed.link and form.cleaned_data["version"]:
        own.pk, own.version, own._state.adding = followed.link.pk, form.cleaned_data["version"], False
    return [
        own,
        *(SeriesLink(contract=form.contracts[pk], **terms) for pk in set(form.cleaned_data["others"])),
    ]


def _saved(request: HttpRequest, links: list[SeriesLink], pair: SeriesPair) -> HttpResponse | None:
    """None until the effect has been seen, and any large jump with it."""
    if not {"adopt", "propose"} & set(request.POST):
        return None
    step = pair.step(links[0].factor)
    if step and abs(step) > LARGE_CHANGE and request.POST.get("jump") != str(step):
        return None
    if "adopt" in request.POST:
        decide_links(links=links, by=user_of(request))
        done = ngettext(
            "The link is adopted for %s contract.", "The link is adopted for %s contracts.", len(links)
        )
    else:
        propose_links(links=links, by=user_of(request))
        done = ngettext(
            "The link is proposed for %s contract. Nothing changes until the EE adopts it.",
            "The link is proposed for %s contracts. Nothing changes until the EE adopts it.",
            len(links),
        )
    messages.success(request, done % len(links))
    return redirect("linking:links", links[0].contract_id)


def _check_page(
    request: HttpRequest,
    links: list[SeriesLink],
    pair: SeriesPair,
    factors: list[Factor],
    context: dict[str, Any],
) -> HttpResponse:
    own, step = links[0], pair.step(links[0].factor)
    check_link(own)
    jumps = bool(step and abs(step) > LARGE_CHANGE)
    level = [factor.value for factor in factors if jumps and factor.key == "joint"]
    effects = pair.effects([link.contract for link in links], [own.factor, *level])
    rows = [
        (link.contract, chosen, chosen.beyond(rest[0]) if rest else None)
        for link in sorted(links, key=lambda link: link.contract_id)
        for chosen, *rest in [effects[link.contract_id]]
    ]
    checked = {
        "title": _("Check the link"),
        "link": own,
        "rows": rows,
        "step": step,
        "large_change": LARGE_CHANGE,
        "jump": str(step) if jumps else "",
        "unticked": bool({"adopt", "propose"} & set(request.POST)),
    }
    return render(request, "linking/check.html", context | checked)


@require_http_methods(["GET", "POST"])
def decline(request: HttpRequest, pk: int, series_pk: int) -> HttpResponse:
    user, back = user_of(request), reverse("linking:links", args=[pk])
    contract = contract_or_404(user, pk)
    proposal = next((one for one in contract.link_proposals.all() if one.series_id == series_pk), None)
    own = bool(proposal and proposal.by_id == user.pk)
    require_role(user, contract.office, *(PROPOSING_ROLES if own else LINKING_ROLES))
    if proposal is None:
        messages.info(request, _("No proposal is waiting for this series."))
        return redirect(back)
    form = ReasonForm(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            decline_proposal(proposal=proposal, by=user, **form.cleaned_data)
            messages.success(request, _("The proposal is closed. The contract's history keeps it."))
            return redirect(back)
    action = _("Withdraw the proposal") if own else _("Decline the proposal")
    page = {"title": action, "button": action, "intro": f"{proposal}.", "cancel_url": back}
    return form_page(request, form, "contracts/form_page.html", contract=contract, **page)


@require_http_methods(["GET", "POST"])
def withdraw(request: HttpRequest, pk: int, series_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk, *LINKING_ROLES)
    link = next((link for link in contract.links.all() if link.series_id == series_pk), None)
    if link is None:
        raise Http404
    form, back = forms.Form(posted(request)), reverse("linking:links", args=[pk])
    if form.is_valid():
        with refusals_shown_on(form):
            withdraw_link(link=link, by=user_of(request))
            messages.success(request, _("The link is withdrawn. The audit trail keeps it."))
            return redirect(back)
    return form_page(
        request,
        form,
        "contracts/form_page.html",
        contract=contract,
        title=_("Withdraw this link?"),
        intro=_("%s. Sealed bills do not change. Months past the old series' end will lack figures again.")
        % link,
        button=_("Withdraw the link"),
        cancel_url=back,
    )

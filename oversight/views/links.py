"""The guided step across a change of base: choose, see the effect, adopt."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import Role
from accounts.selectors import divisions_served, user_of
from common.forms import refusals_shown_on
from common.pages import form_page, posted
from contracts.models import Contract, SeriesLink
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.fitting_series import superseded_from
from contracts.selectors.links import Followed, followed_series, still_to_link
from contracts.services.links import LINKING_ROLES, adopt_links, check_link, withdraw_link
from contracts.views.set_up_pages import contract_to_change, may_change
from indices.linking import Factor, factors_for
from oversight.forms.links import AdoptionForm, JointForm
from oversight.link_effects import Joint


def _roles(contract: Contract, *, altering: bool) -> tuple[Role, ...]:
    return (Role.EE,) if altering and contract.state.billed else LINKING_ROLES


@require_safe
def link_list(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    rows = [(one, superseded_from(one.series)) for one in followed_series(contract)]
    context = {
        "title": _("Change of base"),
        "contract": contract,
        "rows": [(one, ended) for one, ended in rows if ended or one.link],
        "may_alter": may_change(request, contract, *_roles(contract, altering=True)),
    }
    return render(request, "oversight/links/list.html", context)


@require_http_methods(["GET", "POST"])
def link_step(request: HttpRequest, pk: int, series_pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    followed = next((one for one in followed_series(contract) if one.series.pk == series_pk), None)
    if not followed or not superseded_from(followed.series):
        raise Http404
    roles = _roles(contract, altering=bool(followed.link))
    if request.method == "POST":
        contract_to_change(request, pk, *roles)
    joint_form = JointForm(request.GET, followed.series, followed.link)
    context: dict[str, Any] = {
        "title": _("Link to the new base"),
        "contract": contract,
        "followed": followed,
        "joint_form": joint_form,
        "may_adopt": may_change(request, contract, *roles),
    }
    if not joint_form.is_valid():
        return render(request, "oversight/links/choose.html", context)
    chosen = joint_form.cleaned_data
    joint = Joint(followed.series, chosen["successor"], chosen["first_month"])
    factors = factors_for(joint.old, joint.new, joint.olds, joint.news, joint.first_month)
    form = _adoption_form(request, contract, followed, factors)
    context |= {"joint": joint, "form": form}
    if form.is_valid() and "change" not in request.POST:
        with refusals_shown_on(form):
            return _check_or_adopt(request, _links(contract, followed, joint, form), joint, context)
    effects = joint.effects([contract], [factor.value for factor in factors])[contract.pk]
    context |= {
        "choices": [(f, str(f.value), joint.step(f.value), e) for f, e in zip(factors, effects, strict=True)],
        "chart": joint.chart(factors),
    }
    return render(request, "oversight/links/choose.html", context)


def _adoption_form(
    request: HttpRequest, contract: Contract, followed: Followed, factors: list[Factor]
) -> AdoptionForm:
    theirs = Contract.objects.filter(office__in=divisions_served(user_of(request), *LINKING_ROLES))
    others = still_to_link(theirs.exclude(pk=contract.pk), followed.series)
    initial = {"version": followed.link.version} if followed.link else {}
    return AdoptionForm(posted(request), factors, others, initial=initial)


def _links(contract: Contract, followed: Followed, joint: Joint, form: AdoptionForm) -> list[SeriesLink]:
    terms = {
        "series": joint.old,
        "successor": joint.new,
        "first_month": joint.first_month,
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


def _check_or_adopt(
    request: HttpRequest, links: list[SeriesLink], joint: Joint, context: dict[str, Any]
) -> HttpResponse:
    own = links[0]
    if "adopt" in request.POST:
        adopt_links(links=links, by=user_of(request))
        done = ngettext(
            "The link is adopted for %s contract.", "The link is adopted for %s contracts.", len(links)
        )
        messages.success(request, done % len(links))
        return redirect("oversight:links", own.contract_id)
    check_link(own)
    effects = joint.effects([link.contract for link in links], [own.factor])
    rows = [
        (link.contract, effects[link.contract_id][0])
        for link in sorted(links, key=lambda link: link.contract_id)
    ]
    checked = {"title": _("Check the link before adopting it"), "link": own, "rows": rows}
    return render(request, "oversight/links/check.html", context | checked | {"step": joint.step(own.factor)})


@require_http_methods(["GET", "POST"])
def withdraw(request: HttpRequest, pk: int, series_pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    contract_to_change(request, pk, *_roles(contract, altering=True))
    link = next((link for link in contract.links.all() if link.series_id == series_pk), None)
    if link is None:
        raise Http404
    form, back = forms.Form(posted(request)), reverse("oversight:links", args=[pk])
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

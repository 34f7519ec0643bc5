"""Changing a contract's terms, components and interpretations."""

from datetime import date

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.files import PDF, download
from common.money import ZERO
from common.pages import posted
from common.pdf import render_pdf
from common.periods import show_day
from contracts.forms.components import ComponentsForm
from contracts.forms.share_changes import ShareChangeForm
from contracts.forms.terms import InterpretationsForm, TermsForm
from contracts.models import ShareChange
from contracts.selectors.components import components_of, shares_by_day
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.pricing import pricing
from contracts.services import set_up
from contracts.views.set_up_pages import after_saving, contract_to_change, set_up_page


def edit_terms(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = TermsForm(posted(request), contract)
    if form.is_valid():
        with form.showing_refusals():
            amendment = set_up.change_terms(
                contract=contract, by=user_of(request), terms=form.terms, edit=form.edit
            )
            return after_saving(request, contract, amendment)
    return set_up_page(request, form, title=_("Agreement and dates"), button=_("Save the terms"))


def edit_components(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = ComponentsForm(posted(request), contract)
    if not form.cards:
        return redirect("contracts:classes", pk)
    if form.is_adding:
        form.errors.clear()
    elif form.is_valid():
        with form.showing_refusals():
            amendment = set_up.set_components(
                contract=contract,
                by=user_of(request),
                components=form.components,
                authority=form.cleaned_data["authority"],
                edit=form.edit,
            )
            return after_saving(request, contract, amendment)
    template = "contracts/set_up/components.html"
    title = _("Components and series") if contract.by_class else _("Components and shares")
    return set_up_page(request, form, template, title=title, button=_("Save the components"))


def change_shares(request: HttpRequest, pk: int, day: str = "") -> HttpResponse:
    contract = contract_to_change(request, pk)
    days = ShareChange.objects.filter(component__contract=contract).values_list("first_day", flat=True)
    first_day = next((one for one in days if one.isoformat() == day), None)
    if contract.by_class or (day and not first_day):
        raise Http404
    form = ShareChangeForm(posted(request), contract, first_day)
    if form.is_valid():
        with form.showing_refusals():
            amendment = set_up.change_shares_from(
                contract=contract,
                by=user_of(request),
                first_day=first_day or form.cleaned_data["first_day"],
                shares=form.shares,
                authority=form.cleaned_data["authority"],
                edit=form.edit,
            )
            return after_saving(request, contract, amendment)
    title, intro = _("Change the shares from a period"), _("Leave blank each share that stays as it was.")
    if first_day:
        title = _("Shares from %s") % show_day(first_day)
        intro += " " + _("To remove this change, leave them all blank.")
    return set_up_page(request, form, title=title, intro=intro, button=_("Save the shares"))


def edit_readings(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = InterpretationsForm(posted(request), contract)
    if form.is_valid():
        with form.showing_refusals():
            amendment = set_up.change_interpretations(
                contract=contract,
                by=user_of(request),
                chosen=form.chosen,
                reason=form.cleaned_data["settings_reason"],
                edit=form.edit,
            )
            return after_saving(request, contract, amendment)
    intro = _(
        "The order is silent on these points. Change one only on the agreement's or an order's authority."
    )
    return set_up_page(
        request, form, title=_("Interpretations"), intro=intro, button=_("Save the interpretations")
    )


def schedule_of_adjustment_data(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    if not contract.rules.schedule_of_adjustment_data:
        raise Http404
    components = components_of(contract)
    context = {
        "title": _("Schedule of Adjustment Data"),
        "contract": contract,
        "category": contract.rules.category(contract.category),
        "components": components,
        "kinds": pricing().bases_by_kind(contract, components),
        "total": sum(shares_by_day(components)[date.min].values(), ZERO),
    }
    content = render_pdf("contracts/set_up/schedule_pdf.html", context)
    return download(f"Schedule of Adjustment Data {contract.agreement_number}.pdf", content, PDF)

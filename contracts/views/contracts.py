"""The list of contracts, a contract's front page, and adding or deleting one."""

from datetime import date

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Office, Role
from accounts.selectors import divisions_served, user_of
from common.forms import refusals_shown_on
from common.money import ZERO
from common.pages import form_page, posted
from common.tables import render_list
from contracts.clauses.eligibility import conditions
from contracts.clauses.shares import table_warnings
from contracts.clauses.vocabulary import Clause
from contracts.forms.copying import SourceForm
from contracts.forms.terms import ClauseChoiceForm, TermsForm
from contracts.models import ClauseVersion, Contract
from contracts.models.amendments import Section
from contracts.selectors.classes import classes_of
from contracts.selectors.components import components_of, share_departures, shares_by_day
from contracts.selectors.contracts import contract_or_404, visible_contracts
from contracts.selectors.interpretations import interpretations_of
from contracts.selectors.pricing import pricing
from contracts.selectors.set_up import CONTRACT_FIELDS, assign
from contracts.selectors.set_up_words import limits_of, terms_in_words
from contracts.selectors.tasks import tasks_of
from contracts.selectors.terms import terms_of
from contracts.selectors.warnings import warnings_about
from contracts.services.clauses import stored_version
from contracts.services.set_up import create_contract, delete_contract
from contracts.tables.contracts import ContractFilters, ContractTable, with_stage
from contracts.views.set_up_pages import contract_to_change, may_change


def contract_list(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    filters = ContractFilters(
        request.GET, with_stage(visible_contracts(user)).order_by("-pk"), request=request
    )
    context = {"title": _("Contracts"), "may_add": divisions_served(user, Role.CLERK).exists()}
    table = ContractTable(filters.qs)
    return render_list(
        request,
        "contracts/set_up/list.html",
        table,
        export_name="Contracts",
        filters=filters,
        context=context,
    )


def contract_detail(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    prefetch_related_objects([contract], "extensions")
    components = components_of(contract)
    tasks, tests = tasks_of(contract, components), conditions(contract.rules, terms_of(contract))
    shares, shared = shares_by_day(components), [c for c in components if not c.rules.by_quantity]
    row, bases = contract.rules.category(contract.category), pricing().bases_of(contract, components)
    context = {
        "title": _("Set-up"),
        "contract": contract,
        "may_change": may_change(request, contract),
        "tasks": tasks,
        "next_task": next((task for task in tasks if not task.done and not task.optional), None),
        "conditions": tests,
        "applies": all(test.met for test in tests),
        "limits": limits_of(contract, components),
        "terms": terms_in_words(contract).values(),
        "components": components,
        "bases": bases,
        "missing": [base.component.name for base in bases if base.is_missing],
        "corrected": pricing().corrected_rules_of(contract),
        "offers_clause_change": may_change(request, contract, Role.CLERK, Role.EE),
        "classes": [(one, [one.shares.get(c.name) for c in shared]) for one in classes_of(contract)],
        "shared": shared,
        "shares_total": ZERO if contract.by_class else sum(shares[date.min].values(), ZERO),
        "share_changes": [(day, [(c, c.share_on(day)) for c in shared]) for day in shares if day != date.min],
        "departures": share_departures(contract, components) if contract.shares_authority else [],
        "warnings": [*table_warnings(row), *warnings_about(contract, components)],
        "links": contract.links.select_related("series", "successor").order_by("first_month"),
        "readings": interpretations_of(contract),
        "amendments": contract.amendments.select_related("proposed_by"),
    }
    return render(request, "contracts/set_up/detail.html", context)


def choose_clause(request: HttpRequest) -> HttpResponse:
    form = _clause_choice(request)
    source = SourceForm(request.GET if "copy" in request.GET else None, user_of(request))
    if source.is_valid():
        return redirect("contracts:copy", source.cleaned_data["copy"])
    if form.is_valid():
        query = {"office": form.cleaned_data["office"].pk, "clause": form.cleaned_data["clause"]}
        return redirect(reverse("contracts:add_terms", query=query))
    context = {"form": form, "source": source, "title": _("Add a contract")}
    return render(request, "contracts/set_up/choose_clause.html", context)


def add_contract(request: HttpRequest) -> HttpResponse:
    choice = _clause_choice(request)
    if not choice.is_valid():
        return redirect("contracts:add")
    clause = choice.clauses[choice.cleaned_data["clause"]]
    form = TermsForm(posted(request), blank_contract(clause))
    if form.is_valid():
        contract = typed_contract(form, choice.cleaned_data["office"], clause)
        with form.showing_refusals():
            create_contract(contract=contract, by=user_of(request), confirmed=form.edit.confirmed)
            messages.success(request, _("The contract is added."))
            return redirect(contract)
    return form_page(
        request,
        form,
        title=_("Add a contract under %s") % clause.name,
        intro=clause.order,
        button=_("Add the contract"),
        cancel_url=reverse("contracts:add"),
    )


def blank_contract(clause: Clause) -> Contract:
    """For a form to ask its questions of. Nothing is stored."""
    return Contract(clause=ClauseVersion(definition=clause.model_dump_json(exclude_unset=True)))


def typed_contract(form: TermsForm, office: Office, clause: Clause) -> Contract:
    contract, terms = Contract(office=office, clause=stored_version(clause)), form.terms
    assign(contract, {name: terms[name] for name in CONTRACT_FIELDS[Section.TERMS] if name in terms})
    return contract


def _clause_choice(request: HttpRequest) -> ClauseChoiceForm:
    user = user_of(request)
    if not divisions_served(user, Role.CLERK).exists():
        raise PermissionDenied(_("Only a division's clerk can add a contract."))
    return ClauseChoiceForm(None if "copy" in request.GET else request.GET or None, user)


def remove_contract(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = forms.Form(posted(request))
    if form.is_valid():
        with refusals_shown_on(form):
            delete_contract(contract=contract, by=user_of(request))
            messages.success(request, _("The contract is deleted. The audit trail keeps what it held."))
            return redirect("contracts:list")
    return form_page(
        request,
        form,
        "contracts/form_page.html",
        contract=contract,
        title=_("Delete this contract?"),
        intro=_("Only a contract with nothing but its terms and components can be deleted."),
        button=_("Delete the contract"),
        cancel_url=contract.get_absolute_url(),
    )

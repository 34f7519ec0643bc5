"""A contract's classes of work, and its items' classes."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.selectors import user_of
from common.pages import posted
from contracts.forms.classes import ClassesForm
from contracts.forms.effect import showing_effect, was_saved
from contracts.forms.item_classes import FindItemsForm, ItemClassesForm
from contracts.models import Contract
from contracts.services.classes import assign_classes, set_classes
from contracts.views.set_up_pages import after_saving, contract_to_change, set_up_page


def edit_classes(request: HttpRequest, pk: int) -> HttpResponse:
    contract = _with_classes(request, pk)
    form = ClassesForm(posted(request), contract)
    if form.is_valid():
        with form.showing_refusals():
            amendment = set_classes(
                contract=contract,
                by=user_of(request),
                classes=form.classes,
                authority=form.cleaned_data["authority"],
                edit=form.edit,
            )
            return after_saving(request, contract, amendment)
    template = "contracts/set_up/classes.html"
    return set_up_page(request, form, template, title=_("Classes of work"), button=_("Save the classes"))


def item_classes(request: HttpRequest, pk: int) -> HttpResponse:
    contract = _with_classes(request, pk)
    if not contract.classes.exists():
        messages.info(request, _("Choose the contract's classes first."))
        return redirect("contracts:classes", pk)
    finding = FindItemsForm(request.GET, contract)
    form = ItemClassesForm(posted(request), contract, finding.found(), request.GET.get("page"))
    changed = 0
    if form.is_valid():
        with showing_effect(form, contract):
            changed = assign_classes(by=user_of(request), contract=contract, classes=form.classes)
    unclassed = contract.items.filter(work_class=None)
    if was_saved(form):
        said = ngettext("%s item has a new class.", "%s items have a new class.", changed)
        messages.success(request, said % changed)
        return redirect(f"{request.path}?now=0" if unclassed.exists() else request.path)
    context = {"title": _("The items' classes"), "contract": contract, "form": form, "finding": finding}
    return render(request, "contracts/boq/classes.html", context | {"left": unclassed.count()})


def _with_classes(request: HttpRequest, pk: int) -> Contract:
    contract = contract_to_change(request, pk)
    if not contract.by_class:
        raise Http404
    return contract

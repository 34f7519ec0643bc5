"""The opening position of a contract that was under way before it was entered."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.money import ZERO, rounded_product
from common.pages import posted
from contracts.forms.opening import OpeningForm
from contracts.forms.opening_items import ITEMS_A_PAGE, OpeningItemsForm
from contracts.selectors.classes import class_names
from contracts.selectors.components import components_of
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.opening import opening_items, opening_rows, paid_through
from contracts.selectors.positions import at_boq_rates
from contracts.selectors.stated_figures import findings_of
from contracts.services import set_up
from contracts.views.set_up_pages import after_saving, contract_to_change, may_change, set_up_page


def opening_position(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    materials = [component for component in components_of(contract) if component.rules.by_quantity]
    rows, classes = opening_rows(contract), class_names(contract)
    items = [
        (one, rounded_product(one.quantity, one.item.rate) if one.amount is None else one.amount)
        for one in opening_items(contract)
    ]
    total = sum((row.value for row in rows), ZERO)
    context = {
        "title": _("Opening position"),
        "contract": contract,
        "may_change": may_change(request, contract),
        "materials": materials,
        "rows": [
            (row, classes.get(row.work_class or 0), [row.quantities.get(c.pk) for c in materials])
            for row in rows
        ],
        "total": total,
        "advance": sum((row.advance for row in rows), ZERO),
        "taken_out": [material for material in materials if material.rules.taken_out_of_r],
        "page": Paginator(items, ITEMS_A_PAGE).get_page(request.GET.get("page")),
        "items_total": sum((amount for _one, amount in items), ZERO),
        "rows_total": at_boq_rates(contract, total),
        "has_boq": contract.items.exists(),
        "warnings": [warning for warning in findings_of(contract)[1] if "opening position" in warning],
        "paid_through": paid_through(contract),
        "recovered": contract.paid_before < 0,
        "paid_before": abs(contract.paid_before),
    }
    return render(request, "contracts/set_up/opening.html", context)


def edit_opening_position(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = OpeningForm(posted(request), contract)
    if form.is_adding:
        form.errors.clear()
    elif form.is_valid():
        with form.showing_refusals():
            amendment = set_up.set_opening_position(
                contract=contract,
                by=user_of(request),
                rows=form.rows,
                paid_before=form.paid_before,
                reference=form.cleaned_data["reference"],
                edit=form.edit,
                paid_through=form.cleaned_data["paid_through"],
                materials_out=form.cleaned_data.get("materials_out") == "yes",
            )
            return after_saving(request, contract, amendment, reverse("contracts:opening", args=[pk]))
    template = "contracts/set_up/opening_form.html"
    return set_up_page(
        request, form, template, title=_("Opening position"), button=_("Save the opening position")
    )


def edit_opening_items(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = OpeningItemsForm(posted(request), contract, request.GET.get("page"))
    if form.is_valid():
        with form.showing_refusals():
            by = user_of(request)
            amendment = set_up.set_opening_items(contract=contract, by=by, items=form.items, edit=form.edit)
            url = f"?page={form.page.next_page_number()}" if form.page.has_next() else ""
            name = "contracts:opening_items" if url else "contracts:opening"
            return after_saving(request, contract, amendment, reverse(name, args=[pk]) + url)
    template, title = "contracts/set_up/opening_items.html", _("Items in the opening position")
    return set_up_page(request, form, template, title=title, button=_("Save these items"))

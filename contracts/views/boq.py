from django.contrib import messages
from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit
from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.pages import posted
from common.tables import render_list
from contracts.forms.boq import ConfirmForm, ItemForm
from contracts.forms.effect import showing_effect, was_saved
from contracts.models import BoqItem
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.ra_bills import items_with_measured
from contracts.selectors.stated_figures import stale_figures
from contracts.services.boq import delete_items, save_item
from contracts.tables.works import BoqFilters, BoqTable
from contracts.views.set_up_pages import contract_to_change, may_change

FAR_BEYOND = 2  # Times the contract's value: more than any tender discount explains.


def boq(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    filters = BoqFilters(request.GET, items_with_measured(contract))
    sums = contract.items.values_list("kind").annotate(Count("id"), Sum("amount")).order_by()
    by_kind = {kind: (count, amount) for kind, count, amount in sums}
    context = {
        "title": _("Bill of quantities"),
        "contract": contract,
        "may_change": may_change(request, contract),
        "beyond_value": by_kind.get(BoqItem.Kind.ORIGINAL, (0, 0))[1] > contract.value * FAR_BEYOND,
        "sums": [(kind.label, *by_kind[kind]) for kind in BoqItem.Kind if kind in by_kind],
    }
    table = BoqTable(
        filters.qs.select_related("work_class"), exclude=[] if contract.by_class else ["work_class"]
    )
    return render_list(
        request, "contracts/boq/list.html", table, export_name="BOQ", filters=filters, context=context
    )


def item_detail(request: HttpRequest, pk: int, item_pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    item = get_object_or_404(items_with_measured(contract), pk=item_pk)
    context = {
        "title": _("Item %s") % item.number,
        "contract": contract,
        "item": item,
        "may_change": may_change(request, contract),
        "consumptions": item.consumptions.select_related("component"),
        "measurements": item.measurements.select_related("bill").order_by("bill__date", "bill_id", "id"),
    }
    return render(request, "contracts/boq/item.html", context)


def edit_item(request: HttpRequest, pk: int, item_pk: int | None = None) -> HttpResponse:
    contract = contract_to_change(request, pk)
    if item_pk is None:
        last = contract.items.last()
        item = BoqItem(contract=contract, part=last.part if last else "")
    else:
        item = get_object_or_404(contract.items, pk=item_pk)
    form = ItemForm(posted(request), item)
    if form.is_valid():
        with showing_effect(form, contract) if item_pk else refusals_shown_on(form):
            save_item(by=user_of(request), item=item, coefficients=form.coefficients())
    if was_saved(form):
        messages.success(request, _("Item %s is saved.") % item)
        if item_pk and stale_figures(contract):
            messages.warning(
                request, _("A figure typed on an RA bill is now out of date. Confirm or drop it.")
            )
        return redirect("contracts:boq_add" if "another" in request.POST else "contracts:boq", pk)
    context = {
        "title": _("Add an item") if item_pk is None else _("Change the item"),
        "contract": contract,
        "form": form,
        "is_new": item_pk is None,
        "is_measured": item_pk is not None and item.measurements.exists(),
    }
    return render(request, "contracts/boq/form.html", context)


def remove_items(request: HttpRequest, pk: int, item_pk: int | None = None) -> HttpResponse:
    """One item, or the whole BOQ."""
    contract = contract_to_change(request, pk)
    items = list(contract.items.all()) if item_pk is None else [get_object_or_404(contract.items, pk=item_pk)]
    version = sum(item.version for item in items) or 1
    form = ConfirmForm(posted(request), initial={"version": version})
    if form.is_valid():
        with refusals_shown_on(form):
            if form.cleaned_data["version"] != version:
                raise StaleEdit
            delete_items(by=user_of(request), contract=contract, items=items)
            messages.success(request, _("Deleted. The history keeps what was there."))
            return redirect("contracts:boq", pk)
    context = {
        "title": _("Delete the whole BOQ?") if item_pk is None else _("Delete this item?"),
        "intro": _("Every item will be deleted (%s in all).") % len(items)
        if item_pk is None
        else str(items[0]),
        "contract": contract,
        "form": form,
        "button": _("Delete the BOQ") if item_pk is None else _("Delete the item"),
        "cancel_url": reverse("contracts:boq", args=[pk]),
    }
    return render(request, "contracts/form_page.html", context)

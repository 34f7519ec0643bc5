"""Time and conditions: extensions, the ending, notices, and the clearance of held rises."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.files import download
from common.forms import refusals_shown_on
from common.pages import form_page, posted
from contracts.forms.events import ClearanceForm, EndingForm, EventForm, ExtensionForm, NoticeForm
from contracts.models import Clearance, Contract, Extension, Notice
from contracts.selectors.contracts import contract_or_404
from contracts.selectors.events import enclosures_by_record, mark_of, time_periods_of
from contracts.selectors.pricing import pricing
from contracts.services import events
from contracts.views.set_up_pages import contract_to_change, may_change


def time_and_conditions(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    context = {
        "title": _("Time and conditions"),
        "contract": contract,
        "may_change": may_change(request, contract),
        "may_clear": may_change(request, contract, *events.CLEARING_ROLES),
        "periods": time_periods_of(contract),
        "mark": mark_of(contract),
        "notices": contract.notices.all(),
        "rises": pricing().held_rises(contract) if _holds(contract) else None,
        "clearances": _clearances(contract).select_related("component"),
        "enclosures": enclosures_by_record(contract),
    }
    return render(request, "contracts/time/time.html", context)


def edit_extension(request: HttpRequest, pk: int, event_pk: int | None = None) -> HttpResponse:
    contract = contract_to_change(request, pk)
    extension = _found(contract.extensions.all(), event_pk) or Extension(contract=contract)
    form = ExtensionForm(request, contract, extension)

    def save() -> None:
        events.record_extension(extension=extension, by=user_of(request), papers=form.papers)

    return _event_page(
        request, form, save, "extensions", title=_("Extension of time (EOT)"), button=_("Save the EOT")
    )


def edit_ending(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk)
    form = EndingForm(request, contract, contract)

    def save() -> None:
        events.record_ending(contract=contract, by=user_of(request), papers=form.papers)

    title = _("Completion, termination and penalty")
    intro = _("These can change how earlier work is priced. The next PA bill settles any difference.")
    return _event_page(request, form, save, title=title, intro=intro, button=_("Save these details"))


def edit_notice(request: HttpRequest, pk: int, event_pk: int | None = None) -> HttpResponse:
    contract = contract_to_change(request, pk)
    notice = _found(contract.notices.all(), event_pk) or Notice(contract=contract)
    form = NoticeForm(request, contract, notice)

    def save() -> None:
        events.record_notice(notice=notice, by=user_of(request), papers=form.papers)

    return _event_page(
        request, form, save, "notices", title=_("Contractor's notice"), button=_("Save the notice")
    )


def edit_clearance(request: HttpRequest, pk: int, event_pk: int | None = None) -> HttpResponse:
    contract = contract_to_change(request, pk, *events.CLEARING_ROLES)
    if not _holds(contract):
        raise Http404
    clearance = _found(_clearances(contract), event_pk) or Clearance()
    form = ClearanceForm(request, contract, clearance)

    def save() -> None:
        events.record_clearance(clearance=clearance, by=user_of(request), papers=form.papers)

    title = _("Clear or refuse a held rise")
    return _event_page(
        request,
        form,
        save,
        "clearances",
        title=title,
        button=_("Save the decision"),
        rises=partial(pricing().held_rises, contract),
    )


def remove(request: HttpRequest, pk: int, kind: str, event_pk: int) -> HttpResponse:
    contract = contract_to_change(request, pk, *(events.CLEARING_ROLES if kind == "clearances" else ()))
    records: dict[str, QuerySet[Any]] = {
        "extensions": contract.extensions.all(),
        "notices": contract.notices.all(),
        "clearances": _clearances(contract),
    }
    if kind not in records:
        raise Http404
    event = get_object_or_404(records[kind], pk=event_pk)
    form = forms.Form(posted(request))
    form.fields["version"] = forms.IntegerField(widget=forms.HiddenInput, initial=event.version)
    if form.is_valid():
        with refusals_shown_on(form):
            event.version = form.cleaned_data["version"]
            events.remove_event(event=event, by=user_of(request))
            messages.success(request, _("Removed. The audit trail keeps what it held."))
            return redirect("contracts:time", pk)
    return form_page(
        request,
        form,
        "contracts/form_page.html",
        contract=contract,
        title=_("Remove this record?"),
        intro=_("“%s” will no longer count. The next PA bill settles any difference.") % event,
        button=_("Remove it"),
        cancel_url=reverse("contracts:time", args=[pk]),
    )


def download_enclosure(request: HttpRequest, pk: int, enclosure_pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    file = get_object_or_404(contract.enclosures.select_related("file"), pk=enclosure_pk).file
    return download(file.name, file.content)


def _holds(contract: Contract) -> bool:
    return any(kind.held for kind in contract.rules.kinds)


def _clearances(contract: Contract) -> QuerySet[Clearance]:
    return Clearance.objects.filter(component__contract=contract)


def _found(records: QuerySet[Any], pk: int | None) -> Any:
    return None if pk is None else get_object_or_404(records, pk=pk)


def _event_page(
    request: HttpRequest, form: EventForm, save: Callable[[], None], kind: str = "", **context: Any
) -> HttpResponse:
    contract = form.contract
    if kind and form.instance.pk:
        context["remove_url"] = reverse("contracts:remove_event", args=[contract.pk, kind, form.instance.pk])
    if form.is_valid():
        with refusals_shown_on(form):
            save()
            messages.success(request, _("Saved."))
            return redirect("contracts:time", contract.pk)
    context |= {"contract": contract, "cancel_url": reverse("contracts:time", args=[contract.pk])}
    return form_page(request, form, "contracts/time/form.html", **context)

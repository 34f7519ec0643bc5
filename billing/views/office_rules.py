"""Pages for the rates of deduction, a division's or one contract's, and the wording of certificates."""

from contextlib import suppress

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Office
from accounts.selectors import user_of, visible_offices
from billing.models import DeductionRate
from billing.office_rule_forms import RatesForm, WordingForm
from billing.selectors.certificates import wordings_of
from billing.selectors.deductions import rates_on
from billing.services.certificates import word_certificates, wordings_fingerprint
from billing.services.deductions import remove_rate, require_rule_maker, set_rates
from common.forms import refusals_shown_on
from common.pages import form_page, submitted
from contracts.models import Contract
from contracts.selectors.contracts import contract_or_404


@require_http_methods(["GET", "POST"])
def office_rates(request: HttpRequest, pk: int) -> HttpResponse:
    return _rates_page(request, _division(request, pk), None)


@require_http_methods(["GET", "POST"])
def contract_rates(request: HttpRequest, pk: int) -> HttpResponse:
    contract = contract_or_404(user_of(request), pk)
    return _rates_page(request, contract.office, contract)


def _rates_page(request: HttpRequest, office: Office, contract: Contract | None) -> HttpResponse:
    user, today = user_of(request), timezone.localdate()
    entered = DeductionRate.objects.filter(office=office, contract=contract).order_by("-first_day", "pk")
    in_force, form = rates_on(today, office.pk, contract.pk if contract else None), None
    try:
        require_rule_maker(user, office)
        form = RatesForm(*submitted(request), in_force=in_force)
    except PermissionDenied:
        if request.method == "POST":
            raise
    if "remove" in request.POST:
        for rate in (one for one in entered if str(one.pk) == request.POST["remove"]):
            with suppress(ValidationError):  # A second click.
                remove_rate(rate=rate, by=user)
                messages.success(request, _("Removed: %s.") % rate)
        return redirect(request.path)
    if form and form.is_valid():
        with refusals_shown_on(form):
            typed = {name: form.cleaned_data[name] for name in ("first_day", "authority")}
            set_rates(office=office, contract=contract, rates=form.chosen(), by=user, **typed)
            messages.success(request, _("Saved. Sealed bills and vouchers keep the rates that they used."))
            return redirect(request.path)
    context = {
        "title": _("Deductions") if contract else _("Deductions: %s") % office,
        "layout": "contracts/page.html" if contract else "base.html",
        "office": office,
        "contract": contract,
        "in_force": in_force,
        "entered": entered,
        "today": today,
        "form": form,
    }
    return render(request, "billing/deductions.html", context)


@require_http_methods(["GET", "POST"])
def certificates(request: HttpRequest, pk: int) -> HttpResponse:
    user, office = user_of(request), _division(request, pk)
    require_rule_maker(user, office)
    seen = {"seen": wordings_fingerprint(office)}
    form = WordingForm(*submitted(request), wordings=wordings_of(office.pk), initial=seen)
    if form.is_valid():
        with refusals_shown_on(form):
            word_certificates(office=office, wordings=form.chosen(), by=user, seen=form.cleaned_data["seen"])
            messages.success(request, _("Saved. Bills already submitted keep their own wording."))
            return redirect(request.path)
    intro = _(
        "An officer gives a certificate by signing the bill. If a bill's chain lacks the post, the "
        "Executive Engineer gives it. Empty a box to bring back the usual words."
    )
    title = _("Certificates: %s") % office
    return form_page(request, form, title=title, intro=intro, button=_("Save the wording"))


def _division(request: HttpRequest, pk: int) -> Office:
    return get_object_or_404(visible_offices(user_of(request)), pk=pk, kind=Office.Kind.DIVISION)

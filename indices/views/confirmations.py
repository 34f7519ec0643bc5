"""Confirming a dated price over a stretch of days, and taking that back. Each shows the days first."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import User
from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.pages import posted
from common.periods import Span
from indices.checks import usual_stay
from indices.forms.confirmations import CheckedForm, DaysForm
from indices.forms.imports import ConfirmationForm, ReasonForm
from indices.models import Series
from indices.selectors.figures import SeriesFigures, figures_in_force
from indices.selectors.series import visible_series
from indices.selectors.stretches import stretches_in, unconfirmed_days
from indices.services.figures import confirm_unchanged, withdraw_confirmation
from indices.views.shared import admin_of, next_url


@require_http_methods(["GET", "POST"])
def confirm_series(request: HttpRequest, pk: int) -> HttpResponse:
    user, series, in_force = _begin(request, pk)
    days, back = _days_asked(request), next_url(request, series.get_absolute_url())
    if request.method == "POST" and not days.is_bound:
        return _confirm_last_price(request, user, series, in_force, back)
    form = CheckedForm(posted(request), initial={"stamp": series.stamp})
    if days.is_valid() and form.is_valid():
        with refusals_shown_on(form):
            if form.cleaned_data["stamp"] != series.stamp:
                form.data = {**form.cleaned_data, "stamp": series.stamp}
                raise ValidationError(_("The prices have changed meanwhile. Read them again, and confirm."))
            checked_in = form.cleaned_data["checked_in"]
            confirm_unchanged(by=user, series=series, checked_in=checked_in, **days.cleaned_data)
            messages.success(request, _("%(series)s: confirmed for %(days)s.") % _names(series, days.span))
            return redirect(back)
    context = _page(request, series, in_force, days, back) | {
        "title": _("Confirm a price"),
        "form": form,
        "open": [one for span in unconfirmed_days(in_force) for one in stretches_in(span, in_force)],
    }
    context["long"] = [one for one in context["stretches"] if one.span.last - one.since > usual_stay(series)]
    return render(request, "indices/confirm.html", context)


@require_http_methods(["GET", "POST"])
def unconfirm_series(request: HttpRequest, pk: int) -> HttpResponse:
    user, series, in_force = _begin(request, pk)
    days, form = _days_asked(request), ReasonForm(posted(request))
    if days.is_valid() and form.is_valid():
        with refusals_shown_on(form):
            withdraw_confirmation(by=user, series=series, **days.cleaned_data, **form.cleaned_data)
            done = _("%(series)s: no longer confirmed for %(days)s.") % _names(series, days.span)
            messages.success(request, done)
            return redirect(series)
    context = _page(request, series, in_force, days, series.get_absolute_url())
    context |= {
        "title": _("Withdraw a confirmation"),
        "form": form,
        "revisions": {series.pk: [one.since for one in context["stretches"]]},
    }
    return render(request, "indices/unconfirm.html", context)


def _begin(request: HttpRequest, pk: int) -> tuple[User, Series, SeriesFigures]:
    series = get_object_or_404(visible_series(user_of(request)), pk=pk)
    user = admin_of(request)
    if not series.is_dated:
        raise Http404
    return user, series, figures_in_force([pk])[pk]


def _days_asked(request: HttpRequest) -> DaysForm:
    return DaysForm(request.GET if {"first", "until"} & set(request.GET) else None)


def _page(
    request: HttpRequest, series: Series, in_force: SeriesFigures, days: DaysForm, back: str
) -> dict[str, Any]:
    """The days are either being chosen or being shown: a date retyped but not sent must not seem to count."""
    chosen = days.is_valid() and "change" not in request.GET
    stretches = stretches_in(days.span, in_force) if chosen else []
    return {"series": series, "days": days, "stretches": stretches, "chosen": chosen, "cancel_url": back}


def _names(series: Series, span: Span) -> dict[str, object]:
    return {"series": series, "days": span.label}


def _confirm_last_price(
    request: HttpRequest, user: User, series: Series, in_force: SeriesFigures, back: str
) -> HttpResponse:
    """For a program that posts only `until`. No page does. It reaches back to no earlier price."""
    form = ConfirmationForm(request.POST)
    try:
        if not form.is_valid():
            raise ValidationError(form.errors.as_data()["until"])
        until = form.cleaned_data["until"] or timezone.localdate()
        first = max((day for day in in_force.figures if day <= until), default=until)
        confirm_unchanged(by=user, series=series, first=first, until=until)
        messages.success(
            request, _("%(series)s: confirmed for %(days)s.") % _names(series, Span(first, until))
        )
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
    return redirect(back)

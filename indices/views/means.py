"""Making a mean or a basket: search, tick, weigh, save. The page itself carries what has been chosen."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.forms import refusals_shown_on
from common.money import plain
from indices.forms.means import MeanForm, chosen_in, weight_field
from indices.limits import MOST_PARTS
from indices.models import Series
from indices.selectors.means import parts_of, possible_parts, why_fixed
from indices.selectors.series import visible_series
from indices.services.means import add_mean, change_mean
from indices.views.shared import admin_of


def new_mean(request: HttpRequest) -> HttpResponse:
    return _edit(request, None)


def change_parts(request: HttpRequest, pk: int) -> HttpResponse:
    mean = get_object_or_404(visible_series(user_of(request)), pk=pk, is_mean=True)
    admin_of(request)
    if request.method != "POST" and (why := why_fixed(mean)):
        messages.warning(request, _("%s Its parts and weights cannot change: make another.") % why)
        return redirect(mean)
    return _edit(request, mean)


def _edit(request: HttpRequest, mean: Series | None) -> HttpResponse:
    user, typed = admin_of(request), request.POST
    if request.method == "POST":
        # Series that were only just ticked are shown, to be weighed, before anything is saved.
        saving = "save" in typed and "add" not in typed
        form = MeanForm(typed if saving else None, chosen_in(typed), dict(typed.items()))
    else:
        form = _as_stored(mean) if mean else MeanForm(None, [], {})
    if form.is_valid():
        with refusals_shown_on(form):
            name, version = form.cleaned_data["name"], form.cleaned_data["version"] or 0
            if mean:
                saved = change_mean(by=user, mean=mean, name=name, parts=form.parts(), version=version)
            else:
                saved = add_mean(by=user, name=name, parts=form.parts())
            messages.success(request, _("Saved %s.") % saved)
            return redirect(saved)
    words = typed.get("q", "").strip()
    found = list(possible_parts(words, form.chosen)[: MOST_PARTS + 1]) if words else []
    context = {
        "title": _("Change %s") % mean if mean else _("Make a mean or a basket"),
        "form": form,
        "words": words,
        "found": found[:MOST_PARTS],
        "cut_short": len(found) > MOST_PARTS,
        "cancel_url": mean.get_absolute_url() if mean else reverse("indices:list"),
    }
    return render(request, "indices/mean_form.html", context)


def _as_stored(mean: Series) -> MeanForm:
    parts = parts_of([mean])[mean.pk]
    initial: dict[str, object] = {"name": mean.name, "version": mean.version}
    if any(part.weight != 1 for part in parts):
        initial |= {weight_field(part.series): plain(part.weight) for part in parts}
    return MeanForm(None, [part.series for part in parts], initial)

"""The admin's page of trusted authorities, revocation lists and the timestamp server."""

from django import forms
from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods

from accounts.directory import is_senior_admin
from accounts.models import User
from accounts.selectors import require_admin, user_of
from billing.models import RevocationList, TimestampServer, TrustedAuthority
from billing.selectors.trust import timestamp_url
from billing.services.trust import (
    load_trust_file,
    name_timestamp_server,
    remove_authority,
    require_trust_keeper,
)
from common.files import UploadField
from common.forms import refusals_shown_on
from common.pages import form_page, posted, submitted


class TrustFileForm(forms.Form):
    file = UploadField(
        label=gettext_lazy("An authority's certificate, or its revocation list"),
        help_text=gettext_lazy(
            "A .cer, .pem, .p7b or .crl file, from the authority's own site. The root comes first."
        ),
    )


class TimestampForm(forms.Form):
    url = forms.CharField(
        label=gettext_lazy("The server's address"),
        help_text=gettext_lazy("As its provider gave it. Leave it blank for no timestamps."),
        max_length=300,
        required=False,
    )


@require_http_methods(["GET", "POST"])
def trust(request: HttpRequest) -> HttpResponse:
    user, form = user_of(request), TrustFileForm(*submitted(request))
    require_admin(user)
    if form.is_valid():
        with refusals_shown_on(form):
            messages.success(request, load_trust_file(content=form.cleaned_data["file"].read(), by=user))
            return redirect("billing:trust")
    lists = Prefetch("revocation_lists", RevocationList.objects.defer("content"))
    context = {
        "title": _("Tokens and timestamps"),
        "authorities": TrustedAuthority.objects.prefetch_related(lists),
        "server": TimestampServer.objects.exclude(url="").first(),
        "keeps": is_senior_admin(user),
        "form": form,
        "button": _("Load the file"),
    }
    return render(request, "billing/trust.html", context)


@require_http_methods(["GET", "POST"])
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    user, form = _keeper(request), forms.Form(*submitted(request))
    authority = get_object_or_404(TrustedAuthority, pk=pk)
    if form.is_valid():
        with refusals_shown_on(form):
            remove_authority(authority=authority, by=user)
            messages.success(request, _("The authority is removed."))
            return redirect("billing:trust")
    return form_page(
        request,
        form,
        title=_("Remove %s") % authority.name,
        intro=_(
            "Its revocation lists are removed too. Bills already signed stay valid. "
            "With no authority left, a token from any issuer is accepted."
        ),
        button=_("Remove the authority"),
        cancel_url=reverse("billing:trust"),
    )


@require_http_methods(["GET", "POST"])
def timestamps(request: HttpRequest) -> HttpResponse:
    user, form = _keeper(request), TimestampForm(posted(request), initial={"url": timestamp_url()})
    if form.is_valid():
        with refusals_shown_on(form):
            name_timestamp_server(url=form.cleaned_data["url"], by=user)
            messages.success(request, _("Saved."))
            return redirect("billing:trust")
    return form_page(
        request,
        form,
        title=_("Name a timestamp server"),
        intro=_("It must follow RFC 3161, and is tried before it is saved. It is sent a hash, never a bill."),
        button=_("Try it, and save"),
        cancel_url=reverse("billing:trust"),
    )


def _keeper(request: HttpRequest) -> User:
    user = user_of(request)
    require_trust_keeper(user)
    return user

"""An officer's own signing key and token."""

from collections.abc import Callable
from typing import Any

from cryptography.hazmat.primitives.serialization import Encoding
from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.models import User
from accounts.selectors import require_vouched, user_of
from billing.forms import CertificateForm, KeyForm
from billing.models import Authority, SigningKey
from billing.selectors.keys import lapse_of, our_certificates
from billing.selectors.trust import why_distrusted
from billing.services.keys import create_key, register_token, retire_key, signing_postings
from billing.signing.certificates import fingerprint
from common.files import download
from common.forms import refusals_shown_on
from common.pages import submitted


@require_safe
def signing_key(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    signing_postings(user)
    keys = [(key, key.retired_why or lapse_of(key)) for key in user.signing_keys.all()]
    in_use = {key.kind: key for key, ended in keys if not ended}
    ours, token = Authority.objects.last(), in_use.get(SigningKey.Kind.TOKEN)
    context = {
        "title": _("Your signature"),
        "key": in_use.get(SigningKey.Kind.KEY),
        "token": token,
        "distrusted": token and why_distrusted(token.certificate),
        "retired": [(key, ended) for key, ended in keys if ended],
        "authority": fingerprint(ours.certificate) if ours else "",
    }
    return render(request, "billing/signing_key.html", context)


@require_http_methods(["GET", "POST"])
def new_key(request: HttpRequest) -> HttpResponse:
    user = _officer(request)
    return _key_page(
        request,
        KeyForm(*submitted(request), request=request),
        lambda data: create_key(passphrase=data["passphrase"], by=user),
        done=_("Your signing key is ready."),
        title=_("Make your signing key"),
        intro=_(
            "You will type the passphrase each time you sign a bill, a sanction or a voucher. "
            "Any earlier key is retired; the bills that you signed with it stay valid."
        ),
        button=_("Make the key"),
    )


@require_http_methods(["GET", "POST"])
def new_token(request: HttpRequest) -> HttpResponse:
    user = _officer(request)
    return _key_page(
        request,
        CertificateForm(*submitted(request), request=request),
        lambda data: register_token(certificate=data["certificate"].read(), by=user),
        done=_("Your token's certificate is registered."),
        title=_("Register your USB token"),
        intro=_("Only files signed with this certificate will be accepted as yours."),
        button=_("Register the certificate"),
    )


@require_http_methods(["GET", "POST"])
def retire(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    key = get_object_or_404(user.signing_keys, pk=pk)
    return _key_page(
        request,
        forms.Form(*submitted(request)),
        lambda _data: retire_key(key=key, why=_("Retired by its owner"), by=user),
        done=_("It is retired."),
        title=_("Retire: %s") % key,
        intro=_("It can sign nothing further. The bills that you signed with it stay valid."),
        button=_("Retire it"),
    )


@require_safe
def authority(request: HttpRequest) -> HttpResponse:
    """After a lost secret key there are several, and old bills need the old one."""
    if not (ours := our_certificates()):
        raise Http404
    encoding = Encoding.DER if len(ours) == 1 else Encoding.PEM
    return download("samayojan-authority.cer", b"".join(one.public_bytes(encoding) for one in reversed(ours)))


def _officer(request: HttpRequest) -> User:
    user = user_of(request)
    signing_postings(user)
    require_vouched(user)
    return user


def _key_page(
    request: HttpRequest,
    form: forms.Form,
    act: Callable[[dict[str, Any]], object],
    *,
    done: str,
    **context: str,
) -> HttpResponse:
    bill = request.GET.get("bill", "")
    from_bill = bill.isascii() and bill.isdigit() and len(bill) < 18
    back = (
        reverse("billing:bill", args=[bill], fragment="act") if from_bill else reverse("billing:signing_key")
    )
    if form.is_valid():
        with refusals_shown_on(form):
            act(form.cleaned_data)
            messages.success(request, done)
            return redirect(back)
    return render(request, "common/form_page.html", {"form": form, "cancel_url": back, **context})

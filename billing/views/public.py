"""The page that a bill's QR code opens. It needs no sign-in, and shows nothing of the contract."""

from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from billing.checks.copies import Copy, compare_copy
from billing.forms import CopyForm
from billing.models import Bill, Step
from common.pages import submitted

VISITS_A_MINUTE = 20  # From one address, to one web process.


@login_not_required
@csrf_exempt  # It changes nothing.
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def verify(request: HttpRequest, token: UUID) -> HttpResponse:
    if _too_many(request):
        page = render(request, "billing/too_many.html", {"title": _("Too many requests")}, status=429)
        page["Retry-After"] = "60"
        return page
    bill = get_object_or_404(Bill.objects.exclude(dated=None), token=token)
    form = CopyForm(*submitted(request))
    copy = compare_copy(bill, form.cleaned_data["file"].read()) if form.is_valid() else None
    context = {
        "title": _("PA bill %s") % bill,
        "bill": bill,
        "signers": bill.steps.filter(kind=Step.Kind.SIGNED),
        "form": form,
        "button": _("Check my copy"),
        "verdict": copy.value if copy else "",
        "genuine": copy != Copy.DIFFERENT and not bill.is_void,
    }
    page = render(request, "billing/verify.html", context)
    page["X-Robots-Tag"] = "noindex"
    return page


def _too_many(request: HttpRequest) -> bool:
    key = f"verify:{request.META.get('REMOTE_ADDR', '')}"
    cache.add(key, 0, timeout=60)
    try:
        return cache.incr(key) > VISITS_A_MINUTE
    except ValueError:  # Its minute ended between the two calls.
        return False

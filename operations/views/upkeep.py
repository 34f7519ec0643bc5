"""What an admin does from the System page."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from accounts.selectors import require_admin, user_of
from accounts.services.address import store_address
from common.address import address_is_fixed, public_address
from common.clock import clock_fault
from common.pages import form_page, posted
from operations.backup import BackupError
from operations.forms import AddressForm, ClockForm, DownloadForm
from operations.selectors import require_admin_of_all
from operations.services.clock import confirm_clock
from operations.services.download import locked_backup


@require_http_methods(["GET", "POST"])
def clock(request: HttpRequest) -> HttpResponse:
    require_admin(user_of(request))
    form = ClockForm(posted(request))
    if form.is_valid():
        try:
            confirm_clock(today=form.cleaned_data["today"], by=user_of(request))
        except ValidationError as refusal:
            form.add_error(None, refusal)
        else:
            messages.success(request, _("The date is confirmed. Bills can be signed."))
            return redirect("operations:status")
    advice = _("%s If the clock is wrong, set it on the server. If it is right, confirm it here.")
    return form_page(
        request,
        form,
        title=_("Confirm the date"),
        intro=advice % fault if (fault := clock_fault()) else _("The clock agrees with the records."),
        button=_("Confirm the date"),
        cancel_url=reverse("operations:status"),
    )


@require_http_methods(["GET", "POST"])
def address(request: HttpRequest) -> HttpResponse:
    require_admin_of_all(user_of(request))
    if address_is_fixed():
        raise PermissionDenied(_("The address is set on the server, in SAMAYOJAN_URL."))
    form = AddressForm(posted(request), initial={"address": public_address()})
    if form.is_valid():
        store_address(form.cleaned_data["address"], user_of(request))
        messages.success(request, _("The address is saved."))
        return redirect("operations:status")
    return form_page(
        request,
        form,
        title=_("The address of Samayojan"),
        intro=_("Bills that are already submitted keep the QR code that they have."),
        button=_("Save the address"),
        cancel_url=reverse("operations:status"),
    )


@never_cache
@require_http_methods(["GET", "POST"])
def download(request: HttpRequest) -> HttpResponseBase:
    require_admin_of_all(user_of(request))
    form = DownloadForm(posted(request), request=request)
    if form.is_valid():
        try:
            size, content = locked_backup(passphrase=form.cleaned_data["passphrase"], by=user_of(request))
        except BackupError as refusal:
            form.add_error(None, str(refusal))
        else:
            name = f"samayojan-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip.locked"
            headers = {
                "Content-Disposition": f'attachment; filename="{name}"',
                "Content-Length": str(size),  # So that the browser knows a download that was cut short.
                "Content-Encoding": "identity",
            }
            return StreamingHttpResponse(content, content_type="application/octet-stream", headers=headers)
    return form_page(
        request,
        form,
        title=_("Download a backup"),
        intro=_(
            "The file holds every record and the signing authority, encrypted under your passphrase. "
            "Keep it away from the server. The download is recorded in the audit trail."
        ),
        button=_("Download the backup"),
        cancel_url=reverse("operations:status"),
    )

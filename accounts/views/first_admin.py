from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.forms.first_admin import FirstAdminForm
from accounts.services.first_admin import create_first_admin, first_admin_path
from accounts.services.sessions import sign_in
from common.pages import form_page, posted


@login_not_required
@never_cache
def first_admin(request: HttpRequest, secret: str) -> HttpResponse:
    if not constant_time_compare(reverse("accounts:first_admin", args=[secret]), first_admin_path() or ""):
        raise Http404
    form = FirstAdminForm(posted(request))
    if form.is_valid():
        admin = create_first_admin(
            admin=form.admin(),
            password=form.cleaned_data["password"],
            office=form.office(),
            address=form.cleaned_data.get("address", ""),
        )
        sign_in(request, admin)
        return redirect("home")
    return form_page(
        request,
        form,
        title=_("Set up Samayojan"),
        intro=_("You will be the first admin, who adds the office's people and its rates."),
        button=_("Create the first admin"),
    )

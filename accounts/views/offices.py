import base64
from collections import defaultdict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.directory import is_senior_admin, postings_in
from accounts.forms.offices import EmblemForm, OfficeForm, TitlesForm
from accounts.models import Office
from accounts.selectors import administered_offices, require_admin, require_admin_of, user_of, visible_offices
from accounts.services import offices
from common.forms import refusals_shown_on
from common.pages import form_page, posted

Branch = tuple[Office, list["Branch"]]


def office_tree(request: HttpRequest) -> HttpResponse:
    admin = user_of(request)
    require_admin(admin)
    mine = {office.pk: office for office in administered_offices(admin).defer("emblem")}
    under: dict[int | None, list[Branch]] = defaultdict(list)
    for office in mine.values():
        under[office.parent_id if office.parent_id in mine else None].append((office, under[office.pk]))
    may_add = is_senior_admin(admin) or any(office.kind != Office.Kind.DIVISION for office in mine.values())
    context = {"title": _("Offices"), "branches": under[None], "may_add": may_add}
    return render(request, "accounts/offices.html", context)


def office_page(request: HttpRequest, pk: int) -> HttpResponse:
    office = _office(request, pk)
    postings = postings_in(Office.objects.filter(pk=pk))
    context = {
        "title": office.name,
        "office": office,
        "emblem": base64.b64encode(office.emblem).decode(),
        "children": office.children.defer("emblem"),
        "postings": sorted(postings, key=lambda posting: posting.has_ended),
    }
    return render(request, "accounts/office.html", context)


def add_office(request: HttpRequest) -> HttpResponse:
    admin = user_of(request)
    require_admin(admin)
    form = OfficeForm(posted(request), admin=admin, initial={"parent": request.GET.get("parent")})
    if form.is_valid():
        with refusals_shown_on(form):
            office = offices.add_office(office=form.instance, by=admin)
            messages.success(request, _("The office is added. Now add its people."))
            return redirect("accounts:office", office.pk)
    return form_page(
        request,
        form,
        title=_("Add an office"),
        button=_("Add the office"),
        cancel_url=reverse("accounts:offices"),
    )


def edit_office(request: HttpRequest, pk: int) -> HttpResponse:
    office, admin = _office(request, pk), user_of(request)
    title = _("Edit %s") % office
    form = OfficeForm(posted(request), admin=admin, instance=office)
    if form.is_valid():
        with refusals_shown_on(form):
            offices.edit_office(office=office, by=admin)
            messages.success(request, _("The office is saved."))
            return redirect("accounts:office", pk)
    back = reverse("accounts:office", args=[pk])
    return form_page(request, form, title=title, button=_("Save the office"), cancel_url=back)


def edit_titles(request: HttpRequest, pk: int) -> HttpResponse:
    office = _office(request, pk)
    form = TitlesForm(posted(request), office=office)
    if form.is_valid():
        with refusals_shown_on(form):
            office.version = form.cleaned_data.pop("version")
            offices.set_titles(office=office, titles=form.cleaned_data, by=user_of(request))
            messages.success(request, _("The titles are saved."))
            return redirect("accounts:office", pk)
    return form_page(
        request,
        form,
        title=_("Titles of posts: %s") % office,
        intro=_(
            "Type a title only where yours differs, such as Divisional Accounts Officer. It is printed on "
            "new bills and signatures, here and in any office under this one. No duty changes."
        ),
        button=_("Save the titles"),
        cancel_url=reverse("accounts:office", args=[pk]),
    )


def upload_emblem(request: HttpRequest, pk: int) -> HttpResponse:
    office = _office(request, pk)
    form = EmblemForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_shown_on(form):
            offices.set_emblem(
                office=office, picture=form.cleaned_data["picture"].read(), by=user_of(request)
            )
            messages.success(request, _("The emblem is saved."))
            return redirect("accounts:office", pk)
    back = reverse("accounts:office", args=[pk])
    return form_page(
        request, form, title=_("Emblem of %s") % office, button=_("Upload the emblem"), cancel_url=back
    )


@require_POST
def remove_emblem(request: HttpRequest, pk: int) -> HttpResponse:
    offices.set_emblem(office=_office(request, pk), picture=None, by=user_of(request))
    messages.success(request, _("The emblem is removed."))
    return redirect("accounts:office", pk)


def _office(request: HttpRequest, pk: int) -> Office:
    office = get_object_or_404(visible_offices(user_of(request)), pk=pk)
    require_admin_of(user_of(request), office)
    return office

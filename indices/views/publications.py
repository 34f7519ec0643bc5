from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from accounts.views.proposals import go_to_waiting
from common.files import download
from common.forms import refusals_shown_on
from common.tables import render_list
from indices.forms.imports import ReasonForm
from indices.models import Publication
from indices.selectors.history import days_resting_on
from indices.selectors.series import visible_publications
from indices.services.proposals import propose_withdrawal
from indices.tables import FigureTable, ListingTable, PublicationFilters, PublicationTable, WithinPublication
from indices.views.shared import admin_of

FIGURES_LISTED = 5_000  # Past this, the page lists series instead.


def publication_list(request: HttpRequest) -> HttpResponse:
    publications = visible_publications(user_of(request)).select_related("entered_by", "withdrawal")
    filters = PublicationFilters(request.GET, publications.order_by("-pk"))
    table = PublicationTable(filters.qs, empty_text=_("No rates have been entered yet."))
    return render_list(
        request,
        "indices/publications.html",
        table,
        export_name="publications",
        filters=filters,
        context={"title": _("Publications")},
    )


def publication_page(request: HttpRequest, pk: int) -> HttpResponse:
    publication = _publication(request, pk)
    count = publication.figures.count()
    by_figure = 0 < count <= FIGURES_LISTED
    if by_figure:
        filters = WithinPublication(request.GET, publication.figures.order_by("series__code", "at"))
    else:
        filters = WithinPublication(
            request.GET, publication.listings.defer("packed").order_by("series__code")
        )
    table = (FigureTable if by_figure else ListingTable)(filters.qs.select_related("series"))
    context = {
        "title": publication.reference,
        "publication": publication,
        "count": count,
        "by_figure": by_figure,
    }
    return render_list(
        request, "indices/publication.html", table, export_name="figures", filters=filters, context=context
    )


def original_file(request: HttpRequest, pk: int) -> HttpResponse:
    file = _publication(request, pk).file
    if file is None:
        raise Http404
    return download(file.name, file.content)


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    publication, user = _publication(request, pk), admin_of(request)
    form = ReasonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_shown_on(form):
            reason = form.cleaned_data["reason"]
            return go_to_waiting(request, propose_withdrawal(by=user, publication=publication, reason=reason))
    context = {
        "title": _("Withdraw %s") % publication.reference,
        "form": form,
        "button": _("Withdraw the publication"),
        "cancel_url": publication.get_absolute_url(),
        "has_prices": publication.confirmations.exists(),
        "revisions": days_resting_on(publication),
    }
    return render(request, "indices/withdraw.html", context)


def _publication(request: HttpRequest, pk: int) -> Publication:
    publications = visible_publications(user_of(request)).select_related(
        "entered_by", "withdrawal__by", "file"
    )
    return get_object_or_404(publications.defer("file__content"), pk=pk)

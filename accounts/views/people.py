from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.directory import manages_account, namesakes, people_of, postings_in, require_manages_account
from accounts.forms.people import NewPersonForm, PersonForm
from accounts.models import Proposal, User
from accounts.proposal_kinds import visible_proposals
from accounts.selectors import administered_offices, require_admin, user_of, visible_offices
from accounts.services import people
from accounts.services.lockout import locked_usernames
from accounts.services.second_step import has_second_step
from accounts.tables.people import PeopleFilters, PeopleTable, account_state
from common.forms import refusals_shown_on
from common.pages import form_page, posted
from common.tables import render_list

NEW_LINK = "new_password_link"


def people_list(request: HttpRequest) -> HttpResponse:
    admin = user_of(request)
    require_admin(admin)
    offices = administered_offices(admin)
    shown = postings_in(offices).exclude(end__lt=timezone.localdate())
    everyone = people_of(offices).prefetch_related(Prefetch("postings", shown))
    filters = PeopleFilters(request.GET, everyone.order_by("-is_active", "name", "pk"), request=request)
    return render_list(
        request,
        "accounts/people.html",
        PeopleTable(filters.qs, names=people_of(offices).values_list("name", flat=True)),
        export_name="people",
        filters=filters,
        context={"title": _("People")},
    )


def add_person(request: HttpRequest) -> HttpResponse:
    admin = user_of(request)
    require_admin(admin)
    initial = {name: request.GET.get(name) for name in ("office", "role")}
    form = NewPersonForm(posted(request), admin=admin, initial=initial)
    if form.is_valid():
        with refusals_shown_on(form):
            person = form.person()
            return show_link(
                request,
                person,
                people.add_person(person=person, posting=form.posting(), by=admin, two_people=True),
            )
    return form_page(
        request,
        form,
        title=_("Add a person"),
        intro=_("You will get a link to hand over, at which they choose their own password."),
        button=_("Add the person"),
        cancel_url=reverse("accounts:people"),
    )


@never_cache
def person_page(request: HttpRequest, pk: int) -> HttpResponse:
    admin, person = user_of(request), person_for_admin(request, pk)
    locked = locked_usernames()
    link = request.session.pop(f"{NEW_LINK}:{pk}", None)
    context = {
        "title": str(person),
        "person": person,
        "postings": postings_in(administered_offices(admin)).filter(user=person),
        "namesakes": namesakes(person, administered_offices(admin)),
        "waiting": visible_proposals(admin).filter(person=person, status=Proposal.Status.WAITING),
        "manages": manages_account(admin, person),
        "state": account_state(person, locked),
        "locked": person.username in locked,
        "has_second_step": has_second_step(person),
        "link": link and request.build_absolute_uri(link),
    }
    return render(request, "accounts/person.html", context)


def edit_person(request: HttpRequest, pk: int) -> HttpResponse:
    admin, person = user_of(request), person_for_admin(request, pk)
    require_manages_account(admin, person)
    initial = {"name": person.name, "email": person.email, "version": person.version}
    form = PersonForm(posted(request), initial=initial)
    if person.has_usable_password():
        form.fields["email"].disabled = True
        form.fields["email"].help_text = _("They change this themselves, on their profile page.")
    if form.is_valid():
        with refusals_shown_on(form):
            typed = form.cleaned_data
            person.version = typed["version"]
            people.edit_person(person=person, name=typed["name"], email=typed["email"], by=admin)
            messages.success(request, _("The details are saved."))
            return redirect("accounts:person", pk)
    return form_page(
        request,
        form,
        title=_("Edit %s") % person,
        button=_("Save the details"),
        cancel_url=reverse("accounts:person", args=[pk]),
    )


def person_for_admin(request: HttpRequest, pk: int) -> User:
    user = user_of(request)
    person = get_object_or_404(people_of(visible_offices(user)), pk=pk)
    if not people_of(administered_offices(user)).filter(pk=pk).exists():
        raise PermissionDenied(_("Only an admin of their office can do this."))
    return person


def show_link(request: HttpRequest, person: User, path: str) -> HttpResponse:
    """The person's page shows it once."""
    request.session[f"{NEW_LINK}:{person.pk}"] = path
    return redirect("accounts:person", person.pk)

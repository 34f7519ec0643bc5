from collections.abc import Callable
from functools import partial

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.directory import people_of, postings_in, proposal_for
from accounts.forms.people import (
    CorrectPostingForm,
    EndPostingForm,
    PostByUsernameForm,
    PostingForm,
    TransferForm,
    WithdrawPostingForm,
)
from accounts.models import Posting, Proposal, User
from accounts.selectors import administered_offices, require_admin, require_admin_of, user_of, visible_offices
from accounts.services import postings
from accounts.views.people import person_for_admin
from accounts.views.proposals import go_to_waiting
from common.forms import refusals_shown_on
from common.pages import form_page, posted
from common.periods import show_day


def add_posting(request: HttpRequest, pk: int) -> HttpResponse:
    person = person_for_admin(request, pk)
    form = PostingForm(posted(request), admin=user_of(request))
    return _post(request, form, person) or form_page(
        request,
        form,
        title=_("Add a posting for %s") % person,
        intro=_(
            "Their other postings go on. Use this for an acting charge, or a consultant's next division."
        ),
        button=_("Add the posting"),
        cancel_url=reverse("accounts:person", args=[pk]),
    )


def post_by_username(request: HttpRequest) -> HttpResponse:
    require_admin(user_of(request))
    form = PostByUsernameForm(posted(request), admin=user_of(request))
    return _post(request, form, None) or form_page(
        request,
        form,
        title=_("Post someone from another office"),
        intro=_(
            "An officer on transfer, or a consultant who serves other divisions, keeps their one account."
        ),
        button=_("Add the posting"),
        cancel_url=reverse("accounts:people"),
    )


def end(request: HttpRequest, pk: int) -> HttpResponse:
    posting, by = _posting(request, pk), user_of(request)
    form = EndPostingForm(posted(request), initial={"end": posting.end or timezone.localdate()})
    change = partial(postings.end_posting, posting=posting, by=by)
    return _change(request, posting, form, change, _("End the posting"), _("The last day is recorded."))


def transfer(request: HttpRequest, pk: int) -> HttpResponse:
    posting, by = _posting(request, pk), user_of(request)
    form = TransferForm(posted(request), admin=by, initial={"role": posting.role})
    form.fields["office"].help_text = _(
        "For an office that is not listed, end this posting instead: its admin adds the new one."
    )
    change = partial(postings.transfer, posting=posting, by=by, two_people=True)
    return _change(request, posting, form, change, _("Transfer"), _("The transfer is recorded."))


def correct(request: HttpRequest, pk: int) -> HttpResponse:
    posting = _posting(request, pk)
    form = CorrectPostingForm(posted(request), initial={"start": posting.start, "end": posting.end})
    change = partial(postings.correct_posting, posting=posting, by=user_of(request), two_people=True)
    return _change(request, posting, form, change, _("Correct the dates"), _("The dates are corrected."))


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    posting = _posting(request, pk)
    form = WithdrawPostingForm(posted(request))
    change = partial(postings.withdraw_posting, posting=posting, by=user_of(request), two_people=True)
    return _change(request, posting, form, change, _("Withdraw the posting"), _("The posting is withdrawn."))


def _posting(request: HttpRequest, pk: int) -> Posting:
    posting = get_object_or_404(postings_in(visible_offices(user_of(request))), pk=pk)
    require_admin_of(user_of(request), posting.office)
    return posting


def _post(request: HttpRequest, form: PostingForm, person: User | None) -> HttpResponse | None:
    if form.is_valid():
        with refusals_shown_on(form):
            posting = form.posting()
            posting.user = person or form.cleaned_data["person"]
            postings.post_person(posting=posting, by=user_of(request), two_people=True)
            if waiting := proposal_for(posting):
                return go_to_waiting(request, waiting)
            messages.success(request, _("The posting is added."))
            return redirect("accounts:person", posting.user.pk)
    return None


def _change(
    request: HttpRequest,
    posting: Posting,
    form: forms.Form,
    change: Callable[..., object],
    button: str,
    done: str,
) -> HttpResponse:
    """`change` takes the form's fields by name."""
    intro = _("%(posting)s, from %(start)s.") % {"posting": posting, "start": show_day(posting.start)}
    back = reverse("accounts:person", args=[posting.user_id])
    form.initial = {**form.initial, "version": posting.version}
    if form.is_valid():
        with refusals_shown_on(form):
            posting.version = form.cleaned_data.pop("version")
            result = change(**form.cleaned_data)
            if isinstance(result, Proposal):
                return go_to_waiting(request, result)
            if isinstance(result, Posting) and (waiting := proposal_for(result)):
                messages.info(request, _("The old posting's last day is recorded. The new one waits."))
                return redirect(waiting)
            messages.success(request, done)
            # An admin may just have ended their own charge of this person.
            still_theirs = people_of(administered_offices(user_of(request))).filter(pk=posting.user_id)
            return redirect(back if still_theirs.exists() else "home")
    return form_page(request, form, title=button, intro=intro, button=button, cancel_url=back)

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.selectors import user_of
from common.pages import form_page, posted
from contracts.forms.copying import CopyForm
from contracts.services.copying import clause_for_copy, copy_contract
from contracts.views.contracts import blank_contract, typed_contract
from contracts.views.set_up_pages import contract_to_change


def copy(request: HttpRequest, pk: int) -> HttpResponse:
    source = contract_to_change(request, pk)
    try:
        clause = clause_for_copy(source)
    except ValidationError as refusal:
        messages.error(request, refusal.message)
        return redirect(source)
    blank = blank_contract(clause)
    blank.category = source.category if clause.category(source.category) else ""
    form = CopyForm(posted(request), blank, source)
    if form.is_valid():
        with form.showing_refusals():
            contract = copy_contract(
                source=source,
                contract=typed_contract(form, source.office, clause),
                by=user_of(request),
                confirmed=form.edit.confirmed,
                with_boq=form.cleaned_data.get("with_boq", False),
                settings_reason=form.cleaned_data.get("settings_reason", ""),
            )
            done = _("The contract is added. Check its components and shares against the new agreement.")
            messages.success(request, done)
            return redirect(contract)
    intro = _(
        "The new contract takes the clause (%(clause)s), components, shares and series of “%(source)s”. "
        "Type the rest from its own agreement. No work, bill, link, EOT or estimate's rate is copied."
    )
    return form_page(
        request,
        form,
        title=_("Copy a contract"),
        intro=intro % {"clause": clause.name, "source": source},
        button=_("Add the contract"),
        cancel_url=source.get_absolute_url(),
    )

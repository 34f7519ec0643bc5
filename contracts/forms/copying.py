from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from accounts.models import Role, User
from accounts.selectors import divisions_served
from contracts.forms.terms import TermsForm
from contracts.models import Contract
from contracts.selectors.interpretations import interpretations_of

MOST_OFFERED = 200


class SourceForm(forms.Form):
    def __init__(self, data: QueryDict | None, user: User) -> None:
        super().__init__(data)
        theirs = Contract.objects.filter(office__in=divisions_served(user, Role.CLERK)).order_by("-pk")
        self.offered = [(one.pk, str(one)[:120]) for one in theirs[:MOST_OFFERED]]
        self.fields["copy"] = forms.TypedChoiceField(
            label=_("Contract to copy"), choices=[("", ""), *self.offered], coerce=int
        )


class CopyForm(TermsForm):
    """The new agreement's terms start empty: one left over from the old would go unnoticed."""

    def __init__(self, data: QueryDict | None, contract: Contract, source: Contract) -> None:
        super().__init__(data, contract)
        if contract.category:  # The shares that are copied belong to it.
            self.fields["category"].disabled = True
            self.fields["category"].help_text = _("As in the contract that is copied.")
        if source.items.exists():
            self.fields["with_boq"] = forms.BooleanField(
                label=_("Copy the BOQ too, with its quantities, rates and coefficients"),
                help_text=_("Then change what differs. Variations and extra items are left out."),
                required=False,
            )
        if changed := [f"{one.label}: {one.shown}." for one in interpretations_of(source) if one.is_changed]:
            self.fields["settings_reason"] = forms.CharField(
                label=_("Why this contract too has a different interpretation"),
                help_text=" ".join([*changed, _("Leave it empty to use the usual interpretations.")]),
                max_length=500,
                required=False,
            )

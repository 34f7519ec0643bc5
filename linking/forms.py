from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from common.forms import MonthField, NumberField
from contracts.models import Contract, SeriesLink
from contracts.selectors.fitting_series import superseded_from
from contracts.selectors.links import possible_successors
from contracts.services.links import LARGEST_FACTOR, SMALLEST_FACTOR
from indices.catalogue import successor_of
from indices.linking import Factor
from indices.models import Series
from linking.models import LinkProposal

MOST_CONTRACTS = 60  # Each is priced for the page that shows the effect.


class SuccessorField(forms.ModelChoiceField[Series]):
    def label_from_instance(self, obj: Series) -> str:
        return f"{obj.name} ({obj.code})" if obj.source == "wpi" else obj.name


class SuccessorForm(forms.Form):
    """Starts at the link proposed or in force, or else at the suggested successor."""

    field_order = ["successor", "first_month"]
    first_month = MonthField(label=_("From the month"))

    def __init__(self, data: Any, series: Series, link: SeriesLink | LinkProposal | None) -> None:
        self.suggestion = successor_of(series)
        offered = possible_successors(series)
        likely = (
            self.suggestion.series if self.suggestion else offered.filter(name__iexact=series.name).first()
        )
        chosen = link.successor if link else likely
        month = link.first_month if link else superseded_from(series)
        start = {"successor": chosen.pk, "first_month": f"{month:%b %Y}"} if chosen else None
        super().__init__(data if "successor" in data else start, initial={"first_month": month})
        self.fields["successor"] = SuccessorField(
            offered, label=_("Successor"), empty_label=_("Choose a series")
        )
        self.order_fields(self.field_order)


class AdoptionForm(forms.Form):
    choice = forms.CharField(label=_("Factor"), error_messages={"required": _("Choose one of the factors.")})
    factor = NumberField(
        label=_("Another factor"),
        required=False,
        min_value=SMALLEST_FACTOR,
        max_value=LARGEST_FACTOR,
        decimal_places=6,
    )
    authority = forms.CharField(
        label=_("Authority"),
        max_length=500,
        help_text=_("The order or letter that adopts this link, with its date. Each bill prints it."),
    )
    version = forms.IntegerField(widget=forms.HiddenInput, min_value=0, initial=0)

    def __init__(
        self, data: Any, factors: Sequence[Factor], others: QuerySet[Contract], **options: Any
    ) -> None:
        super().__init__(data, **options)
        self.offered = {factor.value for factor in factors}
        self.contracts = {
            str(one.pk): one for one in others.select_related("office").order_by("pk")[:MOST_CONTRACTS]
        }
        self.fields["others"] = forms.MultipleChoiceField(
            label=_("The same link for these contracts too"),
            choices=[(pk, str(contract)) for pk, contract in self.contracts.items()],
            widget=forms.CheckboxSelectMultiple,
            required=False,
            error_messages={"invalid_choice": _("One of these has been linked meanwhile. Tick them again.")},
        )

    def clean(self) -> dict[str, Any]:
        """A choice is posted as its number, so that a figure revised meanwhile cannot change it unseen."""
        choice, typed = self.cleaned_data.get("choice"), self.cleaned_data.get("factor")
        by_text = {str(value): value for value in self.offered}
        if choice == "typed" and not typed and not self.has_error("factor"):
            self.add_error("factor", _("Type the factor, or choose one of the others."))
        elif choice and choice != "typed":
            if choice not in by_text:
                self.add_error("choice", _("The figures have changed meanwhile. Choose again."))
            elif typed and typed != by_text[choice]:
                self.add_error(
                    "factor", _("You chose one factor and typed another. Clear this, or choose it.")
                )
        self.value: Decimal = by_text.get(choice or "") or typed or Decimal(0)
        return self.cleaned_data

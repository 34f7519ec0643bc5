from datetime import date
from decimal import Decimal

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _

from common.forms import NumberField
from common.money import ZERO
from contracts.forms.set_up import SetUpForm, authority_field
from contracts.models import Contract
from contracts.models.amendments import Section
from contracts.selectors.components import components_of
from contracts.selectors.terms import periods_of


class ShareChangeForm(SetUpForm):
    """The shares from one period on. With `first_day`, a change that is recorded already."""

    section = Section.COMPONENTS

    def __init__(self, data: QueryDict | None, contract: Contract, first_day: date | None) -> None:
        self.first_day = first_day
        super().__init__(data, contract)

    def add_fields(self) -> None:
        self.components = [c for c in components_of(self.contract) if not c.rules.by_quantity]
        if not self.first_day:
            days = {change.first_day for c in self.components for change in c.share_changes.all()}
            periods = [
                p for p in periods_of(self.contract, self.contract.rules.period)[1:] if p.first not in days
            ]
            self.fields["first_day"] = forms.TypedChoiceField(
                label=_("From the period"),
                choices=[("", ""), *((period.first.isoformat(), period.label) for period in periods)],
                coerce=date.fromisoformat,
            )
        for component in self.components:
            changes = {change.first_day: change.share for change in component.share_changes.all()}
            self.fields[f"share-{component.pk}"] = NumberField(
                label=_("%s: new share (%%)") % component,
                help_text=_("At the start: %s%%") % component.share_on(date.min),
                initial=changes.get(self.first_day or date.min),
                min_value=ZERO,
                max_value=Decimal(100),
                decimal_places=6,
                required=False,
            )
        self.fields["authority"] = authority_field(self.contract)

    def clean(self) -> None:
        if not (self.errors or self.first_day or self.shares):
            raise ValidationError(_("Enter at least one new share."))

    @property
    def shares(self) -> dict[int, Decimal]:
        entered = {c.pk: self.cleaned_data[f"share-{c.pk}"] for c in self.components}
        return {pk: share for pk, share in entered.items() if share is not None}

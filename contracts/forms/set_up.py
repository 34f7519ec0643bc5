"""What the forms of a contract's set-up share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from common.forms import refusals_shown_on
from contracts.forms.effect import show, token_of
from contracts.models import Contract
from contracts.selectors.set_up import fingerprint, stored_values
from contracts.services.amendments import Edit
from contracts.services.effect import EffectUnseen
from contracts.services.set_up_checks import WarningsUnconfirmed


class SetUpForm(forms.Form):
    """Knows what its editor saw, asks for a reason once the contract is billed, and shows warnings."""

    section: str

    def __init__(self, data: QueryDict | None, contract: Contract, **kwargs: Any) -> None:
        super().__init__(None if data is None else data.copy(), **kwargs)
        self.contract = contract
        self.amends = bool(contract.pk) and contract.state.billed
        self.add_fields()
        if contract.pk:
            seen = fingerprint(stored_values(contract, self.section))
            self.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=seen)
        if self.amends:
            self.fields["reason"] = forms.CharField(
                label=_("Reason for the amendment"),
                help_text=_("Name the order or the letter that allows it."),
                max_length=1000,
                widget=forms.Textarea(attrs={"rows": 2}),
            )

    def add_fields(self) -> None:
        raise NotImplementedError

    def retype(self, **values: str) -> None:
        """Change what the page comes back with."""
        assert isinstance(self.data, QueryDict)
        for name, value in values.items():
            self.data[name] = value

    @property
    def edit(self) -> Edit:
        confirmed = self.data.get("doubts", "") if self.data.get("checked") else ""
        return Edit(
            self.cleaned_data.get("seen"),
            self.cleaned_data.get("reason", ""),
            confirmed,
            token_of(self) if self.contract.pk else None,
        )

    def _keep_confirmation(self) -> None:
        for name in ("doubts", "checked") if self.data.get("checked") else ():
            self.fields[name] = forms.CharField(widget=forms.HiddenInput)

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        with refusals_shown_on(self):
            try:
                yield
            except EffectUnseen as unseen:
                self._keep_confirmation()
                show(self, unseen.effect)
            except WarningsUnconfirmed as unconfirmed:
                show(self, unconfirmed.effect)
                self.retype(doubts=unconfirmed.token, checked="")
                self.fields["doubts"] = forms.CharField(widget=forms.HiddenInput)
                self.fields["checked"] = forms.BooleanField(
                    label=_("I have checked the points above, and what I entered is right"), required=False
                )
                self.order_fields(["checked"])
                raise


def authority_field(contract: Contract) -> forms.CharField:
    return forms.CharField(
        label=_("Authority for the shares"),
        help_text=_("Needed if they depart from the order: the sanction's or agreement's number and date."),
        initial=contract.shares_authority,
        max_length=500,
        required=False,
    )

"""A division's rates of deduction, and its wording of the certificates."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.documents.memorandum import Deduction
from billing.hashing import sha256
from billing.selectors.certificates import ACCEPTANCE, FURTHER, GIVERS, Wording
from billing.services.certificates import LONGEST_WORDING
from billing.services.deductions import Rate
from common.forms import DayField, NumberField

BASES = [("before_gst", _("The amount before GST")), ("with_gst", _("The amount with GST"))]


class RatesForm(forms.Form):
    """A row for each deduction in force, and one for a new one. A blank rate changes nothing."""

    first_day = DayField(label=_("In force from"))
    authority = forms.CharField(
        label=_("Order or rule"), help_text=_("Printed beside each rate."), max_length=200
    )

    def __init__(self, *args: Any, in_force: list[Deduction], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.names = {sha256(one.name)[:8]: one.name for one in in_force}
        for key, one in zip(self.names, in_force, strict=True):
            self._add(key, one.name, one.with_gst)
        self.fields["other_name"] = forms.CharField(
            label=_("Name of any other deduction"), max_length=60, required=False
        )
        self._add("other", gettext("The other deduction"), False)

    def _add(self, key: str, name: str, with_gst: bool) -> None:
        self.fields[f"rate_{key}"] = NumberField(
            label=f"{name} (%)", required=False, min_value=0, max_value=Decimal("99.99"), decimal_places=4
        )
        self.fields[f"base_{key}"] = forms.ChoiceField(
            label=gettext("%s is on") % name, choices=BASES, initial=BASES[with_gst][0]
        )

    @property
    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"rate_{key}"], self[f"base_{key}"]) for key in self.names]

    def clean(self) -> None:
        for rate, base in self.rows:
            if base.name in self.changed_data and not rate.data:
                self.add_error(rate.name, gettext("To change what it is on, enter its rate too."))
        name, percent = self.cleaned_data.get("other_name"), self.cleaned_data.get("rate_other")
        if percent is not None and not name:
            self.add_error("other_name", gettext("Name the deduction."))
        elif name and percent is None and not self.has_error("rate_other"):
            self.add_error("rate_other", gettext("Enter its rate."))

    def chosen(self) -> list[Rate]:
        typed = self.cleaned_data
        return [
            Rate(name, typed[f"rate_{key}"], typed[f"base_{key}"] == "with_gst")
            for key, name in (self.names | {"other": typed["other_name"]}).items()
            if typed[f"rate_{key}"] is not None
        ]


class WordingForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, wordings: dict[str, Wording], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.keys = list(wordings)
        for key, one in wordings.items():
            self.fields[key] = forms.CharField(
                label=one.label,
                initial=one.text,
                max_length=LONGEST_WORDING,
                # Not shown as optional, though an emptied box is taken: it brings back the usual words.
                required=not self.is_bound and key != FURTHER,
                help_text=_("Leave it blank for none.") if key == FURTHER else "",
                widget=forms.Textarea(attrs={"rows": 3}),
            )
            if key != ACCEPTANCE:
                self.fields[f"{key}_post"] = forms.ChoiceField(
                    label=gettext("%s: given by") % one.label,
                    choices=[(post.value, post.label) for post in GIVERS],
                    initial=str(one.post),
                )

    def chosen(self) -> dict[str, tuple[str, str]]:
        return {key: (self.cleaned_data[key], self.cleaned_data.get(f"{key}_post", "")) for key in self.keys}

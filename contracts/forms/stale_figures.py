from typing import Any

from django import forms
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit
from contracts.models import Contract, RunningBill
from contracts.record.derivation import digest
from contracts.record.priced import Comparison
from contracts.selectors.stated_figures import stale_figures
from contracts.services.stated_figures import Decision

MOST_AT_ONCE = 300


class StaleFiguresForm(forms.Form):
    def __init__(self, data: Any, contract: Contract) -> None:
        super().__init__(data)
        self.stale = stale_figures(contract)[:MOST_AT_ONCE]
        self._seen = digest(f"{n} {bill.pk} {one!r}" for n, (bill, one) in enumerate(self.stale))
        self.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=self._seen)
        choices = [("", _("Choose")), ("drop", _("Drop it")), ("keep", _("Keep it"))]
        for n, (bill, one) in enumerate(self.stale):
            about = f"{bill}, {one.name}"
            self.fields[f"decision_{n}"] = forms.ChoiceField(label=about, choices=choices, required=False)
            self.fields[f"reason_{n}"] = forms.CharField(
                label=_("Reason, %s") % about, max_length=300, required=False, initial=one.reason
            )
        for field in self.fields.values():
            field.widget.attrs |= {"aria-label": field.label} if field.label else {}

    def rows(self) -> list[tuple[RunningBill, Comparison, forms.BoundField, forms.BoundField]]:
        return [(*pair, self[f"decision_{n}"], self[f"reason_{n}"]) for n, pair in enumerate(self.stale)]

    def clean(self) -> None:
        if self.cleaned_data.get("seen") != self._seen:
            raise StaleEdit

    def decisions(self) -> list[Decision]:
        data = self.cleaned_data
        return [
            Decision(bill, one, data[f"decision_{n}"] == "keep", data[f"reason_{n}"])
            for n, (bill, one) in enumerate(self.stale)
            if data[f"decision_{n}"]
        ]

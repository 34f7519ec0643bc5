from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import NumberField
from common.periods import Span
from common.sheets.forms import UploadOrPasteForm
from common.sheets.spans import to_span
from oversight.models import Scrutiny
from oversight.scrutiny.claim_sheets import LARGEST_AMOUNT, MOST_AMOUNTS, check_claimed
from oversight.scrutiny.report import Claimed

SPARE_ROWS = 3


class ParticularsForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What is to be checked"),
        choices=Scrutiny.Kind.choices,
        initial=Scrutiny.Kind.CLAIM,
        widget=forms.RadioSelect,
    )
    reference = forms.CharField(label=_("Its number and date"), max_length=200)

    @property
    def particulars(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in ("kind", "reference")}


class ClaimUploadForm(UploadOrPasteForm, ParticularsForm):
    pass


class ClaimGridForm(ParticularsForm):
    """A row for each period, which can be retyped, and a box for each component (by its id)."""

    def __init__(self, data: Any, periods: Sequence[Span], components: dict[int, str]) -> None:
        super().__init__(data)
        self.components = components
        labels = [*(period.label for period in periods), *[""] * SPARE_ROWS]
        self.row_count = min(len(labels), MOST_AMOUNTS // len(components))
        for row, label in enumerate(labels[: self.row_count]):
            where = _("Row %s") % (row + 1)
            self._add(
                f"period_{row}", forms.CharField(initial=label, max_length=60), f"{where}, {_('period')}"
            )
            for pk, name in components.items():
                box = NumberField(decimal_places=2, min_value=-LARGEST_AMOUNT, max_value=LARGEST_AMOUNT)
                self._add(f"amount_{row}_{pk}", box, f"{where}, {name}")

    def _add(self, name: str, field: forms.Field, label: str) -> None:
        field.required, field.label, field.widget.attrs["aria-label"] = False, label, label
        self.fields[name] = field

    def grid(self) -> Iterator[list[forms.BoundField]]:
        for row in range(self.row_count):
            yield [self[f"period_{row}"], *(self[f"amount_{row}_{pk}"] for pk in self.components)]

    def clean(self) -> dict[str, Any]:
        self.claim: list[Claimed] = []
        for row in range(self.row_count):
            typed = {
                name: self.cleaned_data.get(f"amount_{row}_{pk}") for pk, name in self.components.items()
            }
            if amounts := {name: amount for name, amount in typed.items() if amount is not None}:
                try:
                    period = to_span(self.cleaned_data.get(f"period_{row}"))
                    self.claim += [Claimed(component=n, period=period, amount=a) for n, a in amounts.items()]
                except ValueError as fault:
                    self.add_error(f"period_{row}", str(fault))
        if not self.errors:
            check_claimed(self.claim)
        return self.cleaned_data

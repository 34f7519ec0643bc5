from decimal import Decimal

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from common.forms import NumberField
from indices.limits import MOST_PARTS
from indices.models import Series


class MeanForm(forms.Form):
    """A name, and a weight for each series chosen so far."""

    name = forms.CharField(label=_("Name"), help_text=_("Bills print it."), max_length=200)
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: QueryDict | None, chosen: list[Series], initial: dict[str, object]) -> None:
        super().__init__(data, initial=initial)
        self.chosen = chosen
        for series in chosen:
            field = NumberField(label=_("Weight of %s") % series, required=False)
            field.widget.attrs["aria-label"] = field.label
            self.fields[weight_field(series)] = field

    @property
    def rows(self) -> list[tuple[Series, forms.BoundField]]:
        return [(series, self[weight_field(series)]) for series in self.chosen]

    def clean(self) -> None:
        names = [weight_field(series) for series in self.chosen]
        blank = [name for name in names if name not in self.errors and self.cleaned_data[name] is None]
        for name in blank if len(blank) < len(names) else []:
            self.add_error(name, _("Give every part a weight, or none."))

    def parts(self) -> dict[Series, Decimal]:
        typed = {series: self.cleaned_data[weight_field(series)] for series in self.chosen}
        return {series: Decimal(1) if weight is None else weight for series, weight in typed.items()}


def weight_field(series: Series) -> str:
    return f"weight_{series.pk}"


def chosen_in(data: QueryDict) -> list[Series]:
    """Those on the page, with those just ticked, less one just removed."""
    typed = [pk for pk in (*data.getlist("part"), *data.getlist("add")) if pk != data.get("remove")]
    ids = list(dict.fromkeys(int(pk) for pk in typed if pk.isascii() and pk.isdigit() and len(pk) < 16))
    found = Series.objects.filter(office=None).in_bulk(ids[: 10 * MOST_PARTS])
    return [found[pk] for pk in ids if pk in found]

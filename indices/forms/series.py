from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from indices import sources
from indices.forms.imports import UNITS
from indices.models import Series, Source, Unit


def _text(label: Any, help_text: Any = "", **options: Any) -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, **{"max_length": 80, **options})


def _unit(*units: Unit) -> forms.ChoiceField:
    return forms.ChoiceField(label=_("Unit"), choices=[(unit, unit.label) for unit in units] or UNITS)


def _one_of(label: Any, values: tuple[str, ...], help_text: Any = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[(value, value) for value in values], help_text=help_text)


class SeriesForm(forms.Form):
    """Each source names its series in its own way."""

    def __init__(self, data: Any, source: Source) -> None:
        defaults = sources.SOURCE_DEFAULTS[source]
        super().__init__(data, initial={"unit": defaults.unit, "frequency": defaults.frequency})
        self.source = source

    def series(self) -> Series:
        raise NotImplementedError


class NamedForm(SeriesForm):
    name = _text(_("Name"), _("For steel, include the grade."))
    unit = _unit()
    frequency = forms.ChoiceField(label=_("Figures"), choices=Series.Frequency.choices)

    def series(self) -> Series:
        try:
            series = sources.named_series(self.source, self.cleaned_data["name"], self.cleaned_data["unit"])
        except ValueError as fault:
            raise ValidationError({"name": str(fault)}) from None
        series.frequency = self.cleaned_data["frequency"]
        return series


class WpiForm(SeriesForm):
    base = _one_of(_("Base"), sources.WPI_BASES[::-1])
    item = _text(_("Item"), _("As the publisher names it."), max_length=300)
    code = _text(
        _("Code"),
        format_lazy(_("The publisher's ten digits. Base {} needs none."), sources.WPI_BASES[0]),
        required=False,
    )

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        ten_digits = len(code) == 10 and code.isascii() and code.isdigit()
        if not ten_digits and self.cleaned_data.get("base") != sources.WPI_BASES[0]:
            raise ValidationError(_("Enter the item's ten-digit code, as in the publisher's file."))
        return code

    def series(self) -> Series:
        item, base = self.cleaned_data["item"], self.cleaned_data["base"]
        return sources.new_series(
            Source.WPI, self.cleaned_data["code"] or sources.code_of(item), item, base=base
        )


class CpiForm(SeriesForm):
    centre = _text(_("Centre"), _("Such as Jaipur, or All India."))
    base = _one_of(_("Base"), sources.CPI_BASES[::-1])
    publisher = _one_of(_("Publisher"), sources.CPI_PUBLISHERS, _("A contract keeps to one publisher."))

    def series(self) -> Series:
        return sources.cpi_series(**self.cleaned_data)


class BitumenForm(SeriesForm):
    depot = _text(_("Depot or refinery"))
    grade = _text(_("Grade"), _("Such as VG-30. Add “packed” if it is not bulk."), initial="VG-30")

    def series(self) -> Series:
        return sources.bitumen_series(**self.cleaned_data)


class DieselForm(SeriesForm):
    place = _text(_("Place"))
    unit = _unit(Unit.LITRE, Unit.KILOLITRE)
    retail = forms.BooleanField(label=_("This is the retail (pump) price, not the wholesale"), required=False)

    def series(self) -> Series:
        return sources.diesel_series(**self.cleaned_data)


class WageForm(SeriesForm):
    state = _text(_("State"))
    category = _text(_("Category of labour"), initial="unskilled")

    def series(self) -> Series:
        return sources.wage_series(**self.cleaned_data)


SERIES_FORMS: dict[Source, type[SeriesForm]] = {
    **dict.fromkeys(Source, NamedForm),
    Source.WPI: WpiForm,
    Source.CPI_IW: CpiForm,
    Source.BITUMEN: BitumenForm,
    Source.DIESEL: DieselForm,
    Source.WAGE: WageForm,
}


class RenameForm(forms.Form):
    name = _text(
        _("Name"),
        _("The unit, base and code cannot change, because figures are entered under them."),
        max_length=300,
    )
    version = forms.IntegerField(widget=forms.HiddenInput)

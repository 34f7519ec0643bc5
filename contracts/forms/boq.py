from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import MonthField, NumberField, model_form_field
from common.money import round_half_up
from contracts.models import BoqItem, Component
from contracts.works.proposals import materials_of, unit_of


class ItemForm(forms.ModelForm[BoqItem]):
    class Meta:
        model = BoqItem
        fields = [
            "number",
            "description",
            "quantity",
            "unit",
            "rate",
            "part",
            "work_class",
            "kind",
            "sanction",
            "base_month",
            "version",
        ]
        formfield_callback = model_form_field
        widgets = {"version": forms.HiddenInput, "number": forms.TextInput(attrs={"autofocus": True})}
        help_texts = {
            "number": _("As in the agreement. A sub-item is written 3(a)."),
            "rate": _("The full rate, before the tender premium or discount, and without GST."),
            "part": _("The heading that the item comes under."),
            "sanction": _("For a variation or an extra item."),
        }

    def __init__(self, data: Any, instance: BoqItem) -> None:
        super().__init__(data, instance=instance)
        contract = instance.contract
        self.fields["work_class"] = forms.ModelChoiceField(
            contract.classes.all(), label=_("Class of work"), empty_label=_("None yet"), required=False
        )
        self.fields["base_month"] = MonthField(
            label=_("Its own base month"),
            help_text=_(
                "Only for an extra item that was agreed with one. Without it, an extra item is not adjusted."
            ),
            required=False,
        )
        for name, used in (
            ("work_class", contract.by_class),
            ("base_month", contract.rules.r.own_base_months),
        ):
            if not used:
                del self.fields[name]
        self.materials = {f"uses_{material.pk}": material for material in materials_of(contract)}
        stored = dict(instance.consumptions.values_list("component", "coefficient")) if instance.pk else {}
        for name, material in self.materials.items():
            in_metres = unit_of(contract, material) == "metre"
            label = _("%s: metres in one unit") if in_metres else _("%s: tonnes in one unit")
            self.fields[name] = NumberField(
                label=label % material.name,
                required=False,
                min_value=0,
                max_digits=12,
                decimal_places=6,
                initial=stored.get(material.pk),
            )
        for name in list(self.materials)[:1]:
            self.fields[name].help_text = _(
                "Each RA bill's materials follow from these. For 320 kg in a cubic metre, enter 0.32."
            )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("kind") == BoqItem.Kind.VARIATION and not data.get("sanction"):
            self.add_error("sanction", _("Give the order that sanctioned the variation."))
        if data.get("base_month") and data.get("kind") != BoqItem.Kind.EXTRA:
            self.add_error("base_month", _("Only an extra item has a base month of its own."))
        if not self.errors and (not self.instance.pk or {"quantity", "rate"} & set(self.changed_data)):
            self.instance.amount = round_half_up(data["quantity"] * data["rate"])
        return data

    def coefficients(self) -> dict[Component, Decimal]:
        return {
            material: size for name, material in self.materials.items() if (size := self.cleaned_data[name])
        }


class ConfirmForm(forms.Form):
    """Carries the version of the record that the person was looking at."""

    version = forms.IntegerField(widget=forms.HiddenInput, min_value=1, max_value=2**31 - 1)

"""The check step: the materials and deductions that are proposed, for the clerk to confirm or correct."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms import DayField
from common.money import ZERO, rupees
from contracts.forms.ra_bills import money_field, quantity_field
from contracts.models import MaterialUse, Measurement, RunningBill
from contracts.works.drafts import Typed, as_typed
from contracts.works.proposals import materials_of, proposed_deductions, proposed_materials, unit_of, uses_of
from contracts.works.refusals import day_fault

MATERIAL_CELLS = ("component", "quantity", "used_on", "executed_on", "issued_by_department")
MOST_MATERIAL_ROWS = 1000
DEDUCTIONS = {
    "gross": _("Gross amount of this bill (₹)"),
    "cpoh": _("Contractor's profit and overheads (₹)"),
    "premium": _("Tender premium, or a discount with a minus sign (₹)"),
    "reimbursables": _("Reimbursables: GST, seigniorage (₹)"),
}


class CheckForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, data: Typed, bill: RunningBill, measurements: Sequence[Measurement]) -> None:
        super().__init__(data)
        self.bill, contract = bill, bill.contract
        if uses_of(contract.rules).deductions:
            for name, amount in proposed_deductions(contract, measurements).items():
                hint = gettext("Proposed: %s") % rupees(amount)
                self.fields[name] = money_field(DEDUCTIONS[name], required=name == "gross", help_text=hint)
        self.components = {material.pk: material for material in materials_of(contract)}
        units = {"tonne": gettext("tonnes"), "metre": gettext("metres")}
        self.names = {
            pk: f"{material} ({units.get(unit_of(contract, material), units['tonne'])})"
            for pk, material in self.components.items()
        }
        self.row_count = sum(f"component_{n}" in data for n in range(MOST_MATERIAL_ROWS))
        for n in range(self.row_count):
            for name, field in self._material_fields().items():
                field.label = f"{field.label} {n + 1}"
                field.widget.attrs["aria-label"] = field.label
                self.fields[f"{name}_{n}"] = field

    def _material_fields(self) -> dict[str, forms.Field]:
        return {
            "component": forms.TypedChoiceField(label=_("Material"), choices=self.names.items(), coerce=int),
            "quantity": quantity_field(_("Quantity of material")),
            "used_on": DayField(label=_("Date of material"), required=False),
            "executed_on": DayField(label=_("Date of execution of material"), required=False),
            "issued_by_department": forms.BooleanField(label=_("Department issued material"), required=False),
        }

    def material_rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}_{n}"] for name in MATERIAL_CELLS] for n in range(self.row_count)]

    def deductions(self) -> list[forms.BoundField]:
        return [self[name] for name in DEDUCTIONS if name in self.fields]

    def clean(self) -> dict[str, Any]:
        """Also puts the deductions on the bill, and gathers `materials`."""
        for name in DEDUCTIONS.keys() & self.cleaned_data.keys():
            setattr(self.bill, name, self.cleaned_data[name] or ZERO)
        self.materials: list[MaterialUse] = []
        for n in range(self.row_count):
            row = {name: self.cleaned_data.get(f"{name}_{n}") for name in MATERIAL_CELLS}
            if not row["quantity"] or any(self.has_error(f"{name}_{n}") for name in row):
                continue
            if not row["used_on"]:
                self.add_error(f"used_on_{n}", gettext("Enter the date of use or delivery."))
            elif fault := day_fault(self.bill.contract, row["used_on"], row["executed_on"]):
                self.add_error(f"used_on_{n}", fault)
            else:
                self.materials.append(
                    MaterialUse(**row | {"component": self.components[row["component"] or 0]})
                )
        return self.cleaned_data


def proposal(bill: RunningBill, measurements: Sequence[Measurement], keep_corrections: bool = True) -> Typed:
    """What the check step opens with. Figures that the clerk corrected in a stored bill are kept."""
    contract = bill.contract
    uses, deductions = proposed_materials(contract, measurements), proposed_deductions(contract, measurements)
    if bill.pk and keep_corrections:
        old, stored = list(bill.measurements.all()), list(bill.materials.order_by("id"))
        if _counted(stored) != _counted(proposed_materials(contract, old)):
            uses = stored
        as_stored = {name: getattr(bill, name) for name in DEDUCTIONS}
        if as_stored != proposed_deductions(contract, old):
            measured = sum((entry.amount for entry in measurements), ZERO)
            deductions = as_stored | ({"gross": measured} if bill.gross is None else {})
    last_day = max((entry.measured_on for entry in measurements), default=bill.date)
    present = {use.component_id for use in uses}
    uses += [
        MaterialUse(component=m, used_on=last_day) for m in materials_of(contract) if m.pk not in present
    ]
    data = {name: as_typed(amount) for name, amount in deductions.items()}
    for n, use in enumerate(uses):
        data |= {f"{name}_{n}": text for name, text in zip(MATERIAL_CELLS, _cells(use), strict=True)}
    return data


def _cells(use: MaterialUse) -> tuple[str, ...]:
    return str(use.component_id), *(as_typed(getattr(use, name)) for name in MATERIAL_CELLS[1:])


def _counted(uses: Iterable[MaterialUse]) -> Counter[tuple[str, ...]]:
    return Counter(map(_cells, uses))

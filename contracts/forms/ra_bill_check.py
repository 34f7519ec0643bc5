"""The check step: the figures that the lines give, any that the clerk types over them, and questions."""

from collections.abc import Sequence
from copy import copy
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms import DayField
from contracts.forms.ra_bills import money_field, quantity_field
from contracts.models import Contract, RunningBill, StatedFigure
from contracts.record.priced import Comparison
from contracts.selectors.stated_figures import figures_of
from contracts.works.drafts import Typed, as_typed
from contracts.works.proposals import materials_of, unit_of, uses_of
from contracts.works.refusals import day_fault
from contracts.works.review import Review, figure_keys

MATERIAL_CELLS = ("component", "quantity", "used_on", "executed_on", "issued_by_department")
MOST_MATERIAL_ROWS = 1000
NEAR = Decimal("0.000001")  # Each bill is rounded, so their sum can differ by this much.
DEDUCTIONS = {
    "gross": _("Gross amount (₹)"),
    "cpoh": _("Contractor's profit and overheads (₹)"),
    "premium": _("Tender premium, or a discount with a minus sign (₹)"),
    "reimbursables": _("Reimbursables: GST, seigniorage (₹)"),
}


class FigureRow(NamedTuple):
    label: str
    derived: Any
    earlier: Any  # Shown where the figure is up to date and nothing is derived.
    if_empty: Any  # Shown where figures typed in earlier bills make it differ from the derived one.
    is_own: bool  # For this bill alone, on a bill that is up to date.
    box: forms.BoundField
    reason: forms.BoundField
    confirm: forms.BoundField | None  # For a stale one.


class CheckForm(forms.Form):
    """Once valid, `figures` has what is stated. One that is as it was stored is the stored row."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: Typed, bill: RunningBill) -> None:
        super().__init__(data)
        self.bill, contract = bill, bill.contract
        self.components = {material.pk: material for material in materials_of(contract)}
        self.names = material_labels(contract)
        self.labels = {
            name: str(label) for name, label in DEDUCTIONS.items() if uses_of(contract.rules).deductions
        }
        self.labels |= {f"material_{pk}": name for pk, name in self.names.items()}
        self.stored = figures_of(bill)
        self.figures: list[StatedFigure] = []
        for key, label in self.labels.items():
            self._add(key, (money_field if key in DEDUCTIONS else quantity_field)(label))
            reason = gettext("Reason, %s") % label
            self._add(f"reason_{key}", forms.CharField(label=reason, max_length=300, required=False))
            self.fields[f"confirm_{key}"] = forms.BooleanField(
                label=gettext("It is still right"), required=False
            )
        self.row_count = sum(f"component_{n}" in data for n in range(MOST_MATERIAL_ROWS))
        for n in range(self.row_count):
            for name, field in self._material_fields().items():
                field.label = f"{field.label} {n + 1}"
                self._add(f"{name}_{n}", field)

    def _add(self, name: str, field: forms.Field) -> None:
        field.widget.attrs["aria-label"] = field.label
        self.fields[name] = field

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

    def has_dated_rows(self) -> bool:
        return any(self.data.get(f"quantity_{n}") for n in range(self.row_count)) or "more" in self.data

    def figure_rows(self, review: Review) -> list[FigureRow]:
        keys, figures, rows = figure_keys(self.bill.contract), review.worked.figures, []
        compared: dict[object, Comparison] = {(one.what, one.component): one for one in figures.compared}
        for key, label in self.labels.items():
            given, one = figures.given[keys[key]], compared.get(keys[key])
            up_to_date = one.up_to_date if one else self.bill.basis == RunningBill.Basis.UP_TO_DATE
            derived = given.up_to_date if up_to_date else given.own
            stale = (one and one.stale) or self.data.get(f"confirm_{key}")
            differs = (
                up_to_date and derived is not None and abs(given.unstated - derived) > abs(derived) * NEAR
            )
            rows.append(
                FigureRow(
                    label,
                    derived,
                    given.earlier if up_to_date and derived is None else None,
                    given.unstated if differs else None,
                    not up_to_date and self.bill.basis == RunningBill.Basis.UP_TO_DATE,
                    self[key],
                    self[f"reason_{key}"],
                    self[f"confirm_{key}"] if stale else None,
                )
            )
        return rows

    def clean(self) -> dict[str, Any]:
        dated = [figure for n in range(self.row_count) if (figure := self._dated(n))]
        for key in self.labels:
            stored = [figure for figure in self.stored if figure.key == key]
            typed = [figure for figure in dated if figure.key == key]
            if (value := self.cleaned_data.get(key)) is not None and typed:
                self.add_error(key, gettext("Give it here or in the rows below, not in both."))
            elif value is not None:
                typed = [
                    StatedFigure(value=value, own=_is_boxed(stored) and stored[0].own, **self._named(key))
                ]
            reason = self.cleaned_data.get(f"reason_{key}", "")
            unchanged = [*map(_cells, typed)] == [*map(_cells, stored)]
            for figure in stored if unchanged and not self.cleaned_data.get(f"confirm_{key}") else typed:
                figure.reason = reason
                self.figures.append(copy(figure))
        return self.cleaned_data

    def _named(self, key: str) -> dict[str, Any]:
        if key in DEDUCTIONS:
            return {"what": key}
        return {"component": self.components[int(key.removeprefix("material_"))]}

    def _dated(self, n: int) -> StatedFigure | None:
        row: dict[str, Any] = {name: self.cleaned_data.get(f"{name}_{n}") for name in MATERIAL_CELLS}
        if not row["quantity"] or any(self.has_error(f"{name}_{n}") for name in row):
            return None
        if row["executed_on"] and not row["used_on"]:
            self.add_error(f"used_on_{n}", gettext("Enter the date of use or delivery."))
        elif fault := day_fault(self.bill.contract, row["used_on"], row["executed_on"]):
            self.add_error(f"used_on_{n}", fault)
        else:
            row |= {"component": self.components[row["component"]], "value": row["quantity"]}
            del row["quantity"]
            return StatedFigure(own=True, **row)
        return None


def material_labels(contract: Contract) -> dict[int, str]:
    units = {"tonne": gettext("tonnes"), "metre": gettext("metres")}
    return {
        material.pk: f"{material} ({units.get(unit_of(contract, material), units['tonne'])})"
        for material in materials_of(contract)
    }


def as_stated(bill: RunningBill) -> Typed:
    """What the check step opens with."""
    figures, data, rows = figures_of(bill), {}, []
    for key in dict.fromkeys(figure.key for figure in figures):
        alike = [figure for figure in figures if figure.key == key]
        data[f"reason_{key}"] = alike[0].reason
        if _is_boxed(alike):
            data[key] = as_typed(alike[0].value)
        else:
            rows += alike
    for n, figure in enumerate(rows):
        data |= {f"{name}_{n}": text for name, text in zip(MATERIAL_CELLS, _cells(figure), strict=True)}
    for material in materials_of(bill.contract)[:1]:
        data[f"component_{len(rows)}"] = str(material.pk)
    return data


def _is_boxed(figures: Sequence[StatedFigure]) -> bool:
    return len(figures) == 1 and not (figures[0].used_on or figures[0].issued_by_department)


def _cells(figure: StatedFigure) -> tuple[str, ...]:
    return str(figure.component_id), *(
        as_typed(getattr(figure, name)) for name in ("value", *MATERIAL_CELLS[2:])
    )

"""An RA bill's heading and lines."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.forms import DayField, MonthField, NumberField
from common.money import ZERO, rupees
from contracts.forms.boq import ConfirmForm
from contracts.forms.sheet_questions import question
from contracts.models import BillLine, BoqItem, Contract, Measurement, RunningBill
from contracts.record.earlier_work import EXTRA_LUMP_SUMS, LUMP_SUMS, OPENING, key_for
from contracts.selectors.positions import bills_before, lump_sums_in, positions_after
from contracts.selectors.ra_bills import value_before
from contracts.works.drafts import BALANCE, COVERS, DIFFERENCE, HEADING_FIELDS, LUMP_SUM, SHARED, Draft, Typed
from contracts.works.proposals import uses_of
from contracts.works.refusals import day_fault

KIND = _("Kind of line")
CHOSEN = ("kind", "work_class_id")  # A row with nothing else in it is empty.
RowErrors = dict[tuple[int, int, str], str]  # By item, row and field.


def money_field(label: Any = "", **options: Any) -> NumberField:
    return NumberField(label=label, max_digits=14, decimal_places=2, **{"required": False} | options)


def quantity_field(label: Any = "") -> NumberField:
    return NumberField(label=label, max_digits=18, decimal_places=6, required=False)


LINE: dict[str, forms.Field] = {
    "quantity": quantity_field(_("Quantity")),
    "rate": quantity_field(_("Rate")),
    "amount": money_field(_("Amount")),
    "measured_on": DayField(label=_("Measured on"), required=False),
    "executed_on": DayField(label=_("Executed on"), required=False),
    "mb_number": forms.CharField(label=_("MB number"), max_length=50, required=False),
    "mb_page": forms.CharField(label=_("MB page"), max_length=50, required=False),
    "extra": forms.BooleanField(label=_("Extra items"), required=False),
    "work_class_id": forms.IntegerField(label=_("Class"), required=False),
    "base_month": MonthField(label=_("Their own base month"), required=False),
}


class HeadingForm(forms.Form):
    number = forms.CharField(label=_("RA bill number"), max_length=100)
    date = DayField(label=_("Date of the bill"))
    basis = forms.ChoiceField(
        label=_("Its figures are"), choices=RunningBill.Basis.choices, widget=forms.RadioSelect
    )
    measured_on = DayField(
        label=_("Date of measurement"),
        required=False,
        help_text=_("For each line that has no date of its own."),
    )
    mb_number = LINE["mb_number"]
    mb_page = LINE["mb_page"]
    first_day = DayField(label=_("Period from"), help_text=_("Its months' figures are averaged."))
    last_day = DayField(label=_("Period until"))
    paid = DayField(label=_("Paid on"), required=False)
    advance_granted = money_field(_("Secured advance granted in this bill (₹)"), min_value=0)
    advance_recovered = money_field(_("Secured advance recovered in this bill (₹)"), min_value=0)

    def __init__(self, data: Any, contract: Contract, initial: Typed, has_items: bool = True) -> None:
        super().__init__(data, initial=initial)
        self.contract = contract
        uses = uses_of(contract.rules)
        wanted = {
            SHARED: has_items,
            ("first_day", "last_day"): uses.span,
            ("paid",): uses.date_paid,
            ("advance_granted", "advance_recovered"): uses.advance,
        }
        for name in (name for names, used in wanted.items() if not used for name in names):
            del self.fields[name]
        if contract.rules.whole_months:
            self.fields["first_day"].required = self.fields["last_day"].required = False
            self.fields["first_day"].help_text = _(
                "Left empty, it follows on from the previous bill, in whole months."
            )
        if contract.rules.r.dated_by == "bill":
            self.fields["date"].help_text = _("It decides the period in which all its work is adjusted.")

    def clean(self) -> dict[str, Any]:
        for name, day in list(self.cleaned_data.items()):
            if isinstance(day, date) and (fault := day_fault(self.contract, day)):
                self.add_error(name, fault)
        return self.cleaned_data

    def fill(self, bill: RunningBill) -> RunningBill:
        for name in self.fields.keys() & HEADING_FIELDS:
            value = self.cleaned_data[name]
            setattr(bill, name, value or ZERO if name.startswith("advance") else value)
        return bill


class DraftForm(HeadingForm):
    """Once valid, it has the draft's `bill` and `lines`. `row_errors` says which cells are wrong."""

    def __init__(
        self, contract: Contract, draft: Draft, items: Mapping[int, BoqItem], bound: bool = True
    ) -> None:
        self.by_totals = draft.by_totals or not items
        super().__init__(draft.heading if bound else None, contract, draft.heading, not self.by_totals)
        self.draft, self.items = draft, items
        if draft.by_totals and has_work_by_item(contract):
            self.fields["basis"] = _since_previous_only()
        self.classes = contract.classes.in_bulk() if contract.by_class else {}
        self.lines: list[BillLine] = []
        self.row_errors: RowErrors = {}
        self.others = {
            str(bill.pk): bill for bill in contract.running_bills.filter(opening=False).defer("worked")
        }

    def clean(self) -> dict[str, Any]:
        super().clean()
        for item_id, rows in self.draft.rows.items():
            for index, row in enumerate(rows):
                if (
                    any(text for name, text in row.items() if name not in CHOSEN)
                    or row.get("kind") == BALANCE
                ):
                    self._read(item_id, index, row)
        if not self.errors and not self.row_errors:
            self.bill = self.fill(self.draft.bill(self.contract))
            self._ask_about_lump_sums()
        if self.row_errors:
            raise ValidationError(
                [self._describe(*key, fault) for key, fault in list(self.row_errors.items())[:20]]
            )
        return self.cleaned_data

    def _read(self, item_id: int, index: int, row: Typed) -> None:
        values, faults = {}, {}
        for name in filter(row.get, LINE):
            try:
                values[name] = LINE[name].clean(row[name])
            except ValidationError as fault:
                faults[name] = " ".join(fault.messages)
        shared = {name: self.cleaned_data.get(name) for name in SHARED if self.cleaned_data.get(name)}
        line = BillLine(item_id=item_id or None, **shared | values)
        kind = row.get("kind", "")
        line.balance, line.difference, line.corrects = (
            kind == BALANCE,
            kind == DIFFERENCE,
            self.others.get(kind),
        )
        if kind and not (line.balance or line.difference or line.corrects):
            faults["kind"] = gettext("That bill has been deleted.")
        if line.work_class_id in self.classes:
            line.work_class = self.classes[line.work_class_id]
        faults = faults or self._faults(line) or self._sort_faults(line)
        self.row_errors |= {(item_id, index, name): fault for name, fault in faults.items()}
        self.lines.append(line)

    def _faults(self, line: BillLine) -> dict[str, str]:
        if line.item_id and line.item_id not in self.items:
            return {"quantity": gettext("It has been deleted from the BOQ.")}
        if line.quantity is None and line.rate is None and line.amount is None and not line.balance:
            return {"quantity" if line.item_id else "amount": gettext("Enter it, or clear the line.")}
        if line.measured_on is None and not line.item_id:
            return {"measured_on": gettext("Enter the date of measurement.")}
        if line.measured_on is None:
            if not self.has_error("measured_on"):
                self.add_error("measured_on", gettext("Enter the date on which the work was measured."))
        elif fault := day_fault(self.contract, line.measured_on):
            return {"measured_on": fault}
        elif fault := day_fault(self.contract, line.measured_on, line.executed_on):
            return {"executed_on": fault}
        return {}

    def _sort_faults(self, line: BillLine) -> dict[str, str]:
        if line.base_month and not line.extra:
            return {"base_month": gettext("Only extra items have one. Tick “Extra items”, or clear it.")}
        counts = not self.contract.rules.r.leaves_out(line.extra, False, bool(line.base_month))
        needs_class = line.work_class_id or (self.contract.by_class and counts and not line.item_id)
        if needs_class and line.work_class_id not in self.classes:
            none_yet = gettext("The contract has none yet. Choose its classes of work first.")
            return {"work_class_id": gettext("Choose one.") if self.classes else none_yet}
        return {}

    def _describe(self, item_id: int, index: int, name: str, fault: str) -> str:
        label = LINE[name].label if name in LINE else KIND
        if item_id == LUMP_SUM:
            return f"{gettext('Lump sum %s') % (index + 1)}. {label}: {fault}"
        return f"{gettext('Item %s') % self.items.get(item_id, item_id)}. {label}: {fault}"

    def _ask_about_lump_sums(self) -> None:
        """Quantities up to date may take in work entered without items, which must not count twice."""
        answer = self.data.get("covers") or ""
        self.bill.covers = next((covers for covers, said in COVERS.items() if said == answer), "")
        if self.bill.basis != RunningBill.Basis.UP_TO_DATE or not any(line.item_id for line in self.lines):
            self.bill.covers = ""
        elif answer == "neither":  # Kept from an older version, and never offered afresh.
            self.fields["covers"] = covers_question(value_before(self.bill), answer)
        elif amount := lump_sums_before(self.bill, [line for line in self.lines if not line.item_id]):
            self.fields["covers"] = covers_question(amount, answer)
            if not self.bill.covers:
                self.add_error("covers", gettext("Choose one."))


def has_work_by_item(contract: Contract) -> bool:
    lines = BillLine.objects.filter(bill__contract=contract).exclude(item=None)
    return lines.exists() or contract.items.exclude(opening=None).exists()


def _since_previous_only() -> forms.ChoiceField:
    """A lump sum up to date stands beside the items, so the bill's whole total would count them twice."""
    basis = RunningBill.Basis.SINCE_PREVIOUS
    why = gettext("Earlier work was entered by item, so give only this bill's own work.")
    return forms.ChoiceField(
        label=HeadingForm.base_fields["basis"].label,
        choices=[(basis.value, basis.label)],
        widget=forms.RadioSelect,
        help_text=why,
        error_messages={"invalid_choice": why},
    )


def lump_sums_before(bill: RunningBill, stated: Collection[BillLine] = ()) -> Decimal:
    """In earlier RA bills, but for the sorts that this one states itself."""
    earlier = bills_before(bill)
    if not Measurement.objects.filter(
        bill__in=[one for one in earlier if not one.opening], item=None
    ).exists():
        return ZERO
    keys = {key_for(EXTRA_LUMP_SUMS if line.extra else LUMP_SUMS, line.sort) for line in stated}
    others = (one for key, one in lump_sums_in(positions_after(earlier)).items() if key not in keys)
    return sum((layer.quantity for one in others for layer in one.layers if layer.bill != OPENING), ZERO)


def covers_question(amount: Decimal, answer: str = "") -> forms.ChoiceField:
    label = gettext(
        "Earlier work worth %s was entered without items. Do these quantities up to date include it?"
    )
    choices = [("yes", gettext("Yes: take it off this bill")), ("no", gettext("No: it is other work"))]
    if answer == "neither":
        choices.append((answer, gettext("No, and they leave out the opening position too")))
    return question(label % rupees(amount), choices)


class PaidForm(ConfirmForm):
    paid = DayField(
        label=_("Paid on"), required=False, help_text=_("Leave it empty if the bill is not paid.")
    )


class DeleteRaBillForm(ConfirmForm):
    reason = forms.CharField(label=_("Reason"), max_length=300)

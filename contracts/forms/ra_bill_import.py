"""The questions that turn an office's own running bill into a draft."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from common.forms import DayField
from common.money import ZERO, grouped, round_half_up, rupees
from contracts.forms.ra_bills import HeadingForm, covers_question, lump_sums_before, money_field
from contracts.forms.row_matches import RowMatches
from contracts.forms.sheet_questions import as_decided, ask_about, question
from contracts.item_sheets import SheetItem, SheetReading
from contracts.models import BillLine, Contract, RunningBill
from contracts.record.numbering import serial_in
from contracts.selectors.positions import before_premium
from contracts.selectors.ra_bills import value_before
from contracts.works.drafts import LUMP_SUM, Draft, EarlierWork, as_typed, next_heading, row_of
from contracts.works.proposals import uses_of
from contracts.works.refusals import check_heading

UP_TO_DATE = RunningBill.Basis.UP_TO_DATE
SMALL_GAP = 100  # Rupees. Less than this between the sheet and the bills entered is rounding.


class RaBillImportForm(HeadingForm):
    def __init__(self, data: Any, contract: Contract, reading: SheetReading) -> None:
        serial = serial_in(reading.heading)
        number = str(serial) if serial else next_heading(contract)["number"]
        super().__init__(data, contract, {"number": number, "basis": reading.basis})
        self.reading, self.heading_names = reading, list(self.fields)
        self.fields["measured_on"].required = any(item.measured_on is None for item in reading.items)
        asked = ask_about(reading, _("a lump sum")) | self._ask_percent() | self._ask_earlier(serial)
        self.fields.update(asked)
        self.question_names = list(asked)
        self.matches = RowMatches(contract, reading.items)
        self.fields.update(self.matches.fields)

    def heading_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.heading_names]

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in [*self.question_names, *self.matches.fields]]

    def _ask_percent(self) -> dict[str, forms.Field]:
        ours = self.contract.tender_percent
        theirs = [percent for percent in self.reading.percents if -100 < percent <= 100]
        if set(theirs) <= {ours}:
            return {}
        choices = [("keep", _("The contract's: %s") % _percent(ours))]
        hint = _("It can now change only by an amendment, from the contract's set-up.")
        if not self.contract.state.billed:
            hint = _("Check the agreement. Your choice becomes the contract's percentage.")
            sources = (_("As the sheet states: %s"), _("As the sheet's amount works out: %s"))
            choices += [
                (str(p), source % _percent(p))
                for p, source in zip(theirs, sources, strict=False)
                if p != ours
            ]
        return {"percent": question(_("Which tender percentage is right?"), choices, hint)}

    def _ask_earlier(self, serial: int | None) -> dict[str, forms.Field]:
        """Quantities up to date include the work of earlier bills, which has other dates."""
        bills = list(self.contract.running_bills.all())
        fields: dict[str, forms.Field] = {}
        after_all = RunningBill(contract=self.contract, date=date.max)
        if lump_sums := lump_sums_before(after_all):
            fields["covers"] = covers_question(lump_sums)
            fields["covers"].required = False
        paid, entered = self.reading.paid_before, value_before(after_all)
        percent = self.reading.percents[-1] if self.reading.percents else self.contract.tender_percent
        missing = before_premium(paid, max(percent, Decimal(-99))) - entered if paid else None
        if (missing is None and (bills or (serial or 1) == 1)) or (
            missing is not None and missing < SMALL_GAP
        ):
            return fields
        hint = _("The bills entered here come to %s.") % rupees(entered)
        if paid:
            hint = _("The sheet says that %s was paid before.") % rupees(paid) + " " + hint
        hint += " " + _("It is best to enter the earlier bills, or an opening position, first.")
        choices = [
            ("record", _("Record it as one earlier bill, as below. Its dates can be split afterwards")),
            ("none", _("Count it in this bill, on this bill's date of measurement")),
        ]
        fields["earlier"] = question(_("What about the work of earlier bills?"), choices, hint)
        label = _("Value of that earlier work, before the tender percentage (₹)")
        fields["earlier_amount"] = money_field(label, min_value=1, initial=missing)
        fields["earlier_on"] = DayField(label=_("That earlier work was measured on"), required=False)
        if uses_of(self.contract.rules).date_paid:
            fields["earlier_paid"] = DayField(label=_("That earlier work was paid on"), required=False)
        return fields

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "covers" in self.fields and data.get("basis") == UP_TO_DATE and not data.get("covers"):
            self.add_error("covers", _("Choose one."))
        if data.get("earlier") == "record":
            for name in ("earlier_amount", "earlier_on"):
                if not data.get(name) and not self.has_error(name):
                    self.add_error(name, _("Enter this, to record the earlier work."))
            if data.get("earlier_on") and data.get("date") and data["earlier_on"] >= data["date"]:
                self.add_error("earlier_on", _("It must be before this bill's date."))
            if (
                data.get("earlier_on")
                and data.get("earlier_paid")
                and data["earlier_paid"] < data["earlier_on"]
            ):
                self.add_error("earlier_paid", _("It cannot be paid before it was measured."))
        if not self.errors:
            self.bill = self.fill(RunningBill(contract=self.contract))
            check_heading(self.bill, self.contract.running_bills.all())
        return data

    def draft(self) -> Draft:
        data = self.cleaned_data
        rows = as_decided(self.reading, data)
        draft = Draft(heading={name: as_typed(data.get(name)) for name in [*self.heading_names, "covers"]})
        for row, item_id in zip(rows, self.matches.place(rows, data, draft), strict=True):
            if row.quantity or row.amount or data["basis"] == UP_TO_DATE:
                draft.rows.setdefault(item_id, []).append(row_of(_line(row)))
        if data.get("percent", "keep") != "keep":
            draft.tender_percent = round_half_up(Decimal(data["percent"]), 6)
        if data.get("earlier") == "record":
            draft.earlier = EarlierWork(
                amount=data["earlier_amount"], measured_on=data["earlier_on"], paid=data.get("earlier_paid")
            )
            draft.heading["covers"] = "yes" if data["basis"] == UP_TO_DATE else ""
        draft.sheet_total = lines_total = sum((round_half_up(row.amount) for row in rows), ZERO)
        if data.get("total") == "sheet" and self.reading.stated_total is not None:
            draft.sheet_total = round_half_up(self.reading.stated_total)
        gap = draft.sheet_total - lines_total
        # Up to date, an earlier sheet's difference stands until a line says otherwise.
        earlier = BillLine.objects.filter(bill__contract=self.contract, difference=True)
        if gap or (data["basis"] == UP_TO_DATE and earlier.exists()):
            day = data["measured_on"] or min(row.measured_on for row in rows if row.measured_on)
            draft.rows[LUMP_SUM] = [row_of(BillLine(amount=gap, measured_on=day, difference=True))]
        return draft


def _line(row: SheetItem) -> BillLine:
    return BillLine(
        quantity=row.stored_quantity,
        rate=round_half_up(row.unit_rate, 6),
        amount=round_half_up(row.amount) if row.amount_given else None,
        **{name: getattr(row, name) for name in ("measured_on", "executed_on", "mb_number", "mb_page")},
    )


def _percent(percent: Decimal) -> str:
    if not percent:
        return _("none")
    return (_("%s%% premium") if percent > 0 else _("%s%% discount")) % grouped(abs(percent))

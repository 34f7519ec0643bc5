from datetime import date
from decimal import Decimal

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from common.forms import DayField, MonthField, NumberField
from common.money import ZERO
from common.periods import show_day
from contracts.forms.set_up import SetUpForm
from contracts.models.amendments import Section
from contracts.selectors.classes import class_names
from contracts.selectors.components import components_of
from contracts.selectors.opening import OpeningRow, opening_rows, paid_through, suggested_days
from contracts.works.refusals import day_fault

MAX_CELLS = 960
SPARE_ROWS = 3
DATES = ("first_day", "day", "paid")  # In the order in which they must fall.


class OpeningForm(SetUpForm):
    sometimes_needed = ("paid_through", "reference")
    section = Section.OPENING

    def add_fields(self) -> None:
        contract, clause = self.contract, self.contract.rules
        self.materials = [c for c in components_of(contract) if c.rules.by_quantity]
        self.taken_out = [str(c) for c in self.materials if c.rules.taken_out_of_r]
        self.holds_rises = any(kind.held for kind in clause.kinds)
        by_bill, self.classes = "ra_bill" in {clause.period, *clause.grids}, class_names(contract)
        self.columns = {
            **({"first_day": _("Period from")} if by_bill else {}),
            "day": _("Date of the RA bill") if clause.r.dated_by == "bill" else _("Measured on"),
            **({"work_class": _("Class")} if contract.by_class else {}),
            "value": _("Value of work (₹)") if self.taken_out else _("Value of work, R (₹)"),
            **(
                {"advance": _("Secured advance, granted less recovered (₹)")}
                if clause.r.secured_advance
                else {}
            ),
            **(
                {"base_month": _("For extra items, their own base month")} if clause.r.own_base_months else {}
            ),
            **({"paid": _("Paid on")} if clause.r.dated_by == "payment" else {}),
            **{str(c.pk): f"{c} ({c.rules.quantity_unit or _('quantity')})" for c in self.materials},
        }
        self.most = MAX_CELLS // len(self.columns)
        stored = opening_rows(contract)
        rows = stored or [
            OpeningRow(day, work_class=pk) for day in suggested_days(contract) for pk in self.classes or [0]
        ]
        self.row_count = max(self._count(len(rows)), len(stored))
        for number in range(self.row_count):
            self._add_row(number, rows[number] if number < len(rows) else None)
        self.fields["count"] = forms.IntegerField(widget=forms.HiddenInput, initial=self.row_count)
        self.fields["paid_before"] = NumberField(
            label=_("Net adjustment up to date (₹)"),
            initial=abs(contract.paid_before) or None,
            min_value=ZERO,
            max_digits=14,
            decimal_places=2,
            required=False,
        )
        self.fields["direction"] = forms.ChoiceField(
            label=_("That amount was"),
            choices={"paid": _("Paid to the contractor"), "recovered": _("Recovered from the contractor")},
            initial="recovered" if contract.paid_before < 0 else "paid",
            widget=forms.RadioSelect,
        )
        self.fields["paid_through"] = DayField(
            label=_("It was for work up to"),
            help_text=_(
                "The last day of the last period that it covered. No bill can have an earlier cut-off."
            ),
            initial=paid_through(contract),
            required=False,
        )
        if self.taken_out:
            self.fields["materials_out"] = forms.ChoiceField(
                label=_("This clause takes %s out of R, at their base prices. Are they out of these values?")
                % ", ".join(self.taken_out),
                choices={
                    "yes": _("Yes: each value is R, as on the old statement. Take nothing more off"),
                    "no": _("Not yet: each value is the whole work. Take the materials off"),
                },
                initial={True: "yes", False: "no", None: None}[contract.opening_materials_out],
                widget=forms.RadioSelect,
                required=False,
            )
        self.fields["reference"] = forms.CharField(
            label=_("Its vouchers or bills"),
            initial=contract.paid_before_reference,
            max_length=500,
            required=False,
        )
        self.rows: list[OpeningRow] = []

    @property
    def is_adding(self) -> bool:
        """The page is to come back with more rows, and nothing saved."""
        return "add" in self.data

    def _count(self, filled: int) -> int:
        typed = self.data.get("count", "")
        count = int(typed) if typed.isdecimal() and len(typed) < 5 else filled + SPARE_ROWS
        count = min(count + (10 if self.is_adding else 0), self.most)
        if self.is_adding:
            self.retype(count=str(count))
        return count

    def _add_row(self, number: int, row: OpeningRow | None) -> None:
        for column, heading in self.columns.items():
            cell: forms.Field
            if column in DATES:
                cell = DayField(initial=row and getattr(row, column))
            elif column == "work_class":
                choices = [("", ""), *self.classes.items()]
                cell = forms.TypedChoiceField(choices=choices, coerce=int, initial=row and row.work_class)
            elif column == "base_month":
                cell = MonthField(initial=row and row.base_month)
                cell.widget.attrs["placeholder"] = "MM-YYYY"
            elif column in ("value", "advance"):
                cell = NumberField(
                    max_digits=14, decimal_places=2, initial=(row and getattr(row, column)) or None
                )
            else:
                cell = NumberField(
                    max_digits=15, decimal_places=6, initial=row and row.quantities.get(int(column))
                )
            cell.required = False
            cell.label = cell.widget.attrs["aria-label"] = _("Row %(row)s, %(column)s") % {
                "row": number + 1,
                "column": heading,
            }
            self.fields[f"r{number}-{column}"] = cell

    def grid(self) -> list[list[forms.BoundField]]:
        return [[self[f"r{number}-{column}"] for column in self.columns] for number in range(self.row_count)]

    def clean(self) -> None:
        if self.errors:
            return
        for number in range(self.row_count):
            cells = {column: self.cleaned_data[f"r{number}-{column}"] for column in self.columns}
            quantities = {c.pk: cells[str(c.pk)] for c in self.materials if cells[str(c.pk)]}
            if not (cells["value"] or quantities or cells.get("advance")):
                if cells.get("paid"):
                    self.add_error(f"r{number}-value", _("Enter the value that was paid on that day."))
                continue
            for column, fault in self._date_faults(cells).items():
                self.add_error(f"r{number}-{column}", fault)
            value, sort = cells["value"] or ZERO, (cells.get("work_class") or None, cells.get("base_month"))
            if value and "work_class" in cells and not sort[0]:
                self.add_error(f"r{number}-work_class", _("Choose the class of this work."))
            dates, advance = (cells.get("paid"), cells.get("first_day")), cells.get("advance") or ZERO
            self.rows.append(OpeningRow(cells["day"], value, quantities, *dates, advance, *sort))
        day = self.cleaned_data["paid_through"]
        if self.cleaned_data["paid_before"] and not day:
            self.add_error("paid_through", _("Enter the day up to which that adjustment was worked out."))
        elif day and (fault := day_fault(self.contract, day)):
            self.add_error("paid_through", fault)
        if self.taken_out and self.rows and not self.cleaned_data["materials_out"]:
            self.add_error("materials_out", _("Choose one."))

    def _date_faults(self, cells: dict[str, date]) -> dict[str, str]:
        faults: dict[str, str] = {}
        earliest = self.contract.start
        for column in (name for name in DATES if name in cells):
            if not (day := cells[column]):
                if column != "paid":
                    faults[column] = _("Enter the date.")
                elif cells["value"]:
                    faults[column] = _("Enter the date. Work that is still unpaid goes in as an RA bill.")
            elif day < earliest:
                faults[column] = _("This cannot be before %s.") % show_day(earliest)
            elif day > timezone.localdate():
                faults[column] = _("This cannot be after today.")
            else:
                earliest = day
        return faults

    @property
    def paid_before(self) -> Decimal:
        amount = self.cleaned_data["paid_before"] or ZERO
        return -amount if self.cleaned_data["direction"] == "recovered" else amount

"""The items' quantities at the opening position: typed, or read from the last old RA bill."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.utils.translation import gettext as _

from common.money import round_half_up
from contracts.forms.ra_bills import money_field, quantity_field
from contracts.forms.row_matches import RowMatches
from contracts.forms.set_up import SetUpForm
from contracts.forms.sheet_questions import as_decided, ask_about
from contracts.item_sheets import SheetReading
from contracts.models import BoqItem, Contract
from contracts.models.amendments import Section
from contracts.selectors.opening import opening_items
from contracts.services.set_up import Stood
from contracts.works.drafts import Draft

ITEMS_A_PAGE = 200


class OpeningItemsForm(SetUpForm):
    section = Section.OPENING

    def __init__(self, data: Any, contract: Contract, page: str | None) -> None:
        self.page = Paginator(contract.items.all(), ITEMS_A_PAGE).get_page(page)
        super().__init__(data, contract)

    def add_fields(self) -> None:
        stored = {one.item_id: one for one in opening_items(self.contract)}
        for item in self.page:
            cells = {"quantity": quantity_field(_("Quantity")), "amount": money_field(_("Amount"))}
            for name, field in cells.items():
                field.label = field.widget.attrs["aria-label"] = f"{field.label}, {str(item)[:40]}"
                field.initial = getattr(stored.get(item.pk), name, None)
                self.fields[f"{name}_{item.pk}"] = field

    def grid(self) -> list[tuple[BoqItem, list[forms.BoundField]]]:
        return [(item, [self[f"quantity_{item.pk}"], self[f"amount_{item.pk}"]]) for item in self.page]

    def clean(self) -> None:
        self.items: dict[int, Stood | None] = {}
        for item in [] if self.errors else self.page:
            quantity, amount = (self.cleaned_data[f"{name}_{item.pk}"] for name in ("quantity", "amount"))
            if amount and not quantity:
                self.add_error(f"quantity_{item.pk}", _("Enter the quantity that this amount was paid on."))
            elif quantity and quantity < 0 <= item.quantity:
                self.add_error(f"quantity_{item.pk}", _("A quantity up to date cannot be below nil."))
            self.items[item.pk] = (quantity, amount) if quantity else None


class OpeningImportForm(SetUpForm):
    section = Section.OPENING

    def __init__(self, data: Any, contract: Contract, reading: SheetReading) -> None:
        self.reading = reading
        super().__init__(data, contract)

    def add_fields(self) -> None:
        self.fields.update(ask_about(self.reading, ""))
        self.fields.pop("total", None)  # The rows give the value. Only the items' positions are taken.
        if self.reading.basis != "up_to_date":
            self.fields["up_to_date"] = forms.BooleanField(
                label=_("These quantities are up to date, from the start of the work"),
                error_messages={"required": _("The opening position needs quantities up to date.")},
            )
        self.matches = RowMatches(self.contract, self.reading.items)
        self.fields.update(self.matches.fields)

    def positions(self, draft: Draft) -> dict[int, Stood]:
        """By item's id. Those that the BOQ lacks are put in the draft, with ids below nil."""
        rows = as_decided(self.reading, self.cleaned_data)
        quantities: dict[int, Decimal] = defaultdict(Decimal)
        amounts: dict[int, Decimal] = defaultdict(Decimal)
        for row, pk in zip(rows, self.matches.place(rows, self.cleaned_data, draft), strict=True):
            quantities[pk] += row.stored_quantity
            amounts[pk] += round_half_up(row.amount)
        # The amount is kept even where it is quantity × rate: that rate may prove to be a part rate.
        return {pk: (quantity, amounts[pk]) for pk, quantity in quantities.items() if quantity}

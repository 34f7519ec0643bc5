"""Asking which BOQ item a row of an imported bill is, where that is not plain."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from common.money import rupees
from contracts.forms.sheet_questions import question
from contracts.item_sheets import SheetItem
from contracts.models import BoqItem, Contract
from contracts.resources import items_from
from contracts.works.drafts import Draft, NewItem
from contracts.works.matching import identity, likeness, match

MOST_QUESTIONS, MOST_CHOICES = 50, 40


class RowMatches:
    def __init__(self, contract: Contract, rows: Sequence[SheetItem]) -> None:
        self.boq = list(contract.items.all())
        self.found = match(rows, self.boq)
        self.fields: dict[str, forms.Field] = {}
        unmatched = [n for n, item in enumerate(self.found) if item is None]
        new = [(kind.value, _("A new item: %s") % kind.label.lower()) for kind in BoqItem.Kind]
        if self.boq and len(unmatched) > MOST_QUESTIONS:
            label = _("%s rows are not in the BOQ. What is each of them?") % len(unmatched)
            self.fields["rows"] = question(
                label, new, _("If they should be there, use the pre-filled sheet.")
            )
        elif self.boq:
            self.fields = {f"row_{n}": self._ask(rows[n], new) for n in unmatched}

    def _ask(self, row: SheetItem, new: list[tuple[str, str]]) -> forms.ChoiceField:
        likely = sorted(self.boq, key=lambda item: -likeness(row, item) - (item.rate == row.unit_rate))
        stored = [(str(item.pk), f"{item} ({rupees(item.rate)})") for item in likely[:MOST_CHOICES]]
        name = f"{row.number} {Truncator(row.description).chars(90)}".strip()
        return forms.ChoiceField(
            label=_("Which item is “%s”?") % name,
            help_text=f"{row.place}, {rupees(row.stored_rate)}",
            choices=[("", _("Choose")), *new, *stored],
        )

    def place(self, rows: Sequence[SheetItem], answers: dict[str, Any], draft: Draft) -> list[int]:
        """Each row's item id. Items that the BOQ lacks are put in the draft."""
        ids, new, dated = [], list[SheetItem](), dict[object, int]()
        for n, (row, item) in enumerate(zip(rows, self.found, strict=True)):
            answer = answers.get(f"row_{n}") or answers.get("rows", "")
            if item or answer.isdigit():
                ids.append(item.pk if item else int(answer))
            elif row.measured_on and identity(row) in dated:  # The same item, on another date.
                ids.append(dated[identity(row)])
            else:
                new.append(replace(_as_agreed(row), kind=answer or row.kind))
                ids.append(dated.setdefault(identity(row), -len(new)) if row.measured_on else -len(new))
        draft.new_items = [NewItem.model_validate(item, from_attributes=True) for item in items_from(new)]
        draft.last_item_id = max((item.pk for item in self.boq), default=0)
        return ids


def _as_agreed(row: SheetItem) -> SheetItem:
    """With the agreement's quantity and rate, where the bill shows them."""
    if row.agreed_quantity is None and row.agreed_rate is None:
        return row
    agreed = replace(row, quantity=row.agreed_quantity or row.quantity, rate=row.agreed_rate or row.rate)
    return replace(agreed, amount=agreed.product)

"""What a clerk decides about a sheet that disagrees with itself."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any
from zlib import crc32

from django import forms
from django.utils.translation import gettext as _

from common.money import round_half_up, rupees
from contracts.clauses.vocabulary import MOST_CLASSES
from contracts.item_sheets import SheetItem, SheetReading
from contracts.models import BoqItem
from contracts.resources import items_from


def question(label: str, choices: Sequence[tuple[str, str]], help_text: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label,
        choices=choices,
        widget=forms.RadioSelect,
        help_text=help_text,
        error_messages={"required": _("Choose one.")},
    )


def ask_about(reading: SheetReading, gap_as: str) -> dict[str, forms.Field]:
    """`gap_as` names what a difference in the total can be added as."""
    fields: dict[str, forms.Field] = {}
    if any(item.disagrees for item in reading.items):
        choices = [("product", _("Quantity × rate")), ("sheet", _("The sheet's amount"))]
        fields["amounts"] = question(_("Where an amount is not quantity × rate, which is right?"), choices)
    if reading.stated_total is not None:
        figures = {"total": rupees(reading.stated_total), "gap": rupees(reading.stated_total - reading.total)}
        choices = [
            ("lines", _("The lines: %s") % rupees(reading.total)),
            (
                "sheet",
                _("The sheet's total: %(total)s. Add %(gap)s as %(what)s") % {**figures, "what": gap_as},
            ),
        ]
        fields["total"] = question(_("The total and the lines differ. Which is right?"), choices)
    if reading.left_out:
        fields["left_out"] = forms.BooleanField(
            label=_("Go on without the rows that are left out"),
            error_messages={"required": _("Tick this, or correct the sheet and upload it again.")},
        )
    return fields


def as_decided(reading: SheetReading, answers: dict[str, Any]) -> list[SheetItem]:
    if answers.get("amounts") == "sheet":
        return reading.items
    return [replace(item, amount=item.product) if item.disagrees else item for item in reading.items]


class BoqImportForm(forms.Form):
    def __init__(
        self, data: Any, reading: SheetReading, has_items: bool, classes: Mapping[int, str] | None = None
    ) -> None:
        """`classes` has the names of the contract's, by id."""
        super().__init__(data)
        self.reading = reading
        self._classes = {_spelling(name): pk for pk, name in (classes or {}).items()}
        named = {_spelling(item.work_class): item.work_class for item in reading.items if item.work_class}
        self._unknown = [key for key in named if key not in self._classes and classes][:MOST_CLASSES]
        for key in self._unknown:
            self.fields[_box_for(key)] = forms.TypedChoiceField(
                label=_("The sheet's class “%s” is not one of the contract's. Which is it?")
                % named[key][:60],
                choices=[
                    ("", _("Choose")),
                    *(classes or {}).items(),
                    (0, _("None: I will give these items theirs later")),
                ],
                coerce=int,
            )
        self.fields.update(ask_about(reading, _("an item of its own")))
        if has_items and not any(item.kind for item in reading.items):
            kinds = [(kind.value, str(kind.label)) for kind in BoqItem.Kind]
            self.fields["kind"] = question(_("What are the new items?"), kinds)
            self.fields["kind"].initial = BoqItem.Kind.ORIGINAL
            self.fields["sanction"] = forms.CharField(
                label=_("Sanction's number and date"), max_length=200, required=False
            )

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("kind") == BoqItem.Kind.VARIATION and not self.cleaned_data.get("sanction"):
            self.add_error("sanction", _("Give the order that sanctioned the variation."))
        return self.cleaned_data

    def items(self) -> list[BoqItem]:
        answers = self.cleaned_data
        items = items_from(as_decided(self.reading, answers))
        classes = self._classes | {key: answers[_box_for(key)] for key in self._unknown}
        for item, row in zip(items, self.reading.items, strict=True):
            item.work_class_id = classes.get(_spelling(row.work_class)) or None
        if answers.get("total") == "sheet" and self.reading.stated_total is not None:
            gap = round_half_up(self.reading.stated_total - sum(item.amount for item in items))
            description = _("Difference between the sheet's total and its lines")
            items.append(BoqItem(description=description, quantity=Decimal(1), rate=gap, amount=gap))
        for item in items:
            item.sanction = item.sanction or answers.get("sanction", "")
            if item.kind == BoqItem.Kind.ORIGINAL:
                item.kind = answers.get("kind", item.kind)
        return items


def _spelling(name: str) -> str:
    """“9b  Bars” and “9-B bars” are one class."""
    return "".join(letter for letter in name.casefold() if not (letter.isspace() or letter in "-–_()"))


def _box_for(spelling: str) -> str:
    return f"class_{crc32(spelling.encode()):x}"

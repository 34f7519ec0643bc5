"""A contract's classes of work on one page: a card for each, and the order's table to add from."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext as _

from common.forms import NumberField
from common.money import ZERO, plain
from contracts.clauses.describing import class_title
from contracts.forms.set_up import SetUpForm, authority_field
from contracts.models.amendments import Section
from contracts.selectors.classes import ClassOfWork, classes_of, from_the_table, share_columns
from contracts.selectors.components import components_of


@dataclass
class Card:
    key: str
    work_class: ClassOfWork
    hint: str = ""


class ClassesForm(SetUpForm):
    section = Section.COMPONENTS

    def add_fields(self) -> None:
        clause, stored = self.contract.rules, classes_of(self.contract)
        self.columns = share_columns(clause, components_of(self.contract))
        names = {one.name.casefold() for one in stored}
        self.table = [
            (
                row,
                {
                    sort: one
                    for sort, one in from_the_table(row, self.columns).items()
                    if one.name.casefold() not in names
                },
            )
            for row in clause.classes
        ]
        self.cards = [Card(f"c{one.pk}", one) for one in stored]
        if clause.class_shares != "table":  # Examples, whose shares must be seen before they are taken.
            examples = [(row, one) for row, sorts in self.table for one in sorts.values()]
            self.cards += [Card(f"e{n}", one, row.name) for n, (row, one) in enumerate(examples)]
            self.table = []
        self.cards.append(Card("own", ClassOfWork("")))
        for card in self.cards:
            self._add_card(card)
        offered = [(one.name, one.name) for _row, sorts in self.table for one in sorts.values()]
        self.fields["added"] = forms.MultipleChoiceField(choices=offered, required=False)
        self.fields["authority"] = authority_field(self.contract)
        self.classes: list[ClassOfWork] = []

    def _add_card(self, card: Card) -> None:
        one = card.work_class
        title = one.name or _("Another class")
        self.fields[f"{card.key}-use"] = forms.BooleanField(label=title, initial=bool(one.pk), required=False)
        boxes: dict[str, forms.Field] = {
            "name": forms.CharField(label=_("Name"), max_length=200, initial=one.name)
        }
        for n, name in enumerate(self.columns):
            boxes[str(n)] = box = NumberField(
                label=f"{name} (%)",
                min_value=ZERO,
                max_value=Decimal(100),
                decimal_places=6,
                initial=one.shares.get(name),
            )
            box.widget.attrs["data-share"] = ""
        for part, field in boxes.items():
            field.required = False
            field.label = format_html('<span class="card-of">{}: </span>{}', title, field.label)
            self.fields[f"{card.key}-{part}"] = field

    def shown_cards(self) -> list[dict[str, Any]]:
        parts = ["name", *range(len(self.columns))]
        return [
            {
                "use": self[f"{card.key}-use"],
                "hint": card.hint,
                "boxes": [self[f"{card.key}-{p}"] for p in parts],
            }
            for card in self.cards
        ]

    def shown_table(self) -> list[dict[str, Any]]:
        ticked, kind = set(self["added"].value() or []), self.contract.rules.kind
        return [
            {
                "title": class_title(row),
                "shares": "; ".join(f"{kind(key).name} {plain(share)}" for key, share in row.shares.items()),
                "choices": [(one.name, sort, one.name in ticked) for sort, one in sorts.items()],
            }
            for row, sorts in self.table
            if sorts
        ]

    def clean(self) -> None:
        if self.errors:
            return
        added = [
            one
            for _row, sorts in self.table
            for one in sorts.values()
            if one.name in self.cleaned_data["added"]
        ]
        names = {one.name.casefold() for one in added}
        for card in (card for card in self.cards if self.cleaned_data[f"{card.key}-use"]):
            typed = {name: self.cleaned_data[f"{card.key}-{n}"] for n, name in enumerate(self.columns)}
            shares = {name: share for name, share in typed.items() if share}
            one = replace(
                card.work_class, name=" ".join(self.cleaned_data[f"{card.key}-name"].split()), shares=shares
            )
            if not one.name or one.name.casefold() in names:
                self.add_error(f"{card.key}-name", _("Give it a different name."))
            elif fault := self._total_fault(one):
                self.add_error(f"{card.key}-name", fault)
            names.add(one.name.casefold())
            self.classes.append(one)
        self.classes += added

    def _total_fault(self, one: ClassOfWork) -> str:
        expected = self.contract.rules.shares_total
        if one.total > 100:
            return _("Its shares total %s%%. They cannot be over 100%%.") % plain(one.total)
        if expected is None or one.total == expected or self.cleaned_data["authority"]:
            return ""
        return _(
            "Its shares total %(total)s%%, where the clause expects %(expected)s%%. "
            "Correct them, or give the authority below."
        ) % {"total": plain(one.total), "expected": plain(expected)}

"""All of a contract's components on one page: a card each, and a blank one for each kind that is not used."""

from dataclasses import dataclass, field
from decimal import Decimal

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from common.forms import NumberField
from common.money import ZERO, plain
from contracts.clauses.vocabulary import Kind
from contracts.forms.places import question_for, series_named
from contracts.forms.set_up import SetUpForm, authority_field
from contracts.models import Component
from contracts.models.amendments import Section
from contracts.selectors.classes import of_its_sort
from contracts.selectors.components import components_of
from contracts.selectors.fitting_series import default_series, offered_series, priced_by_the_tonne
from indices.catalogue import offered_as
from indices.models import Series, Source

MAX_CARDS = 80
LABOUR_SOURCES = (Source.WAGE, Source.CPI_IW)
SMALLEST = Decimal("0.000001")


@dataclass
class Card:
    key: str
    component: Component
    offered: dict[str, Series]
    main: list[str] = field(default_factory=list)
    more: list[str] = field(default_factory=list)  # Folded away, unless needed.

    @property
    def kind(self) -> Kind:
        return self.component.rules

    def name_of(self, part: str) -> str:
        return f"{self.key}-{part}"


class ComponentsForm(SetUpForm):
    section = Section.COMPONENTS

    def add_fields(self) -> None:
        contract, clause = self.contract, self.contract.rules
        self.row = clause.category(contract.category)
        stored, offered = components_of(contract), offered_series(contract)
        keys = [kind.key for kind in clause.kinds]
        added = [key for key in self.data.get("added", "").split() if key in keys]
        if self.is_adding and self.data.get("kind") in keys:
            added.append(self.data["kind"])
        unused = [key for key in keys if key not in {component.kind for component in stored}]
        if contract.by_class:  # A share's component comes with its first class.
            unused = [key for key in unused if clause.kind(key).by_quantity]
        added = added[: max(0, MAX_CARDS - len(stored) - len(unused))]
        to_add = [(f"new-{key}", key) for key in unused] + [(f"added{n}", key) for n, key in enumerate(added)]
        self.cards = [Card(f"c{component.pk}", component, {}) for component in stored]
        self.cards += [Card(key, self._blank(clause.kind(kind), offered[kind]), {}) for key, kind in to_add]
        newest = self.cards[-1] if self.is_adding and added else None
        self.cards.sort(key=lambda card: keys.index(card.kind.key))
        for card in self.cards:
            choices = [
                *of_its_sort(card.component, offered[card.kind.key]),
                *filter(None, [card.component.series]),
            ]
            card.offered = {str(series.pk): series for series in choices}
            self._add_card(card)
        if newest:
            begun = {name: str(self.fields[name].initial or "") for name in newest.main}
            self.retype(added=" ".join(added), **begun, **{newest.name_of("use"): "on"})
        self.fields["added"] = forms.CharField(widget=forms.HiddenInput, required=False)
        self.fields["authority"] = authority_field(contract)
        self.components: list[Component] = []

    @property
    def is_adding(self) -> bool:
        """The page is to come back with one more card, and nothing saved."""
        return "add" in self.data

    def _blank(self, kind: Kind, offered: list[Series]) -> Component:
        series = default_series(self.contract, kind, offered)
        return Component(
            contract=self.contract,
            kind=kind.key,
            name=kind.name,
            series=series,
            share=None if self.contract.by_class else kind.share,
        )

    def _add_card(self, card: Card) -> None:
        component, kind = card.component, card.kind

        def add(group: list[str], part: str, label: str, control: forms.Field) -> None:
            control.required = False
            control.label = format_html('<span class="card-of">{}: </span>{}', component.name, label)
            control.initial = component.series_id if part == "series" else getattr(component, part, None)
            self.fields[card.name_of(part)] = control
            group.append(card.name_of(part))

        self.fields[card.name_of("use")] = forms.BooleanField(
            label=component.name, initial=bool(component.pk), required=False
        )
        several = sum(other.kind == kind for other in self.cards) > 1
        usual = card.main if kind.by_quantity or several else card.more
        add(usual, "name", _("Name on the bill"), forms.CharField(max_length=200))
        choices = [(pk, offered_as(series)) for pk, series in card.offered.items()]
        add(
            card.main, "series", _("Series"), forms.ChoiceField(choices=[("", _("Not chosen yet")), *choices])
        )
        for part in (part for part in kind.needs if part != "share" or not self.contract.by_class):
            add(card.main, part, _label(kind, part), _percent() if part == "share" else _positive())
        if "kg_per_m" in kind.needs:
            standard = forms.CharField(max_length=200, help_text=_("For DI pipe, IS 8329-1994."))
            add(card.main, "weight_source", _("Source of the weight"), standard)
        if kind.by_quantity and self.row:
            add(card.main, "break_up", _("Its part of the %s%%") % plain(self.row.rest), _percent())
        if question := question_for(kind):
            place = forms.CharField(max_length=60, help_text=_("Only if it is not in the list."))
            add(card.more, "place", question.place, place)
            if question.variants:
                add(
                    card.more,
                    "variant",
                    question.variant,
                    forms.ChoiceField(choices={"": ""} | question.variants),
                )
        if kind.source not in LABOUR_SOURCES or component.issued_by_department:
            add(usual, "issued_by_department", _("Issued by the department"), forms.BooleanField())

    def shown_cards(self) -> list[dict[str, object]]:
        shown = []
        for card in self.cards:
            more = [self[name] for name in card.more]
            said = any(one.errors or one.value() for one in more if one.name != card.name_of("name"))
            by_place = not card.kind.series and not card.component.series_id
            shown.append(
                {
                    "kind": card.kind,
                    "use": self[card.name_of("use")],
                    "main": [self[name] for name in card.main],
                    "more": more,
                    "open": said or by_place or self.has_error(card.name_of("name")),
                    "table_share": self.row.shares.get(card.kind.key) if self.row else card.kind.share,
                }
            )
        return shown

    @property
    def asks_for_break_up(self) -> bool:
        return any(card.name_of("break_up") in self.fields for card in self.cards)

    @property
    def expected_total(self) -> Decimal | None:
        return self.row.total if self.row else self.contract.rules.shares_total

    def clean(self) -> None:
        cards = [card for card in self.cards if self.cleaned_data.get(card.name_of("use"))]
        for card in cards:
            self._fill(card)
        if self.errors:
            return
        shares = [c.component.break_up if c.kind.by_quantity else c.component.share for c in cards]
        total = sum(filter(None, shares), ZERO)
        if total > 100 and any(card.component.break_up for card in cards):
            raise ValidationError(
                _(
                    "The shares and the break-up total %s%%, which is over 100%%. What is adjusted by "
                    "quantity must come out of the other materials' share, or it is paid for twice."
                )
                % plain(total)
            )
        cards = [card for card in cards if not self._has_no_part(card, total)]
        self._check(cards)
        self.components = [card.component for card in cards]

    def _fill(self, card: Card) -> None:
        component = card.component
        entered = {
            name.removeprefix(f"{card.key}-"): self.cleaned_data.get(name) for name in card.main + card.more
        }
        place, variant, series = entered.pop("place", ""), entered.pop("variant", ""), entered.pop("series")
        for part, value in entered.items():
            setattr(component, part, value)
        component.series = card.offered.get(series or "")
        if place and not variant and card.name_of("variant") in self.fields:
            self.add_error(card.name_of("variant"), _("Choose one."))
        elif place:
            try:
                component.series = series_named(self.contract, card.kind, place, variant or "")
            except ValidationError as refusal:
                self.add_error(card.name_of("place"), refusal)

    @staticmethod
    def _has_no_part(card: Card, total: Decimal) -> bool:
        """A share left blank when the rest make 100, or nil with no series, is as good as unticked."""
        component = card.component
        if (
            card.kind.by_quantity
            or component.contract.by_class
            or (component.pk and component.share_changes.all())
        ):
            return False
        if component.share is None:
            return total == 100 and card.kind.share is None
        return not component.share and not component.series

    def _check(self, cards: list[Card]) -> None:
        names: set[str] = set()
        shares_entered = all(card.kind.by_quantity or card.component.share is not None for card in cards)
        for card in cards:
            component = card.component
            if not component.name or component.name.casefold() in names:
                self.add_error(
                    card.name_of("name"), _("Give it a different name, such as its grade or size.")
                )
            names.add(component.name.casefold())
            if component.kg_per_m and not component.weight_source:
                self.add_error(card.name_of("weight_source"), _("Name the standard or chart for the weight."))
            if shares_entered and card.name_of("break_up") in self.fields and component.break_up is None:
                self.add_error(
                    card.name_of("break_up"), _("Enter its part, or untick it if the work has none.")
                )


def _label(kind: Kind, part: str) -> str:
    if part == "initial_rate" and kind.formula == "pipe":
        return _("Raw material in the estimate (₹ a tonne)")
    if part == "initial_rate":
        unit = _("₹ a tonne") if priced_by_the_tonne(kind) else _("in the series' unit")
        return _("Rate in the estimate (%s)") % unit
    if part == "base_price":
        return _("Price on the base date (₹ a %s)") % (kind.quantity_unit or _("unit"))
    return capfirst(next(str(one.verbose_name) for one in Component._meta.fields if one.name == part))


def _percent() -> NumberField:
    control = NumberField(min_value=ZERO, max_value=Decimal(100), decimal_places=6)
    control.widget.attrs["data-share"] = ""
    return control


def _positive() -> NumberField:
    too_small = {"min_value": _("Enter more than nil.")}
    return NumberField(min_value=SMALLEST, max_digits=15, decimal_places=6, error_messages=too_small)

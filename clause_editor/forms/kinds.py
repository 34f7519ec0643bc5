"""The parts of a clause that it has several of: the things adjusted, and the rows of its table of shares."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from clause_editor.drafts import fresh_key
from clause_editor.forms.base import PartForm, choices, citation, percent, reading, tick, whole
from clause_editor.forms.picks import add_pick, picked
from common.forms import NumberField
from contracts.clauses import phrases
from contracts.clauses.vocabulary import Category, ClassRow, Clause, Kind
from indices.catalogue import known_series
from indices.models import Source

SMALLEST = Decimal("0.000001")
AS_TYPED = (
    "name",
    "formula",
    "coefficient",
    "band_pays",
    "cap",
    "held",
    "source_is_fixed",
    "paragraph",
    "reading",
)


def _usual_series() -> list[tuple[str, Any]]:
    """A publisher alone, or one of its series in the catalogue."""
    found: list[tuple[str, Any]] = [("", _("Any"))]
    for source, publisher in Source.choices:
        found.append((source, publisher))
        keys = [key for key in known_series() if key.startswith(f"{source}:")]
        found += [(key, f"{publisher}: {key.partition(':')[2].replace('_', ' ')}") for key in keys]
    return found


class KindForm(PartForm):
    title = _("What is adjusted")
    name = forms.CharField(label=_("Name"), help_text=_("Such as Labour or Cement."), max_length=200)
    formula = forms.ChoiceField(
        label=_("Formula"), choices=choices(phrases.FORMULAE), widget=forms.RadioSelect
    )
    coefficient = NumberField(
        label=_("Coefficient"),
        help_text=_("Multiplies the amount, such as 0.85. Enter 1 if there is none."),
        min_value=SMALLEST,
        max_value=10,
        decimal_places=6,
        initial=1,
    )
    share = percent(_("Share, P (%)"), _("Leave it empty if each contract has its own."))
    sorts = forms.CharField(
        label=_("Types that each have their own series"),
        help_text=_("For a clause with classes of work. With commas between, such as: bars, plates."),
        max_length=500,
        required=False,
    )
    quantity_unit = forms.ChoiceField(
        label=_("Quantity is in"),
        choices=[("", _("Any unit")), ("tonne", _("Tonnes")), ("metre", _("Metres"))],
        required=False,
    )
    taken_out_of_r = tick(_("Take its value out of R, at the price that the contract states"))
    usual_series = forms.ChoiceField(
        label=_("Usual series"), help_text=_("Suggested when a contract is set up."), required=False
    )
    band = percent(_("Band (%)"), _("A rise or fall of up to this much is ignored."))
    band_pays = forms.ChoiceField(
        label=_("Of a movement larger than the band, what counts is"),
        choices=[("beyond", _("Only the part beyond the band")), ("whole", _("The whole of it"))],
        initial="beyond",
    )
    cap = percent(_("Cap (%)"), _("A larger rise or fall is taken as this much."))
    threshold_months = whole(
        _("Threshold (months)"), 120, _("Work done in these first months is not adjusted.")
    )
    unless_contract_is_longer = tick(
        _("Adjust a contract longer than the threshold throughout, and a shorter one only on work in EOT")
    )
    period = forms.ChoiceField(
        label=_("Its own period"), choices=choices(phrases.PERIODS, _("The clause's")), required=False
    )
    late = forms.ChoiceField(
        label=_("Its own rule for delayed work"),
        choices=choices(phrases.LATE_RULES, _("The clause's")),
        required=False,
    )
    held = tick(_("Hold a rise until its period is cleared"))
    source_is_fixed = tick(_("Its series cannot be changed once a bill has used it"))
    paragraph = citation()
    reading = reading(
        _("Interpretation"), _("If the order can have two meanings, say which one is used. Bills print it.")
    )

    def __init__(self, data: Any, clause: Clause, kind: Kind | None, like: Kind | None = None) -> None:
        """A new kind may begin `like` another, without its name, share, series or wording."""
        super().__init__(data, clause)
        self.kind, shown = kind, kind or like
        add_pick(self, "base", _("Base figure"), shown.base if shown else None)
        least = shown.base_at_least if shown else None
        add_pick(
            self, "base_at_least", _("If the base is the higher of two, the other"), least, optional=True
        )
        add_pick(self, "current", _("Current figure"), shown.current if shown else None)
        limit = shown.extended_at_most if shown else None
        add_pick(self, "extended_at_most", _("Limit for work in EOT"), limit, optional=True)
        usual = dict(_usual_series())
        if kind and (series := kind.series or kind.source or ""):
            usual.setdefault(series, series)
            self.initial["usual_series"] = series
        self.fields["usual_series"].choices = usual.items()  # type: ignore[attr-defined]
        if shown:
            values = dict(shown) | {"band": shown.band or None} | dict(shown.threshold or {})
            values["sorts"] = ", ".join(shown.sorts)
            own = () if kind else ("name", "share", "sorts", "paragraph", "reading")
            self.start_from(values | {"threshold_months": values.get("months")} | dict.fromkeys(own))

    def groups(self) -> list[tuple[Any, list[forms.BoundField]]]:
        beginnings = {
            _("Formula"): (
                "name",
                "formula",
                "coefficient",
                "share",
                "sorts",
                "quantity_unit",
                "taken_out_of_r",
            ),
            _("Figures"): ("base_", "current_", "usual_series", "source_is_fixed"),
            _("Band, cap and threshold"): ("band", "cap", "threshold_", "unless_"),
            _("Period and delay"): ("period", "extended_", "late", "held"),
            _("Wording on bills"): ("paragraph", "reading"),
        }
        return [
            (heading, [field for start in starts for field in self if field.name.startswith(start)])
            for heading, starts in beginnings.items()
        ]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if any(other.name.casefold() == name.casefold() for other in self.clause.kinds if other != self.kind):
            raise ValidationError(_("The clause already adjusts something of this name."))
        return name

    def changes(self) -> dict[str, Any]:
        data, kinds = self.cleaned_data, self.clause.kinds
        key = self.kind.key if self.kind else fresh_key(data["name"], {kind.key for kind in kinds}, "kind")
        kind = self.given(*AS_TYPED) | {"key": key, "band": data["band"] or 0} | self._series()
        kind |= {name: data[name] or None for name in ("period", "late")}
        kind |= {
            name: picked(self, name) for name in ("base", "base_at_least", "current", "extended_at_most")
        }
        if data["formula"] == "share":
            kind["share"] = data["share"]
            kind["sorts"] = list(dict.fromkeys(filter(None, map(str.strip, data["sorts"].split(",")))))
        else:
            kind |= {"quantity_unit": data["quantity_unit"] or None, "taken_out_of_r": data["taken_out_of_r"]}
        if months := data["threshold_months"]:
            kind["threshold"] = {"months": months} | self.given("unless_contract_is_longer")
        elif data["unless_contract_is_longer"]:
            self.add_error("threshold_months", _("Enter the months, or clear the tick below."))
        if kind["cap"] is not None and kind["cap"] <= kind["band"]:
            self.add_error("cap", _("The cap must be more than the band."))
        return {"kinds": [kind if old == self.kind else old for old in kinds] + [kind] * (not self.kind)}

    def _series(self) -> dict[str, Any]:
        usual = self.cleaned_data["usual_series"]
        if self.kind and usual == self.initial.get("usual_series"):
            return {"source": self.kind.source, "series": self.kind.series}
        source, named, _rest = usual.partition(":")
        return {"source": source or None, "series": usual if named else ""}


class CategoryForm(PartForm):
    title = _("A row of the table of shares")
    name = forms.CharField(label=_("Category of work"), max_length=200)

    def __init__(self, data: Any, clause: Clause, category: Category | None) -> None:
        super().__init__(data, clause)
        self.category = category
        self.shared = [kind for kind in clause.kinds if not kind.by_quantity]
        for kind in self.shared:
            self.fields[f"share_{kind.key}"] = percent(_("%s (%%)") % kind.name)
        self.fields["rest"] = percent(_("The rest (%)"), _("Each contract breaks this up."), required=True)
        self.fields["rest_kinds"] = forms.MultipleChoiceField(
            label=_("The rest may go only to"),
            help_text=_("Tick none to allow any."),
            choices=[(kind.key, kind.name) for kind in self.shared],
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        if category:
            self.start_from(
                dict(category) | {f"share_{key}": share for key, share in category.shares.items()}
            )

    def changes(self) -> dict[str, Any]:
        rows, old = self.clause.categories, self.category
        shares = {kind.key: self.cleaned_data[f"share_{kind.key}"] for kind in self.shared}
        row = self.given("name", "rest", "rest_kinds")
        row["key"] = old.key if old else fresh_key(row["name"], {one.key for one in rows}, "category")
        row["shares"] = {key: share for key, share in shares.items() if share is not None}
        if sum(row["shares"].values(), row["rest"]) > 100:
            self.add_error("rest", _("The row totals more than 100%."))
        return {"categories": [row if one == old else one for one in rows] + [row] * (not old)}


class ClassRowForm(PartForm):
    title = _("A row of the table of classes")
    key = forms.CharField(label=_("Its number or short name"), help_text=_("Such as 9A."), max_length=100)
    name = forms.CharField(label=_("What work it covers"), max_length=200)

    def __init__(self, data: Any, clause: Clause, row: ClassRow | None) -> None:
        super().__init__(data, clause)
        self.row = row
        self.shared = [kind for kind in clause.kinds if not kind.by_quantity]
        for kind in self.shared:
            self.fields[f"share_{kind.key}"] = percent(_("%s (%%)") % kind.name)
        if row:
            self.start_from(dict(row) | {f"share_{key}": share for key, share in row.shares.items()})

    def changes(self) -> dict[str, Any]:
        shares = {kind.key: self.cleaned_data[f"share_{kind.key}"] for kind in self.shared}
        row = self.given("key", "name") | {"shares": {key: share for key, share in shares.items() if share}}
        if sum(row["shares"].values()) > 100:
            self.add_error(None, _("The row totals more than 100%."))
        rows = [row if one == self.row else one for one in self.clause.classes] + [row] * (not self.row)
        return {"classes": rows, "class_shares": self.clause.class_shares or "table"}

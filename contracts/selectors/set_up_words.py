"""A contract's set-up in words, for its front page and for an amendment's before and after."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from common.money import grouped, rupees
from common.periods import add_months, show_day, show_month
from contracts.models import Component, Contract
from contracts.models.amendments import Section
from contracts.selectors.classes import classes_of
from contracts.selectors.components import components_of
from contracts.selectors.interpretations import interpretations_of
from contracts.selectors.opening import opening_items, opening_rows
from contracts.selectors.set_up import COMPONENT_FIELDS, CONTRACT_FIELDS, DEDUCTIONS

Words = dict[str, tuple[str, str]]  # By a key that outlives a change of name: (what, its value).


def terms_in_words(contract: Contract) -> Words:
    words = dict(_fields(contract, CONTRACT_FIELDS[Section.TERMS]))
    if row := contract.rules.category(contract.category):
        words["category"] = (words["category"][0], row.name)
    if contract.rules.r.basis == "measured":
        unused = set(DEDUCTIONS) - ({"gst_percent"} if contract.rules.r.with_gst else set())
        words = {name: pair for name, pair in words.items() if name not in unused}
    if contract.base_month:
        words["base_month"] = (words["base_month"][0], show_month(contract.base_month))
    percent = contract.tender_percent
    tender = (_("Premium of %s%%") if percent > 0 else _("Discount of %s%%")) % grouped(abs(percent))
    words["tender_percent"] = (_("Tender premium or discount"), tender if percent else _("None"))
    return words


def limits_of(contract: Contract, components: list[Component]) -> list[str]:
    """Where a clause that applies still leaves some work out."""
    found = []
    for component in components:
        if not (threshold := component.rules.threshold):
            continue
        opens = add_months(contract.start, threshold.months)
        if not threshold.unless_contract_is_longer:
            said = _("%(name)s: only work done from %(day)s is adjusted.")
        elif contract.completion >= opens:
            said = _("%(name)s: adjusted throughout, since the original period is over %(months)s months.")
        else:
            said = _(
                "%(name)s: the original period is not over %(months)s months, "
                "so only work in EOT from %(day)s is adjusted."
            )
        found.append(said % {"name": component, "months": threshold.months, "day": show_day(opens)})
    return found


def set_up_in_words(contract: Contract) -> Words:
    words = terms_in_words(contract) | dict(_fields(contract, ("shares_authority", "settings_reason")))
    words |= {reading.key: (reading.label, reading.shown) for reading in interpretations_of(contract)}
    components = components_of(contract)
    for component in components:
        names = tuple(name.removesuffix("_id") for name in COMPONENT_FIELDS if name != "kind")
        for name, (label, value) in _fields(component, names):
            if name != "issued_by_department" or component.issued_by_department:
                words[f"{component.pk} {name}"] = (f"{component}: {label.lower()}", value)
        for change in component.share_changes.all():
            words[f"{component.pk} {change.first_day}"] = (str(change), f"{grouped(change.share)}%")
    classes = {one.pk: one for one in classes_of(contract)}
    words |= {
        f"class {pk}": (_("Class %s") % one.name, f"{one.name}: {one.in_words}")
        for pk, one in classes.items()
    }
    materials = {component.pk: component.name for component in components}
    for row in opening_rows(contract):
        parts = [rupees(row.value), *(f"{materials[pk]} {grouped(q)}" for pk, q in row.quantities.items())]
        parts += [_("class %s") % classes[row.work_class].name] if row.work_class else []
        parts += [_("extra items, base month %s") % show_month(row.base_month)] if row.base_month else []
        parts += [_("secured advance %s") % rupees(row.advance)] if row.advance else []
        parts += [_("from %s") % show_day(row.first_day)] if row.first_day else []
        parts += [_("paid on %s") % show_day(row.paid)] if row.paid else []
        key = f"opening {row.day}"
        said = [*words.get(key, ())[1:], ", ".join(parts)]
        words[key] = (_("Opening position, %s") % show_day(row.day), "; ".join(said))
    for one in opening_items(contract):
        stood = [
            f"{grouped(one.quantity)} {one.item.unit}",
            *([] if one.amount is None else [rupees(one.amount)]),
        ]
        words[f"opening item {one.item_id}"] = (_("Opening position, item %s") % one.item, ", ".join(stood))
    return words | dict(_fields(contract, CONTRACT_FIELDS[Section.OPENING]))


def differences(before: Words, after: Words) -> list[list[str]]:
    """[what, before, after]"""
    rows = [
        [label, before.get(key, ("", ""))[1], after.get(key, ("", ""))[1]]
        for key, (label, _value) in (before | after).items()
    ]
    return [row for row in rows if row[1] != row[2]]


def _fields(record: models.Model, names: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, str]]]:
    fields = {field.name: field for field in record._meta.fields}
    for name in names:
        if (value := getattr(record, name)) not in (None, ""):
            label = capfirst(str(fields[name].verbose_name))
            if label.endswith(" (₹)"):
                yield name, (label.removesuffix(" (₹)"), rupees(value))
            else:
                yield name, (label, _shown(value))


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, date):
        return show_day(value)
    return grouped(value) if isinstance(value, Decimal) else str(value)

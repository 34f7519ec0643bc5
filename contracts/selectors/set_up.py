"""A contract's set-up as plain values, which an amendment keeps and an edit is checked against."""

import hashlib
import json
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models

from common.money import plain
from contracts.clauses.vocabulary import DATE_NAMES
from contracts.models import Component, Contract
from contracts.models.amendments import Section
from contracts.selectors.classes import ClassOfWork, classes_of
from contracts.selectors.components import components_of
from contracts.selectors.opening import OpeningRow, opening_items, opening_rows

Values = dict[str, Any]

DEDUCTIONS = ("cpoh_percent", "gst_percent", "seigniorage_percent")
FOR_ACCOUNTS = ("contractor_address", "pan", "gstin", "head_of_account")  # Printed, and not priced.
CONTRACT_FIELDS: dict[str, tuple[str, ...]] = {
    Section.TERMS: (
        *("name", "contractor", "package_number", "agreement_number", "category", "has_clause"),
        *("value", "advertised_value", "tender_percent", *DEDUCTIONS, "provision"),
        *(*DATE_NAMES, "base_month", "start", "completion"),
        *FOR_ACCOUNTS,
    ),
    Section.COMPONENTS: ("shares_authority",),
    Section.SETTINGS: ("settings", "settings_reason"),
    Section.OPENING: ("paid_before", "paid_before_through", "paid_before_reference", "opening_materials_out"),
}
COMPONENT_FIELDS = (
    *("name", "kind", "series_id", "share", "break_up", "initial_rate", "base_price"),
    *("pipe_rate", "kg_per_m", "weight_source", "issued_by_department"),
)
# A contract's own fields go under their names. These begin the other keys; a component's id follows.
COMPONENT, SHARE_CHANGES, OPENING_ROWS = "component:", "share changes:", "opening rows"
CLASS = "class:"
OPENING_ITEM = "opening item:"  # An item's id follows.
LATER_KEYS = ("advance", "work_class", "base_month")  # Of an opening row. Older amendments have none.


def stored_values(contract: Contract, section: str) -> Values:
    values = {name: getattr(contract, name) for name in CONTRACT_FIELDS[section]}
    if section == Section.COMPONENTS:
        for component in components_of(contract):
            values[f"{COMPONENT}{component.pk}"] = component_values(component)
            changes = {change.first_day: change.share for change in component.share_changes.all()}
            values[f"{SHARE_CHANGES}{component.pk}"] = changes
        values |= {f"{CLASS}{one.pk}": class_values(one) for one in classes_of(contract)}
    if section == Section.OPENING:
        values[OPENING_ROWS] = [row_values(row) for row in opening_rows(contract)]
        values |= {
            f"{OPENING_ITEM}{one.item_id}": [one.quantity, one.amount] for one in opening_items(contract)
        }
    return dict(as_json(values))


def row_values(row: OpeningRow) -> Values:
    return {key: value for key, value in asdict(row).items() if value or key not in LATER_KEYS}


def class_values(work_class: ClassOfWork) -> Values:
    return {"name": work_class.name, "shares": work_class.shares}


def component_values(component: Component) -> Values:
    return {name: getattr(component, name) for name in COMPONENT_FIELDS}


def fingerprint(values: object) -> str:
    """A form carries that of the values it showed, so that a later edit by someone else is noticed."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:32]


def as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(as_json(key)): as_json(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [as_json(inner) for inner in value]
    if isinstance(value, Decimal):
        return plain(value)
    return value.isoformat() if isinstance(value, date) else value


def assign(record: models.Model, values: Values) -> None:
    """The reverse of `as_json`, for a record's own fields."""
    for field in record._meta.fields:
        if field.attname in values:
            setattr(record, field.attname, field.to_python(values[field.attname]))

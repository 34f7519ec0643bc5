"""The BOQ's import, through django-import-export. `item_sheets` has found the table by then."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import tablib
from import_export import fields, resources, widgets

from common.money import round_half_up
from common.sheets import SheetError
from common.sheets.errors import MAX_PROBLEMS
from contracts.item_sheets import SheetItem
from contracts.models import BoqItem

HEADERS = ("part", "number", "description", "unit", "quantity", "rate", "amount", "kind", "sanction")


class ExactWidget(widgets.Widget):
    """The library's own decimal widget takes NaN."""

    def __init__(self, places: int) -> None:
        super().__init__()
        self.places = places

    def clean(self, value: Any, row: Any = None, **kwargs: Any) -> Decimal:
        if not isinstance(value, Decimal) or not value.is_finite():
            raise ValueError(f"{value} is not a number")
        return round_half_up(value, self.places)


class BoqItemResource(resources.ModelResource):
    """Builds and validates the items. The service that stores them also locks and audits."""

    quantity = fields.Field("quantity", "quantity", ExactWidget(6))
    rate = fields.Field("rate", "rate", ExactWidget(6))
    amount = fields.Field("amount", "amount", ExactWidget(2))

    class Meta:
        model = BoqItem
        fields = HEADERS
        import_id_fields = ()
        force_init_instance = True
        skip_diff = True
        store_instance = True
        use_transactions = False

    def validate_instance(self, instance: BoqItem, *args: Any, **kwargs: Any) -> None:
        super().validate_instance(instance, *args, **kwargs)
        instance.clean_fields(exclude=["contract"])

    def do_instance_save(self, instance: BoqItem, is_create: bool) -> None:
        pass


def items_from(rows: Iterable[SheetItem]) -> list[BoqItem]:
    """Unsaved items, all or none."""
    rows = list(rows)
    result = BoqItemResource().import_data(tablib.Dataset(*map(_values, rows), headers=HEADERS))
    for row in result.error_rows:
        raise row.errors[0].error
    faults = [
        f"{rows[row.number - 1].place}, {name}: {' '.join(messages)}"
        for row in result.invalid_rows[:MAX_PROBLEMS]
        for name, messages in row.error_dict.items()
    ]
    if faults:
        raise SheetError(faults)
    return [row.instance for row in result.rows]


def _values(row: SheetItem) -> tuple[object, ...]:
    description = row.description or row.number
    figures = (row.quantity, row.unit_rate, row.amount)
    return (row.part[:200], row.number, description, row.unit, *figures, _kind(row), row.sanction)


def _kind(row: SheetItem) -> str:
    """From a column of kinds, or from a part headed "Extra items"."""
    words = row.kind.casefold()
    if "extra" in words or (not words and "extra item" in row.part.casefold()):
        return BoqItem.Kind.EXTRA
    return BoqItem.Kind.VARIATION if "variation" in words else BoqItem.Kind.ORIGINAL

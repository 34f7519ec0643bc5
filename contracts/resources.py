"""BOQ items and RA bills' lines, checked and saved through django-import-export."""

from collections.abc import Iterable

from common.resources import RecordResource
from contracts.item_sheets import SheetItem
from contracts.models import BillLine, BoqItem

HEADERS = ("part", "number", "description", "unit", "quantity", "rate", "amount", "kind", "sanction")


class BoqItemResource(RecordResource):
    class Meta:
        model = BoqItem
        fields = HEADERS


class BillLineResource(RecordResource):
    class Meta:
        model = BillLine
        fields = ("quantity", "rate", "amount", "measured_on", "executed_on", "mb_number", "mb_page")


def items_from(rows: Iterable[SheetItem]) -> list[BoqItem]:
    """Unsaved items, all or none."""
    rows = list(rows)
    return BoqItemResource().check([_item(row) for row in rows], lambda number: rows[number].place)


def _item(row: SheetItem) -> BoqItem:
    return BoqItem(
        part=row.part[:200],
        number=row.number,
        description=row.description or row.number or row.place,
        unit=row.unit,
        quantity=row.stored_quantity,
        rate=row.stored_rate,
        amount=row.stored_amount,
        kind=_kind(row),
        sanction=row.sanction,
    )


def _kind(row: SheetItem) -> str:
    """From a column of kinds, or from a part headed "Extra items"."""
    words = row.kind.casefold()
    if "extra" in words or (not words and "extra item" in row.part.casefold()):
        return BoqItem.Kind.EXTRA
    return BoqItem.Kind.VARIATION if "variation" in words else BoqItem.Kind.ORIGINAL

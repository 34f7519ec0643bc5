"""A bill's work and materials, as Measurement and MaterialUse rows."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from common.money import round_half_up
from contracts.models import MaterialUse, Measurement, RunningBill
from contracts.record.position import Piece, Source
from contracts.record.priced import Material


def measurement_values(piece: Piece, number: str, ids: Mapping[str, int]) -> dict[str, Any]:
    """`number` is that of the bill whose line it is, and `ids` has the other bills' ids."""
    source, line = piece.source, piece.line
    assert isinstance(source, Source)
    return {
        "item_id": int(piece.item.key) if piece.item else None,
        "kind": piece.kind,
        "counts_in_id": None if source.bill == number else ids.get(source.bill),
        "measured_on": source.measured_on,
        "executed_on": source.executed_on,
        "extra": (piece.item.kind if piece.item else source.kind) == "extra",
        "variation": (piece.item.kind if piece.item else source.kind) == "variation",
        "mb_number": line.mb_number,
        "mb_page": line.mb_page,
        "quantity": piece.quantity,
        "rate": _stored(piece.rate),
        "amount": piece.amount,
        "earlier_quantity": piece.earlier_quantity,
        "earlier_rate": _stored(piece.earlier_rate),
    }


def measurement_of(piece: Piece, bill: RunningBill, ids: Mapping[str, int]) -> Measurement:
    return Measurement(bill_id=bill.pk, **measurement_values(piece, bill.number, ids))


def _stored(rate: Decimal | None) -> Decimal | None:
    """A rate that follows from an amount may have no end."""
    return rate if rate is None or int(rate.as_tuple().exponent) >= -6 else round_half_up(rate, 6)


def material_use_of(bill: RunningBill, use: Material, component_id: int) -> MaterialUse:
    return MaterialUse(
        bill=bill,
        component_id=component_id,
        used_on=use.date,
        executed_on=use.executed,
        quantity=use.quantity,
        issued_by_department=use.issued_by_department,
    )

"""The abstract in three columns: up to date, previous, and this bill."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.documents.particulars import Particulars
from billing.documents.sheets import Sheet
from common.money import ZERO, round_half_up


class Row(NamedTuple):
    name: str
    up_to_date: Decimal
    previous: Decimal
    sheet: int | None = None  # Its number.
    held: Decimal = ZERO

    @property
    def this_bill(self) -> Decimal:
        return self.up_to_date - self.previous


class Abstract(NamedTuple):
    """Each column adds up: the components to the total, and the total and the steps to the net."""

    components: list[Row]
    total: Row
    steps: list[Row]
    net: Row


def abstract_of(particulars: Particulars, sheets: list[Sheet]) -> Abstract:
    before = dict(particulars.previous_parts or {})
    rows = [
        Row(sheet.name, sheet.total, before.pop(sheet.name, ZERO), number, sheet.held)
        for number, sheet in enumerate(sheets, 1)
    ]
    rows += [Row(_("%s (no longer in the bill)") % name, ZERO, was) for name, was in before.items() if was]
    now, previous = (sum(column, ZERO) for column in zip(*(row[1:3] for row in rows), strict=True))
    rounded = round_half_up(previous, 0)
    steps = [Row(_("Rounding to the rupee"), particulars.up_to_date - now, rounded - previous)]
    if unsplit := particulars.previous - rounded:
        if not particulars.earlier:
            name = _("Settled outside Samayojan, for all components")
        elif particulars.previous_parts is None:
            name = _("Previous bills, for all components")
        else:
            name = _("Correction of what was settled outside Samayojan")
        steps.append(Row(name, ZERO, unsplit))
    total = Row(_("Total"), now, previous, held=sum((row.held for row in rows), ZERO))
    return Abstract(rows, total, steps, Row(_("Net amount"), particulars.up_to_date, particulars.previous))

"""Whether an RA bill's materials are believable. Asked at entry, and again of the PA bill. No Django."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from common.money import ZERO, grouped, round_half_up, rupees
from contracts.clauses.vocabulary import Kind
from contracts.record.priced import RaBill

KG_A_TONNE, BAGS_A_TONNE = 1000, 20
FAR_PERCENT = 10  # From the coefficients. Wastage and a changed mix stay within this.


class Use(NamedTuple):
    """All that one RA bill used of a material."""

    name: str
    kind: Kind
    quantity: Decimal
    price: Decimal = ZERO  # At the base date; nil if not known.

    @property
    def worth(self) -> Decimal:
        return round_half_up(self.quantity * self.price)

    def shown(self, quantity: Decimal) -> str:
        unit = {"tonne": " tonnes", "metre": " metres"}.get(self.kind.quantity_unit or "", "")
        return grouped(round_half_up(quantity, 3)) + unit

    @property
    def other_units(self) -> dict[str, int]:
        """Those that it may have been typed in, with how many make a tonne."""
        if self.kind.formula == "pipe" or self.kind.quantity_unit == "metre":
            return {}
        in_bags = "cement" in f"{self.kind.key} {self.name}".casefold()
        return ({"bags": BAGS_A_TONNE} if in_bags else {}) | {"kg": KG_A_TONNE}

    def question(self, unit: str) -> str:
        tonnes = grouped(round_half_up(self.quantity / self.other_units[unit], 3))
        return f" Is it in {unit}? That would be {tonnes} tonnes."


def over_the_work(bill: RaBill, use_of: Callable[[str, Decimal], Use]) -> str:
    """A question if the materials are worth more than the work that they went into."""
    quantities: dict[str, Decimal] = defaultdict(Decimal)
    for material in bill.materials:
        quantities[material.component] += ZERO if material.issued_by_department else material.quantity
    work, uses = max(bill.measured, bill.gross_amount), [use_of(*pair) for pair in quantities.items()]
    uses = sorted((use for use in uses if use.worth > 0), key=lambda use: -use.worth)
    worth = sum((use.worth for use in uses), ZERO)
    if not uses or worth <= work:
        return ""
    text = f"Materials worth {rupees(worth)} at base prices are more than the whole bill, {rupees(work)}."
    for use in [use for use in uses if use.worth > work] or uses[:1]:
        text += f" {use.name} is {use.shown(use.quantity)}."
        # Only where this alone passes the work by far: else a bill of pipes or bars would be "in kg".
        fits = [unit for unit, count in use.other_units.items() if use.worth / count <= work]
        if fits and use.worth > (work / 2 if fits[0] == "bags" else work * 5):
            text += use.question(fits[0])
    return text


def far_from_coefficients(use: Use, derived: Decimal) -> str:
    """A question if a stated quantity is far from what the BOQ's coefficients give."""
    if not derived or abs(use.quantity - derived) * 100 <= abs(derived) * FAR_PERCENT:
        return ""
    text = (
        f"{use.name} is stated as {use.shown(use.quantity)}, "
        f"and the BOQ's coefficients give {use.shown(derived)}."
    )
    times = use.quantity / derived
    fits = [unit for unit, count in use.other_units.items() if count / 2 <= times <= count * 2]
    return text + (use.question(fits[0]) if fits else "")

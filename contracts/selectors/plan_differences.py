"""Where a draft plan and the BOQ disagree. A plan is agreed only when there is nothing to list."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.money import ZERO, grouped, rupees
from common.periods import show_month
from contracts.models import Activity, BoqItem, Contract
from contracts.selectors.plans import Planned, plannable_items, plannable_period, summed


class Difference(NamedTuple):
    text: str
    activity: Activity | None = None  # Where to put it right.


def differences(contract: Contract, activities: Sequence[Planned]) -> list[Difference]:
    items = {item.pk: item for item in plannable_items(contract)}
    if not items:
        return [Difference(_("The contract has no BOQ yet."))]
    if not activities:
        return [Difference(_("The plan has no activity yet."))]
    period = plannable_period(contract)
    found = []
    for one in activities:
        texts = list(_in_activity(one, items))
        if not (period.holds(one.period.first) and period.holds(one.period.last)):
            texts.append(_("its months are not all within the contract's, %s.") % period.label)
        found += [Difference(f"{one.activity}: {text}", one.activity) for text in texts]
    found += _in_quantities(activities, items)
    for month, value in sorted(summed(one.values for one in activities).items()):
        if value < 0:
            found.append(Difference(_("The plan's total for %s is below zero.") % show_month(month)))
    return found


def _in_activity(one: Planned, items: dict[int, BoqItem]) -> Iterator[str]:
    if not one.lines:
        yield _("it has no BOQ items.")
    for line in one.lines:
        spread = sum(line.values.values(), ZERO)
        if line.item_id not in items:
            yield _("“%s” has left the BOQ, or has become an extra item.") % line
        elif spread != line.amount:
            text = (
                _("the months of “%(item)s” add up to %(spread)s, %(gap)s less than its %(amount)s.")
                if spread < line.amount
                else _("the months of “%(item)s” add up to %(spread)s, %(gap)s more than its %(amount)s.")
            )
            figures = {"spread": spread, "amount": line.amount, "gap": abs(spread - line.amount)}
            yield text % {"item": line, **{name: rupees(value) for name, value in figures.items()}}


def _in_quantities(activities: Sequence[Planned], items: dict[int, BoqItem]) -> Iterator[Difference]:
    quantities = summed({line.item_id: line.quantity} for one in activities for line in one.lines)
    holders = {line.item_id: one.activity for one in activities for line in one.lines}
    for pk, item in items.items():
        if pk not in quantities and item.amount:
            text = _("“%(item)s” (%(amount)s) is in no activity.")
            yield Difference(text % {"item": item, "amount": rupees(item.amount)})
        elif pk in quantities and quantities[pk] != item.quantity:
            text = _("“%(item)s”: the plan has a quantity of %(planned)s, and the BOQ has %(boq)s.")
            figures = {"planned": grouped(quantities[pk]), "boq": grouped(item.quantity)}
            yield Difference(text % {"item": item, **figures}, holders[pk])

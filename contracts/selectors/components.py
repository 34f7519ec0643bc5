"""A contract's components, and their shares against the clause."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import ZERO, plain
from common.periods import show_day
from contracts.clauses.shares import departures
from contracts.models import Component, Contract
from contracts.selectors.classes import classes_of, departures_of_classes

Shares = dict[str, Decimal]  # By kind.


def components_of(contract: Contract) -> list[Component]:
    """Read afresh, in the clause's order."""
    rows = contract.components.select_related("series").prefetch_related("share_changes")
    order = [kind.key for kind in contract.rules.kinds]
    return sorted(rows, key=lambda component: (order.index(component.kind), component.pk))


def shares_by_day(components: list[Component]) -> dict[date, Shares]:
    """The shares at the outset, under `date.min`, and from each day on which one changes."""
    days = {change.first_day for component in components for change in component.share_changes.all()}
    found: dict[date, Shares] = {day: defaultdict(Decimal) for day in sorted({date.min, *days})}
    for day, shares in found.items():
        for component in components:
            if not component.rules.by_quantity:
                shares[component.kind] += component.share_on(day)
    return found


def share_faults(contract: Contract, components: list[Component]) -> Iterator[str]:
    """What no authority can allow."""
    for one in classes_of(contract):
        if one.total > 100:
            said = _("Class %(name)s: the shares total %(total)s%%. They cannot be over 100%%.")
            yield said % {"name": one.name, "total": plain(one.total)}
    row = contract.rules.category(contract.category)
    by_quantity = dict.fromkeys(c.rules.name.lower() for c in components if c.rules.by_quantity)
    for day, shares in shares_by_day(components).items():
        total = sum(shares.values(), ZERO)
        if total > 100:
            yield _since(day) + _("The shares total %s%%. They cannot be over 100%%.") % plain(total)
        if row and by_quantity:
            rest = sum((share for kind, share in shares.items() if kind not in row.shares), ZERO)
            if rest and rest >= row.rest:
                yield _since(day) + _(
                    "The %(column)s%% in the last column of the order's table includes %(materials)s, which "
                    "are adjusted by quantity. A share of %(rest)s%% would pay for them twice: "
                    "enter the break-up, with the share that is left without them."
                ) % {"column": plain(row.rest), "materials": ", ".join(by_quantity), "rest": plain(rest)}


def share_departures(contract: Contract, components: list[Component]) -> list[str]:
    """What needs a recorded authority. Nothing is said until every share has been entered."""
    if contract.by_class:
        return list(departures_of_classes(contract, components))
    if any(c.share is None and c.rules.share is None and not c.rules.by_quantity for c in components):
        return []
    clause, kinds = contract.rules, {component.kind for component in components}
    return [
        _since(day) + departure
        for day, shares in shares_by_day(components).items()
        for departure in departures(clause, clause.category(contract.category), shares, kinds)
    ]


def _since(day: date) -> str:
    return "" if day == date.min else _("From %s: ") % show_day(day)

"""A contract's shares against what its clause expects. Shares are never rescaled."""

from collections.abc import Collection, Mapping
from decimal import Decimal

from common.money import ZERO, plain
from contracts.clauses.vocabulary import Category, Clause


def departures(
    clause: Clause, category: Category | None, shares: Mapping[str, Decimal], kinds: Collection[str]
) -> list[str]:
    """Sentences that need a recorded authority. `shares` is by kind; `kinds` are the contract's."""
    found = []
    total = sum(shares.values(), ZERO)
    if clause.shares_total is not None and total != clause.shares_total:
        found.append(
            f"The shares total {plain(total)}%, where the clause expects {plain(clause.shares_total)}%."
        )
    for kind in clause.kinds:
        if kind.share is not None and shares.get(kind.key, kind.share) != kind.share:
            found.append(_differs(kind.name, shares[kind.key], kind.share))
    if category:
        return found + _from_row(clause, category, shares, kinds)
    rows = [_from_row(clause, row, shares, kinds) for row in clause.categories]
    return found + min(rows, key=len, default=[])


def class_departures(
    clause: Clause, name: str, shares: Mapping[str, Decimal], kinds: Mapping[str, str]
) -> list[str]:
    """As `departures`, of one class of work. `shares` and `kinds` are by component's name."""
    given: dict[str, Decimal] = {}
    for component, share in shares.items():
        if share:
            given[kinds[component]] = given.get(kinds[component], ZERO) + share
    found = departures(clause, None, given, ())
    if clause.class_shares == "table" and not found and all(given != row.shares for row in clause.classes):
        found.append("The shares are those of no row in the order's table of classes.")
    elif clause.class_shares == "table":
        found += [
            f"The shares differ from those of {row.key} in the order's table of classes."
            for row in clause.classes
            if row.key == name.split()[0] and row.shares != given
        ]
    return [f"Class {name}: {sentence}" for sentence in found]


def table_warnings(category: Category | None) -> list[str]:
    if not category or category.total == 100:
        return []
    return [
        f"The order's row for {category.name} adds up to {plain(category.total)}%. It is kept as printed."
    ]


def _from_row(
    clause: Clause, row: Category, shares: Mapping[str, Decimal], kinds: Collection[str]
) -> list[str]:
    where = f"the order's table ({row.name})"
    found = [
        _differs(clause.kind(key).name, shares.get(key, ZERO), share, where)
        for key, share in row.shares.items()
        if shares.get(key, ZERO) != share
    ]
    others = {key: share for key, share in shares.items() if key not in row.shares and share}
    found += [
        _differs(clause.kind(key).name, share, ZERO, where)
        for key, share in others.items()
        if row.rest_kinds and key not in row.rest_kinds
    ]
    rest = sum(others.values(), ZERO)
    by_quantity = [kind.name.lower() for kind in clause.kinds if kind.by_quantity and kind.key in kinds]
    if by_quantity and rest >= row.rest:
        found.append(
            f"Other materials take {plain(rest)}%, but the {plain(row.rest)}% in {where} includes "
            f"{' and '.join(by_quantity)}, adjusted by quantity. Without the break-up they are paid twice."
        )
    elif not by_quantity and rest != row.rest and clause.shares_total is None:
        found.append(_differs("The remaining materials", rest, row.rest, where))
    return found


def _differs(name: str, share: Decimal, expected: Decimal, where: str = "the order") -> str:
    return f"{name}: the share is {plain(share)}%, where {where} has {plain(expected)}%."

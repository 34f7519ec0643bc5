"""A contract's classes of work."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from common.money import ZERO, plain, rupees
from contracts.clauses.shares import class_departures
from contracts.clauses.vocabulary import ClassRow, Clause, Kind
from contracts.models import Component, Contract, WorkClass
from contracts.record.priced import Work
from indices.catalogue import known_series
from indices.models import Series


@dataclass
class ClassOfWork:
    name: str
    shares: dict[str, Decimal] = field(default_factory=dict)  # By component's name.
    pk: int | None = None

    @property
    def total(self) -> Decimal:
        return sum(self.shares.values(), ZERO)

    @property
    def in_words(self) -> str:
        said = "; ".join(f"{name} {plain(share)}%" for name, share in self.shares.items())
        return said or _("Not adjusted")


def classes_of(contract: Contract) -> list[ClassOfWork]:
    return classes_by_contract([contract])[contract.pk]


def classes_by_contract(contracts: Collection[Contract]) -> dict[int, list[ClassOfWork]]:
    found: dict[int, dict[int, ClassOfWork]] = defaultdict(dict)
    rows = WorkClass.objects.filter(contract__in=[one.pk for one in contracts if one.by_class])
    keys = ("contract", "pk", "name", "shares__component__name", "shares__share")
    for contract, pk, name, component, share in rows.order_by("pk", "shares__component").values_list(*keys):
        work_class = found[contract].setdefault(pk, ClassOfWork(name, pk=pk))
        if component:
            work_class.shares[component] = share
    return {contract.pk: list(found[contract.pk].values()) for contract in contracts}


def class_names(contract: Contract) -> dict[int, str]:
    return dict(contract.classes.values_list("pk", "name")) if contract.by_class else {}


def component_name(kind: Kind, sort: str = "") -> str:
    return f"{kind.name}: {sort}" if sort else kind.name


def of_its_sort(component: Component, offered: list[Series]) -> list[Series]:
    """“Steel: bars” is offered the series of bars alone, where the catalogue knows which those are."""
    kind = component.rules
    sort = next((sort for sort in kind.sorts if component.name == component_name(kind, sort)), "")
    known = {series.identity for series in known_series().get(f"{kind.source}:{sort}", [])}
    return [series for series in offered if series.identity in known] or offered


def share_columns(clause: Clause, components: Iterable[Component]) -> dict[str, Kind]:
    """What a class may have a share of, by name: the contract's components, and those it could add."""
    stored = [(component.name, component.kind) for component in components]
    names, found = {name for name, _kind in stored}, dict[str, Kind]()
    for kind in (kind for kind in clause.kinds if not kind.by_quantity):
        own = [name for name, key in stored if key == kind.key]
        usual = [component_name(kind, sort) for sort in kind.sorts] or ([] if own else [kind.name])
        found |= dict.fromkeys([*own, *(name for name in usual if name not in names)], kind)
    return found


def from_the_table(row: ClassRow, columns: Mapping[str, Kind]) -> dict[str, ClassOfWork]:
    """By sort. A row with a share of steel gives a class for each sort of steel."""
    first = {kind.key: name for name, kind in reversed(list(columns.items()))}
    shares = {key: share for key, share in row.shares.items() if share}
    varied = next((kind for kind in columns.values() if kind.sorts and kind.key in shares), None)
    found = {}
    for sort in varied.sorts if varied else [""]:
        names = first | ({varied.key: component_name(varied, sort)} if varied else {})
        name = f"{row.key} {sort}".strip()
        found[sort] = ClassOfWork(name, {names[key]: share for key, share in shares.items()})
    return found


def departures_of_classes(contract: Contract, components: Iterable[Component]) -> Iterator[str]:
    kinds = {component.name: component.kind for component in components}
    for work_class in classes_of(contract):
        yield from class_departures(contract.rules, work_class.name, work_class.shares, kinds)


def lacking_a_class(clause: Clause, bills: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """`bills` are those of a contract with classes, as a case's `ra_bills`."""
    opened = ZERO
    for bill in bills:
        works = (Work.model_validate(work) for work in bill["work"] if "class" not in work)
        amount = sum((abs(work.amount) for work in works if not work.is_left_out(clause.r)), ZERO)
        if bill.get("opening"):
            opened += amount
        elif amount:
            yield _(
                "RA bill %(number)s has %(amount)s of work with no class. Give each of its items a class "
                "in the BOQ, and each lump sum in the bill."
            ) % {"number": bill["number"], "amount": rupees(amount)}
    if opened:
        yield _("The opening position has %s of work with no class. Give each row one.") % rupees(opened)

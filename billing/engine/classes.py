"""What is wrong with a case's classes of work. Each fault begins with the key."""

from collections.abc import Iterator, Mapping

from billing.engine.case import Case
from common.money import ZERO, plain
from contracts.clauses.vocabulary import Kind
from contracts.record.priced import Sort


def class_faults(case: Case, kinds: Mapping[str, Kind]) -> Iterator[str]:
    """`kinds` is by component's name."""
    if case.rules.catching_up and case.classes:
        yield "classes: cannot go with a clause that prices catching up, since a work plan has no classes"
    if not case.classes:
        return
    for n, component in enumerate(case.components):
        if component.share is not None or component.share_changes:
            yield f"components[{n}].share: the classes have the shares, so a component has none"
        if kinds[component.name].taken_out_of_r:
            yield f"classes: {component.name} is taken out of R, and nothing says out of which class"
    for name, shares in case.classes.items():
        for component_name in shares:
            if component_name not in kinds:
                yield f"classes.{name}: “{component_name}” is not among the components"
            elif kinds[component_name].by_quantity:
                yield f"classes.{name}: “{component_name}” is adjusted by quantity, and has no share"
        if (total := sum(shares.values(), ZERO)) > 100:
            yield f"classes.{name}: the shares total {plain(total)}, which is over 100"
    for n, bill in enumerate(case.ra_bills):
        if case.rules.r.secured_advance and bill.advance_granted != bill.advance_recovered:
            yield f"ra_bills[{n}]: its secured advance counts in R, and is of no class"


def sort_faults(case: Case, sort: Sort, extra: bool, counts: bool) -> Iterator[str]:
    """Of a piece of work, an item, a lump sum or an opening row. `counts`: it is in R."""
    if sort.work_class and sort.work_class not in case.classes:
        known = f"the classes, which are {', '.join(case.classes)}" if case.classes else "the case's classes"
        yield f"class: “{sort.work_class}” is not among {known}"
    elif case.classes and counts and not sort.work_class:
        yield "class: is required, since the contract has classes of work"
    if sort.base_month and not case.rules.r.own_base_months:
        yield "base_month: this clause gives no extra item a base month of its own"
    elif sort.base_month and not extra:
        yield "base_month: only an extra item has a base month of its own"

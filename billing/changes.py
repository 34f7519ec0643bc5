"""Why one statement differs from an earlier one.

The earlier case is turned into the later one, an input at a time, and priced after each. Every difference
belongs to the input that made it, so the causes add up exactly. Where two inputs interact, the later in
this order takes the joint effect.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from billing.documents.particulars import Change
from billing.engine import Case, InvalidCase, Statement, case_from, price
from billing.work_changes import OPENING, joined, ra_bill_causes
from common.money import ZERO
from common.periods import Span

Cell = tuple[Span, str]  # A period and a component.
Cause = str | Callable[[Cell, Statement, Statement], str]

TERMS = {
    "penalty_levied": "A penalty for delay was levied or lifted",
    "terminated": "The contract's termination was recorded or withdrawn",
    "completed": "The date of actual completion was recorded",
}
CORRECTED_RULE = "A rule for deriving the work from the RA bills was corrected in Samayojan"


class Difference(NamedTuple):
    new_work: Decimal  # In periods that ended after the earlier cut-off.
    changes: list[Change]


def difference(
    was: Case, stated: Statement, now: Case, statement: Statement, upgrade: tuple[Case, Case] | None = None
) -> Difference:
    """`new_work` and the changes make `statement.total − stated.total`.

    `upgrade` is the case just before and after a rule was corrected, if that came between the two.
    """
    names = renamed_components(was, now)
    before = _with_names(stated, names)
    changes: list[Change] = []
    causes: list[Cause] = []
    last = None
    first = _case_with_names(was, names)
    stages = list(_stages(first, upgrade[0] if upgrade else now))
    if upgrade:
        corrected = upgrade[1].model_copy(update={"through": was.through, "series": stages[-1][1].series})
        stages += [(CORRECTED_RULE, corrected), *_stages(corrected, now)]
    for cause, case in stages:
        if case == last:
            continue
        last = case
        causes.append(cause)
        if after := _priced(case):  # A stage that cannot be priced shares the next one's amount.
            changes += _changes(before, after, causes)
            before, causes = after, []
    earlier = [line for line in statement.lines if line.period_end <= was.through]
    later = [line for line in statement.lines if line.period_end > was.through]
    moved = "The cut-off is earlier" if now.through < was.through else "Later work or payment falls in it"
    changes += _changes(before, statement.model_copy(update={"lines": earlier}), causes or [moved])
    changes.sort(key=lambda change: change.period)
    return Difference(sum((line.amount for line in later), ZERO), changes)


def _stages(case: Case, now: Case) -> Iterator[tuple[Cause, Case]]:
    def then(cause: Cause, **parts: Any) -> tuple[Cause, Case]:
        nonlocal case
        case = case.model_copy(update=parts)
        return cause, case

    def terms(name: str) -> Any:
        return case.contract.model_copy(update={name: getattr(now.contract, name)})

    was = case
    yield then("The calculation was corrected")
    yield then(_figure_cause, series=case.series | now.series)
    granted = len(now.contract.extensions) > len(case.contract.extensions)
    yield then(
        f"An extension of time was {'granted' if granted else 'changed'}", contract=terms("extensions")
    )
    for name, cause in TERMS.items():
        yield then(cause, contract=terms(name))
    yield then("The contract's terms were amended", contract=now.contract)
    yield then(
        "The clause or its interpretations were changed",
        settings=now.settings,
        clause=now.clause,
        clause_definition=now.clause_definition,
    )
    premium = was.contract.tender_percent != now.contract.tender_percent and was.plan
    yield then(
        "The tender percentage was amended" if premium else "The work plan was agreed or revised",
        plan=now.plan,
    )
    decided = {c.name: {"cleared": c.cleared, "clearances": c.clearances} for c in now.components}
    cleared = [c.model_copy(update=decided.get(c.name, {})) for c in case.components]
    yield then(_clearance_cause, components=cleared)
    names = {component.name for component in now.components}
    kept = {name: {c: s for c, s in shares.items() if c in names} for name, shares in case.classes.items()}
    yield then(
        "The component's share, rate or series was amended",
        components=now.components,
        classes=now.classes | kept,
    )
    yield then("A class's shares were amended", classes=kept | now.classes)

    bills = {bill.number: bill for bill in case.ra_bills}
    for cause, numbers in ra_bill_causes(was, now).items():
        bills = {number: bill for number, bill in bills.items() if number not in numbers}
        bills |= {bill.number: bill for bill in now.ra_bills if bill.number in numbers}
        named = ", ".join(numbers[:5]) + (" and others" if numbers[5:] else "")
        yield then(cause if cause == OPENING else f"{cause} (RA bill {named})", ra_bills=list(bills.values()))


def _figure_cause(cell: Cell, before: Statement, after: Statement) -> str:
    old, new = (
        {
            (quote.series, quote.at): quote
            for line in statement.lines
            if (line.span, line.component) == cell
            for figure in line.figures
            for quote in figure.quotes
        }
        for statement in (before, after)
    )
    links = [{(quote.series, *quote.factors) for quote in quotes.values()} for quotes in (old, new)]
    if links[0] != links[1]:
        return "The link to a new base was adopted or changed"
    revised = [(old[key], new[key]) for key in old if key in new and old[key].value != new[key].value]
    causes = {
        "A provisional index was made final"
        if a.provisional and not b.provisional
        else "A figure was revised"
        for a, b in revised
    }
    return joined(sorted(causes)) or "A price was entered or withdrawn"


def _clearance_cause(cell: Cell, before: Statement, after: Statement) -> str:
    released = _cells(after)[cell] > _cells(before)[cell]
    return "A held amount was released" if released else "A clearance was withdrawn or refused"


def _changes(before: Statement, after: Statement, causes: list[Cause]) -> Iterator[Change]:
    old, new = _cells(before), _cells(after)
    for cell in list(old | new):
        if amount := new[cell] - old[cell]:
            words = [cause if isinstance(cause, str) else cause(cell, before, after) for cause in causes]
            yield Change(period=cell[0], component=cell[1], cause=joined(words), amount=amount, was=old[cell])


def _cells(statement: Statement) -> dict[Cell, Decimal]:
    sums: dict[Cell, Decimal] = defaultdict(Decimal)
    for line in statement.lines:
        sums[line.span, line.component] += line.amount
    return sums


def _priced(case: Case) -> Statement | None:
    try:
        statement = price(case_from(dict(case)))
    except InvalidCase:
        return None
    return statement if statement.status == "ok" else None


def renamed_components(was: Case, now: Case) -> dict[str, str]:
    """Old name to new, where a component has gone and one of its kind has come."""
    old, new = ({component.name: component.kind for component in case.components} for case in (was, now))
    come = [name for name in new if name not in old]
    names = {}
    for name, kind in old.items():
        if name not in new and (alike := [other for other in come if new[other] == kind]):
            names[name] = alike[0]
            come.remove(alike[0])
    return names


def _rename(records: list[Any], key: str, names: dict[str, str]) -> list[Any]:
    return [
        r.model_copy(update={key: names[getattr(r, key)]}) if getattr(r, key) in names else r for r in records
    ]


def _with_names(statement: Statement, names: dict[str, str]) -> Statement:
    return statement.model_copy(update={"lines": _rename(statement.lines, "component", names)})


def _case_with_names(case: Case, names: dict[str, str]) -> Case:
    bills = [
        b.model_copy(update={"materials": _rename(b.materials, "component", names)}) for b in case.ra_bills
    ]
    classes = {name: {names.get(c, c): s for c, s in shares.items()} for name, shares in case.classes.items()}
    components = _rename(case.components, "name", names)
    return case.model_copy(update={"components": components, "classes": classes, "ra_bills": bills})

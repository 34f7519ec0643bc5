"""From a file's bytes to a case that is safe to price."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from pydantic import ValidationError

from billing.engine.case import Case, RaBill, Series
from billing.engine.record_case import RecordCase, date_fault, holds_a_record, record_faults
from common.money import plain
from contracts.clauses import built_in_clauses
from contracts.clauses.schema import faults_of
from contracts.clauses.vocabulary import Kind
from contracts.record import derive

MAX_CASE_MB = 50


class InvalidCase(ValueError):
    def __init__(self, faults: list[str]) -> None:
        super().__init__("\n".join(faults))
        self.faults = faults  # Each begins with the key.


def read_case(content: bytes | str) -> Case:
    return case_from(read_json(content))


def read_json(content: bytes | str) -> object:
    """JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(content) > MAX_CASE_MB * 2**20:
        raise InvalidCase([f"the file is larger than the limit of {MAX_CASE_MB} MB"])
    try:
        return json.loads(content, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except InvalidCase:
        raise
    except json.JSONDecodeError as error:
        raise InvalidCase([f"not JSON: {error.msg}, at line {error.lineno}, column {error.colno}"]) from None
    except UnicodeDecodeError as error:
        raise InvalidCase([f"byte {error.start} is not UTF-8 text: save the file as UTF-8"]) from None
    except (RecursionError, ValueError, ArithmeticError):
        raise InvalidCase(["the file is nested too deeply, or has a number that is too long"]) from None


def case_from(data: object) -> Case:
    if not isinstance(data, dict):
        raise InvalidCase(["not a case: the file must hold one JSON object"])
    try:
        case = (RecordCase if holds_a_record(data) else Case).model_validate(data)
        _refuse(_faults(case))
        if isinstance(case, RecordCase):
            _refuse(record_faults(case))
            derived = derive(case.record())
            _refuse(f"ra_bills: {fault}" for fault in derived.faults)
            case = case.priced(derived)
            _refuse(_faults(case))
    except ValidationError as error:
        raise InvalidCase(faults_of(error)) from None
    return case


def _refuse(faults: Iterable[str]) -> None:
    if found := list(faults):
        raise InvalidCase(found)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise InvalidCase([f"{key}: is given twice" for key in _repeated([key for key, _ in pairs])])
    return found


def _repeated(names: list[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _faults(case: Case) -> Iterator[str]:
    if case.clause_definition and case.clause_definition.key != case.clause:
        yield f"clause: is “{case.clause}”, but clause_definition is of “{case.clause_definition.key}”"
        return
    if not case.clause_definition and case.clause not in built_in_clauses():
        yield f"clause: “{case.clause}” is not one of {', '.join(built_in_clauses())}"
        return
    known = {kind.key: kind for kind in case.rules.kinds}
    if unknown := [(n, c.kind) for n, c in enumerate(case.components) if c.kind not in known]:
        yield from (f"components[{n}].kind: “{kind}” is not one of {', '.join(known)}" for n, kind in unknown)
        return
    kinds = {component.name: known[component.kind] for component in case.components}
    for name in case.rules.dates_needed(list(kinds.values())):
        if getattr(case.contract, name) is None and not _negotiation_serves(case, name, kinds):
            yield f"contract.{name}: is required under this clause"
    if case.contract.category and not case.rules.category(case.contract.category):
        yield f"contract.category: “{case.contract.category}” is not in this clause's table"
    yield from _component_faults(case, known)
    for number in _repeated([bill.number for bill in case.ra_bills]):
        yield f"ra_bills: two bills have the number “{number}”"
    for n, bill in enumerate(case.ra_bills):
        yield from (f"ra_bills[{n}].{fault}" for fault in _bill_faults(case, bill, kinds))
    for key, series in case.series.items():
        yield from (f"series.{key}{fault}" for fault in _series_faults(case, series))


def _negotiation_serves(case: Case, name: str, kinds: dict[str, Kind]) -> bool:
    named = {
        pick.day
        for kind in kinds.values()
        for pick in (kind.base, kind.current, kind.extended_at_most, case.rules.late.at_most)
        if pick
    }
    return name == "bids_opened" and name not in named and "offer" in named and bool(case.contract.negotiated)


def _component_faults(case: Case, known: dict[str, Kind]) -> Iterator[str]:
    for name in _repeated([component.name for component in case.components]):
        yield f"components: two have the name “{name}”"
    for n, component in enumerate(case.components):
        kind = known[component.kind]
        for key in kind.needs:
            if getattr(component, key) is None and (key != "share" or kind.share is None):
                yield f"components[{n}].{key}: is required for the kind {kind.key}"
        if kind.by_quantity and (component.share or component.share_changes):
            yield f"components[{n}].share: the kind {kind.key} is adjusted by quantity, and has no share"
        if _repeated([str(change.first_day) for change in component.share_changes]):
            yield f"components[{n}].share_changes: two begin on the same day"
        if component.series not in case.series:
            yield f"components[{n}].series: “{component.series}” is not among the case's series"
    changes = {change.first_day for component in case.components for change in component.share_changes}
    for day in sorted({date.min, *changes}):
        total = sum(
            (component.share_on(day, known[component.kind]) for component in case.components), Decimal(0)
        )
        if total > 100:
            when = f" from {day}" if day in changes else ""
            yield f"components.share: the shares total {plain(total)}{when}, which is over 100"


def _bill_faults(case: Case, bill: RaBill, kinds: dict[str, Kind]) -> Iterator[str]:
    start = case.contract.start
    dated = [("work", n, w.date, w.executed) for n, w in enumerate(bill.work)]
    dated += [("materials", n, m.date, m.executed) for n, m in enumerate(bill.materials)]
    for key, n, day, executed in dated:
        if fault := date_fault(start, day, executed):
            yield f"{key}[{n}].{fault}"
    for n, material in enumerate(bill.materials):
        if material.component not in kinds:
            yield f"materials[{n}].component: “{material.component}” is not among the components"
        elif not kinds[material.component].by_quantity:
            yield f"materials[{n}].component: “{material.component}” is a share of R, and takes no quantity"
    by_gross = case.rules.r.basis == "gross_less_deductions" and getattr(bill, "lines", None) is None
    if by_gross and bill.gross_less_deductions and not bill.measured:
        yield "work: totals nil, so the bill's R cannot be shared among its dates of measurement"
    if bool(bill.first_day) != bool(bill.last_day):
        yield "from: goes together with until"
    elif bill.first_day and bill.last_day and bill.last_day < bill.first_day:
        yield "until: is before from"


def _series_faults(case: Case, series: Series) -> Iterator[str]:
    if (series.monthly is None) == (series.dated is None):
        yield ": must have either monthly or dated"
    elif series.dated is not None:
        if series.dated and not series.confirmed_until:
            yield ".confirmed_until: is required for dated prices"
        if any(stretch.until < stretch.first_day for stretch in series.unconfirmed):
            yield ".unconfirmed: until is before from"
        if series.provisional or series.continued_by:
            yield ": provisional and continued_by are for monthly series only"
    elif series.confirmed_until:
        yield ".confirmed_until: is for dated series only"
    elif series.unconfirmed:
        yield ".unconfirmed: is for dated series only"
    if not set(series.stays_provisional or []) <= set(series.provisional):
        yield ".stays_provisional: has a month that is not among the provisional ones"
    spans = sorted((rate.first_day, rate.until) for rate in series.fixed)
    if any(last < first for first, last in spans):
        yield ".fixed: until is before from"
    if any(later[0] <= earlier[1] for earlier, later in pairwise(spans)):
        yield ".fixed: two periods overlap"
    seen: set[str] = set()
    while link := series.continued_by:
        if link.series not in case.series or case.series[link.series].monthly is None:
            yield f".continued_by.series: “{link.series}” is not among the case's monthly series"
            return
        if link.series in seen or len(seen) >= 10:
            yield ".continued_by: the links go round in a circle, or are more than 10"
            return
        seen.add(link.series)
        series = case.series[link.series]

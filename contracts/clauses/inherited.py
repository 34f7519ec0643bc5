"""Citations and interpretations that a clause took over from another, and that may no longer be true of it.

Both are printed on bills, so none passes to a changed clause until someone says that it still holds.
"""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from contracts.clauses.phrases import OCCASIONS
from contracts.clauses.rewording import reworded
from contracts.clauses.vocabulary import Clause, Kind

Path = tuple[str, ...]  # ("r", "paragraph"), ("kinds", "cement", "reading")
WORDING = {"key", "version", "name", "order", "readings", "catching_up_paragraph", "paragraph", "reading"}
NOT_PRICED = {"source", "series", "quantity_unit", "source_is_fixed", "sorts", "categories", "classes"}
NOT_PRICED |= {"notice_days", "schedule_of_adjustment_data", "joint_scrutiny", "work_plan_forms"}


class Wording(NamedTuple):
    path: Path
    label: str
    text: str
    rule: object  # All that the text speaks of.


class InheritedText(NamedTuple):
    path: Path
    label: str
    text: str
    rule_changed: bool  # If not, it is in doubt because the clause now cites another order.


def inherited_texts(clause: Clause, origin: Clause) -> list[InheritedText]:
    before = {wording.path: wording for wording in _wordings(origin)}
    found = []
    for now in _wordings(clause):
        was = before.get(now.path)
        if not was or was.text != now.text or (now.path == ("order",) and clause.key == origin.key):
            continue
        if was.rule != now.rule or clause.order != origin.order:
            found.append(InheritedText(now.path, now.label, now.text, was.rule != now.rule))
    return found


def shared_wordings(clause: Clause, other: Clause) -> int:
    return len({(w.path, w.text) for w in _wordings(clause)} & {(w.path, w.text) for w in _wordings(other)})


def without(clause: Clause, paths: Collection[Path]) -> Clause:
    data = clause.model_dump(mode="json", exclude_defaults=True)
    by_key = data | {"kinds": {kind["key"]: kind for kind in data["kinds"]}}
    for *steps, name in paths:
        holder = by_key if steps else data
        for step in steps:
            holder = holder[step]
        del holder[name]
    return Clause.model_validate(data)


def _wordings(clause: Clause) -> Iterator[Wording]:
    whole = _rules(clause.model_dump())
    taken_out = [kind.key for kind in clause.kinds if kind.taken_out_of_r]
    late = whole["late"], {kind.key: kind.late for kind in clause.kinds if kind.late}
    applies, catching_up = clause.applies, clause.catching_up_paragraph
    found = [
        Wording(("order",), "The order that bills cite", clause.order, whole),
        Wording(("applies", "paragraph"), "Citation: when it applies", applies.paragraph, whole["applies"]),
        Wording(("r", "paragraph"), "Citation: value of work", clause.r.paragraph, (whole["r"], taken_out)),
        Wording(("late", "paragraph"), "Citation: delayed work", clause.late.paragraph, late),
        Wording(("catching_up_paragraph",), "Citation: catching up", catching_up, clause.catching_up),
    ]
    for kind in clause.kinds:
        rule = _kind_rules(clause, kind)
        found += [
            Wording(("kinds", kind.key, "paragraph"), f"Citation: {kind.name}", kind.paragraph, rule),
            Wording(("kinds", kind.key, "reading"), f"Interpretation: {kind.name}", kind.reading, rule),
        ]
    found += [
        Wording(("readings", when), f"Interpretation printed {OCCASIONS[when]}", reworded(text), whole)
        for when, text in clause.readings.items()
    ]
    return (wording for wording in found if wording.text)


def _kind_rules(clause: Clause, kind: Kind) -> object:
    return _rules(kind.model_dump() | {"period": clause.grid_of(kind)})


def _rules(value: Any) -> Any:
    """Only what can change an amount."""
    if isinstance(value, dict):
        return {key: _rules(inner) for key, inner in value.items() if key not in WORDING | NOT_PRICED}
    return [_rules(inner) for inner in value] if isinstance(value, list) else value

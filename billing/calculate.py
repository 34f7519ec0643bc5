"""The `calculate` command: price case files, with no database."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from billing.engine import Case, InvalidCase, Line, Statement, price, read_case
from billing.engine.missing import gaps
from billing.engine.reading import MAX_CASE_MB
from billing.queries import Check, Subject, run_checks
from common.money import ZERO, grouped, in_words, rupees
from common.periods import show_day

MAX_FAULTS_SHOWN = 20


def main(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="calculate", description="Price case files. Needs no database.")
    parser.add_argument("files", nargs="+", metavar="FILE", type=Path)
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")
    options = parser.parse_intermixed_args(argv)
    status = 0
    for path in options.files:
        try:
            case = open_case(path)
        except InvalidCase as refusal:
            print(refusal_text(path, refusal), file=sys.stderr)
            status = 1
            continue
        statement = price(case)
        checks = run_checks(Subject(case, statement))
        text = (
            _as_json(statement, checks)
            if options.json
            else "\n".join(_for_people(path, case, statement, checks))
        )
        # As UTF-8 whatever the locale, which may have no ₹.
        sys.stdout.buffer.write(text.encode(errors="replace") + b"\n")
        sys.stdout.flush()
    return status


def open_case(path: Path) -> Case:
    try:
        with path.open("rb") as file:
            return read_case(file.read(MAX_CASE_MB * 2**20 + 1))
    except OSError as error:
        raise InvalidCase([f"cannot be read: {error.strerror}"]) from None


def refusal_text(path: Path, refusal: InvalidCase) -> str:
    more = len(refusal.faults) - MAX_FAULTS_SHOWN
    faults = refusal.faults[:MAX_FAULTS_SHOWN] + [f"and {more} more"] * (more > 0)
    return "\n".join(f"{path}: {fault}" for fault in faults)


def _as_json(statement: Statement, checks: list[Check]) -> str:
    found = [check.model_dump(include={"key", "level", "text"}) for check in checks]
    whole = json.loads(statement.as_json()) | {"checks": found}
    return json.dumps(whole, ensure_ascii=False, separators=(",", ":"))


def _for_people(path: Path, case: Case, statement: Statement, checks: list[Check]) -> Iterator[str]:
    yield f"{path.name}: {case.rules.name}, up to {show_day(case.through)}"
    if statement.status == "not_eligible":
        yield from _listed("Not eligible for price adjustment", statement.reasons)
    elif statement.status == "missing_figures":
        yield from _listed("No amount: these figures are missing", gaps(case, statement))
    else:
        for component, run in groupby(statement.lines, key=lambda line: line.component):
            yield from _sheet(component, list(run))
        left_out = [f"RA bill {row.ra_bill}, {rupees(row.value)}: {row.reason}" for row in statement.left_out]
        yield from _listed("Work left out", left_out)
        net = statement.up_to_date
        yield f"\nTotal of the lines: {rupees(statement.total or ZERO)}"
        yield f"Up to date, to {'recover' if net < 0 else 'pay'}: {rupees(abs(net))} ({in_words(net)})"
    yield from _listed("Queries", [check.text for check in checks if check.level == "query"])
    yield from _listed(
        "Warnings", statement.warnings + [check.text for check in checks if check.level == "note"]
    )
    yield from _listed("Notes", statement.notes)
    yield ""


def _sheet(component: str, lines: list[Line]) -> Iterator[str]:
    yield f"\n{component}"
    for line in lines:
        yield f"  {line.span.label + ', ' + line.standing.label:<56}{grouped(line.amount, 2):>20}"
        details = [
            f"{line.working} = {grouped(line.computed, 2)}" if line.working else f"on {grouped(line.basis)}"
        ]
        for name, figure in (("base", line.base), ("current", line.current)):
            if figure:
                about = [figure.label, figure.working, *(quote.linking for quote in figure.quotes)]
                about += ["provisional"] * figure.provisional
                details.append(f"{name} {figure.shown}: {', '.join(filter(None, about))}")
        details.append(" ".join(filter(None, [line.reason, line.paragraph and f"[{line.paragraph}]"])))
        yield from (f"      {detail}" for detail in details if detail)
    yield f"  {'Total':<56}{grouped(sum((line.amount for line in lines), ZERO), 2):>20}"


def _listed(heading: str, items: Sequence[object]) -> Iterator[str]:
    if items:
        yield f"\n{heading}:"
        yield from (f"  - {item}" for item in items)

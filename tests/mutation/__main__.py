"""Draws a sample of mutants, tries those that could cost money, and gives the share that is caught."""

import argparse
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pytest

from tests.mutation.mutants import shuffled
from tests.mutation.trials import Trials

# Running these would cost more than the few mutants that only they could catch are worth.
FAR = {"access", "accounts", "common", "engine", "indices", "journeys", "operations", "oversight"}
COUNTED, UNLABELLED = ("amount", "guard"), "unlabelled"
TARGET = 90


def options():
    parser = argparse.ArgumentParser(prog="tests/mutation/run", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--size", type=int, default=310, help="how many mutants to draw")
    parser.add_argument("--skip", type=int, default=0, help="pass over so many first, for a fresh sample")
    parser.add_argument("--only", nargs="+", metavar="ID", help="these mutants, and no sample")
    parser.add_argument("--list", action="store_true", help="show the unlabelled mutants, and try none")
    parser.add_argument("--seconds", type=float, default=10, help="CPU-seconds of tests for each mutant")
    parser.add_argument("--tests", nargs="+", metavar="PATH", help="in place of the usual tests")
    return parser.parse_args()


def main():
    asked = options()
    classes = tomllib.loads(Path(__file__).with_name("labels.toml").read_text())
    labels = {mutant_id: label for label, ids in classes.items() for mutant_id in ids}
    every = shuffled(asked.seed)
    sample = [m for m in every if m.id in asked.only] if asked.only else every[asked.skip :][: asked.size]
    if gone := set(asked.only or ()) - {mutant.id for mutant in sample}:
        sys.exit(f"No mutant has the id {', '.join(sorted(gone))}.")
    label = {mutant: labels.get(mutant.id, UNLABELLED) for mutant in sample if mutant.compiles()}
    print(f"{len(label)} of {len(every)} mutants: {dict(Counter(label.values()))}", flush=True)
    if asked.list:
        print(*(mutant for mutant in label if label[mutant] == UNLABELLED), sep="\n")
        return 0
    tried = [mutant for mutant in label if asked.only or label[mutant] in (*COUNTED, UNLABELLED)]
    trials = Trials(tried, asked.seconds)
    tests = asked.tests or usual_tests()
    quietly = ["-qq", "--capture=sys", "--tb=line", "--disable-warnings"]
    if status := pytest.main([*quietly, "-m", "not slow and not browser", *tests], plugins=[trials]):
        return status
    return report({mutant: label[mutant] for mutant in tried}, trials.caught_by)


def usual_tests():
    files = sorted(Path("tests").glob("*/test_*.py"))
    return [str(file) for file in files if file.parent.name not in FAR]


def report(label, caught_by):
    """An unlabelled mutant counts only if it survives, so that stale labels cannot raise the figure."""
    survivors = [mutant for mutant in label if not caught_by[mutant.id]]
    for mutant in survivors:
        print(f"\nSurvived ({label[mutant]}): {mutant}")
    tried, missed = Counter(label.values()), Counter(label[mutant] for mutant in survivors)
    print()
    for name in sorted(tried):
        print(f"{name}: {tried[name] - missed[name]} of {tried[name]} caught")
    caught = sum(tried[name] - missed[name] for name in COUNTED)
    if not (counted := sum(tried[name] for name in COUNTED) + missed[UNLABELLED]):
        return "None of these is labelled as changing an amount or lifting a guard, so there is no figure."
    print(f"Caught {caught} of {counted} that change an amount or lift a guard: {caught / counted:.1%}.")
    return 0 if 100 * caught >= TARGET * counted else 1


if __name__ == "__main__":
    sys.exit(main())

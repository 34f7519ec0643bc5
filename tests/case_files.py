"""The cases with right answers in tests/cases."""

import json
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import pytest

from billing.engine import case_from, price
from billing.services.case_files import store_case

CASES = sorted((Path(__file__).parent / "cases").glob("*.json"))
every_case = pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
FULLEST = {"om-road", "rusdip-sewerage", "gcc-long-contract", "ap-water-supply"}
# For a test of pages, not of amounts: a plain run takes one case under each clause, and --all the rest.
a_case_under_each_clause = pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, id=path.stem, marks=[] if path.stem in FULLEST else pytest.mark.slow)
        for path in CASES
    ],
)


def case_data(name):
    return json.loads((Path(__file__).parent / "cases" / f"{name}.json").read_text())


def priced(data):
    return price(case_from(data))


def amounts(statement):
    """As a case's `expected.amounts`: by period and component, without zeros."""
    sums = defaultdict(Decimal)
    for line in statement.lines:
        sums[str(line.period), line.component] += line.amount
    return {key: amount for key, amount in sums.items() if amount}


def expected_amounts(data):
    by_period = data["expected"].get("amounts", {})
    return {
        (period, name): Decimal(amount) for period, row in by_period.items() for name, amount in row.items()
    }


def stored(name_or_data, office):
    """A case as a contract in the database, and its cut-off."""
    case = case_from(case_data(name_or_data) if isinstance(name_or_data, str) else name_or_data)
    return store_case(case=case, office=office, file_name="case.json"), case.through

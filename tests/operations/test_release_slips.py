"""Upgrading contracts in which slips were made under release 0.1.0. See tests/records/make_slips.py."""

import json
from decimal import Decimal

from common.money import rupees
from tests.support import ROOT

# Under that release; after the upgrade; once its stale figures are dropped; and those figures.
EXPECTED = {
    "sound": ("504421.52", "504421.52", "504421.52", []),
    "A1": (780_000, 780_000, 480_000, ["5 Cement 360"]),
    "A3": (935_000, 510_000, 510_000, []),
    "A4": (935_000, 510_000, 510_000, []),
    "B1": (1_000_000, 1_000_000, 100_000, ["1 Gross amount 50000000"]),
    "B2": (880_000, 880_000, 480_000, ["2 Gross amount 6000000", "2 Cement 360"]),
    "C2": (100_000, 400_000, 100_000, ["1 Cement 300"]),
    "D1": (510_000, 510_000, 510_000, []),
    "two rates": (501_500, 501_500, 501_500, []),
    "dated back": (246_500, 246_500, 246_500, []),
    "D5": (-85_000, 68_000, 68_000, []),
    "D6": (93_500, 0, 0, []),
    "E2": (550_000, 50_000, 50_000, []),
}


def test_nothing_is_lost_and_each_amount_that_moves_says_so(install, database):
    installation = install(database)
    installation.run("restore", ROOT / "tests/records/0.1.0-slips.zip")
    assert "The ledger is sound. Bills: 2" in installation.run("check_ledger").stdout
    installation.run("check_records")
    found = json.loads(installation.python("from tests.records.upgraded import report; report()"))
    for name, (*amounts, stale) in EXPECTED.items():
        was, now, dropped = map(Decimal, amounts)
        one = found[name]
        assert (Decimal(one["total"]), Decimal(one["dropped"]), one["stale"]) == (now, dropped, stale), name
        both = f"was {rupees(was)} under the old rules, and is {rupees(now)} under"
        assert both in one["said"] if was != now else not one["said"], name
    # A rate that held is stated, a rise that was implied is a balance, and a back-dated line names its bill.
    assert found["sound"]["lines"][1] == "2 1200 3000 False None"
    assert found["D1"]["lines"][1:] == ["2 200 5000 False None", "2 1000 2000 True None"]
    assert found["two rates"]["lines"][2:] == ["3 1000 None False None", "3 300 3000 False None"]
    assert found["dated back"]["lines"][2] == "3 -100 None False RA bill 1"
    assert found["next bill"] == {
        "net": "153000.00",
        "causes": ["A rule for deriving the work from the RA bills was corrected in Samayojan"],
        "warnings": [found["D5"]["said"]],
    }

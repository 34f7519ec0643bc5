"""The next PA bill names what really changed."""

import pytest

from billing.changes import difference
from billing.engine import price, read_case
from billing.selectors.cases import build_case
from tests.records.clerk import CLAUSE_31, GO_62, JUNE, MARCH


def cement(clerk):
    return clerk.id_of("Cement")


CHANGES = {
    "A BOQ rate was corrected": (CLAUSE_31, lambda clerk: clerk.change_item(rate="5500")),
    "An item's kind was changed": (CLAUSE_31, lambda clerk: clerk.change_item(kind="extra")),
    "A consumption coefficient was changed": (GO_62, lambda c: c.change_item(**{f"uses_{cement(c)}": "0.4"})),
    "The tender percentage was amended": (
        CLAUSE_31,
        lambda clerk: clerk.save(clerk.open("terms"), tender="premium", tender_percent="5"),
    ),
    "The percentage of profit and overheads was amended": (
        GO_62,
        lambda clerk: clerk.save(clerk.open("terms"), cpoh_percent="10"),
    ),
    "A measurement was corrected": (CLAUSE_31, lambda clerk: clerk.bill(2, JUNE, 1100, page=clerk.edit(2))),
    "A later RA bill reduced the work of this one": (
        CLAUSE_31,
        lambda clerk: clerk.bill(3, "20-09-2024", 1150),
    ),
    "The opening position was corrected": (CLAUSE_31, lambda clerk: clerk.opening({"value": "40,00,000"})),
    "A stated gross amount, deduction or material was changed": (
        GO_62,
        lambda clerk: clerk.save(clerk.send(clerk.edit(2)), **{f"material_{cement(clerk)}": "361"}),
    ),
}


def causes_after(clerk, change):
    was = read_case(build_case(clerk.contract, clerk.through).as_json())
    change(clerk)
    now = build_case(clerk.contract, clerk.through)
    found = difference(was, price(was), now, price(now))
    assert sum(one.amount for one in found.changes) == price(now).total - price(was).total
    return {one.cause.partition(" (")[0] for one in found.changes}


@pytest.mark.parametrize("cause", CHANGES)
@pytest.mark.slow
def test_each_change_is_named_and_no_other(clerk_on, cause):
    case, change = CHANGES[cause]
    clerk = clerk_on(case)
    if "opening" in cause:
        clerk.opening({"day": "31-03-2024", "value": "50,00,000"})
    clerk.bill(2, JUNE, 1200)
    assert [said[: len(cause)] for said in causes_after(clerk, change)] == [cause]


def test_a_bill_whose_work_moves_to_an_earlier_one_says_so(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(2, JUNE, 1200)
    assert causes_after(clerk, lambda clerk: clerk.bill(1, MARCH, 1000)) == {
        "Work of this period was entered later",
        "An earlier RA bill was entered, changed or deleted",
    }

"""Readings that the case files do not reach, on made-up contracts small enough to check by hand."""

import hashlib

import pytest

from contracts.clauses import built_in_clauses
from tests.case_files import case_data, priced


def monthly(start=100, step=0, **more):
    months = [f"{year}-{month:02}" for year in (2022, 2023) for month in range(1, 13)]
    return {"monthly": {month: start + step * n for n, month in enumerate(months)}, **more}


def contract(clause, component, bills, series, through="2023-12-31", **terms):
    dates = dict.fromkeys(("tender_invited", "estimate_sanctioned", "bids_due", "bids_opened"), "2022-02-10")
    return {
        "clause": clause,
        "through": through,
        "contract": {
            "value": 10**7,
            "start": "2022-04-01",
            "completion": "2022-12-31",
            "accepted": "2022-03-15",
        }
        | dates
        | terms,
        "components": [{"name": "X", "series": "s"} | component],
        "ra_bills": [{"number": n, "date": "2023-12-01"} | bill for n, bill in enumerate(bills, 1)],
        "series": {"s": series},
    }


def work(*entries, **more):
    return {"work": [{"date": day, "amount": amount} for day, amount in entries], **more}


def used(day, quantity, **more):
    return {"materials": [{"date": day, "component": "X", "quantity": quantity, **more}]}


STEEL_UP_10 = {"dated": {"2022-01-01": 100, "2022-03-01": 110}, "confirmed_until": "2023-12-31"}


@pytest.mark.parametrize(
    ("decisions", "expected"),
    [
        ([], [("held", 10, 0)]),
        ([("cleared", 4)], [("priced", 4, 40), ("held", 6, 0)]),
        ([("cleared", 40)], [("priced", 10, 100)]),
        ([("cleared", None), ("refused", 3)], [("priced", 7, 70), ("refused", 3, 0)]),
        ([("refused", None), ("cleared", 4)], [("priced", 4, 40), ("refused", 6, 0)]),
        ([("refused", None), ("cleared", None)], [("refused", 10, 0)]),
    ],
)
def test_clearance_covers_all_or_part_of_a_quantity(decisions, expected):
    clearances = [
        {"period": "2022-04-01", "outcome": outcome, "quantity": size} for outcome, size in decisions
    ]
    data = contract(
        "odisha-gcc-54", {"kind": "steel", "clearances": clearances}, [used("2022-05-01", 10)], STEEL_UP_10
    )
    assert [(line.outcome, line.basis, line.amount) for line in priced(data).lines] == expected


def test_a_share_changes_from_a_period():
    component = {"kind": "pol", "share": 10, "share_changes": [{"from": "2022-07-01", "share": 20}]}
    bills = [work(("2022-04-05", 1000), paid="2022-06-30"), work(("2022-04-06", 1000), paid="2022-07-01")]
    assert [
        line.amount for line in priced(contract("odisha-gcc-54", component, bills, STEEL_UP_10)).lines
    ] == [8.5, 17]


def test_the_circulars_own_example_of_catching_up():
    bills = [work(("2022-04-05", 50), ("2022-07-05", 100), ("2022-10-05", 150))]
    data = contract("rusdip-circular-40", {"kind": "material", "share": 100}, bills, monthly(step=1))
    lines = priced(data | {"plan": {"2022-04": 100, "2022-07": 100, "2022-10": 100}}).lines
    assert [(line.period.month, line.basis, line.current.value) for line in lines] == [
        (4, 50, 104), (7, 100, 107), (10, 100, 110), (10, 50, 104),
    ]  # fmt: skip


def test_work_that_is_not_adjusted_needs_no_figures_and_is_shown_with_the_reason():
    bills = [
        {"work": [{"date": "2023-02-01", "amount": 500}, {"date": "2022-05-01", "amount": 70, "extra": True}]}
    ]
    statement = priced(contract("odisha-om-15847", {"kind": "cement", "share": 100}, bills, {"monthly": {}}))
    assert [(line.basis, line.amount, line.reason) for line in statement.lines] == [
        (500, 0, "Delayed work is not adjusted.")
    ]
    assert [(row.value, row.reason[:11]) for row in statement.left_out] == [(70, "Extra items")]


def test_material_that_the_department_issues_is_not_adjusted():
    bills = [used("2022-05-01", 10), used("2022-05-01", 7, issued_by_department=True)]
    lines = priced(contract("ap-go-62", {"kind": "cement", "initial_rate": 100}, bills, monthly(108))).lines
    assert [(line.basis, line.amount) for line in lines] == [(10, 30), (7, 0)]


def test_a_chain_of_links_rounds_at_each_step_and_names_the_last_successor():
    old = monthly(continued_by={"series": "t", "from": "2022-04", "factor": "1.561"})
    data = contract("odisha-om-15847", {"kind": "cement", "share": 100}, [work(("2022-06-05", 100))], old)
    data["series"]["t"] = monthly(continued_by={"series": "u", "from": "2022-05", "factor": "1.53"})
    data["series"]["u"] = {"monthly": {"2022-06": "109.9"}}
    assert str(priced(data).lines[0].current.value) == "262.48"  # 168.15 × 1.561; 168.147 would give 262.477.
    data["series"]["u"] = {"monthly": {}}
    assert [(missing.series, missing.at) for missing in priced(data).missing] == [("u", "2022-06")]


def test_every_missing_day_is_named():
    series = {"dated": {"2022-01-01": 90}, "confirmed_until": "2022-04-12"}
    statement = priced(contract("ap-go-62", {"kind": "pol"}, [work(("2022-04-02", 100))], series))
    assert [missing.at for missing in statement.missing] == ["2022-04-13", "2022-04-14", "2022-04-15"]


def test_go_62_reports_the_excess_over_the_provision_and_still_pays():
    data = contract(
        "ap-go-62",
        {"kind": "cement", "initial_rate": 100},
        [used("2022-05-01", 10)],
        monthly(108),
        provision=20,
    )
    statement = priced(data)
    assert statement.total == 30
    assert "by ₹10.00" in statement.warnings[0]


@pytest.mark.parametrize(
    ("name", "category", "shares", "warning"),
    [
        ("om-real-statement", None, {}, "The shares total 85%"),
        (
            "om-road",
            "pipeline",
            {},
            "Pipes: the share is 3%, where the order's table",
        ),
        ("ap-water-supply", None, {"POL": 12}, "POL: the share is 12%, where the order has 15%"),
        ("gcc-long-contract", "road", {"Other materials": 90, "Pipes": 0, "Labour": 5}, "paid twice"),
        ("gcc-long-contract", "bridge", {"Labour": 20}, "adds up to 95%"),
    ],
)
def test_shares_that_depart_from_the_order_are_a_warning(name, category, shares, warning):
    data = case_data(name)
    data["contract"]["category"] = category
    for component in data["components"]:
        if component["name"] in shares:
            component["share"] = shares[component["name"]]
    assert warning in " ".join(priced(data).warnings)


def test_a_built_in_clause_does_not_change_without_a_new_version():
    """Contracts find a clause by key and version: after editing one, raise its version and add it here."""
    released = {
        ("ap-go-62", 1): "a63769ff49d7",
        ("morth-epc", 1): "56758c5e6be4",
        ("railways-46a", 1): "9a2c2a822c69",
        ("odisha-gcc-54", 1): "a1e65c655329",
        ("odisha-om-15847", 1): "a163648acfd4",
        ("rusdip-circular-40", 1): "758850172576",
    }
    for clause in built_in_clauses().values():
        digest = hashlib.sha256(clause.model_dump_json(exclude_unset=True).encode()).hexdigest()[:12]
        assert released[clause.key, clause.version] == digest

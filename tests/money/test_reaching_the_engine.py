"""What is stored about a contract must reach the engine, and so the bill."""

from datetime import date
from decimal import Decimal

import pytest

from billing.engine import InvalidCase, price
from billing.selectors.bases import bases_of
from billing.selectors.cases import build_case
from billing.selectors.held import held_rises
from contracts.selectors.components import components_of
from indices.services.figures import Entry, record_figures
from tests.bills import bill_at
from tests.case_files import amounts, case_data, priced, stored
from tests.money.steps import MARCH
from tests.oversight.desks import simple_case

APRIL = date(2022, 4, 30)


def cement_in_april(*uses, **component):
    """A tonne earns ₹3: the rate is 108, against 100 in the estimate."""
    data = case_data("ap-order-examples")
    data["components"][0] |= component
    data["ra_bills"][0]["materials"] = [{"date": "2022-04-10", "component": "Cement"} | use for use in uses]
    return data


def test_a_quantity_that_the_department_issued_earns_nothing(cast, division):
    data = cement_in_april({"quantity": "10"}, {"quantity": "7", "issued_by_department": True})
    assert bill_at("draft", stored(data, division)[0], APRIL).net == 30


def test_a_material_that_the_department_issues_earns_nothing(cast, division):
    data = cement_in_april({"quantity": "10"}, issued_by_department=True)
    data["components"].append({"name": "Steel", "kind": "steel", "series": "boce", "initial_rate": "100"})
    data["ra_bills"][0]["materials"].append({"date": "2022-04-10", "component": "Steel", "quantity": "2"})
    assert bill_at("draft", stored(data, division)[0], APRIL).net == 6


def test_a_date_of_termination_takes_back_late_work(division):
    data = case_data("rusdip-terminated")
    data["contract"]["terminated"] = data["through"]
    unended = priced(data | {"contract": data["contract"] | {"terminated": False}})
    assert price(build_case(*stored(data, division))).total == priced(data).total != unended.total


def test_a_clause_of_the_files_own_is_priced_though_it_has_a_built_in_key(division):
    data = simple_case([110])
    clause = build_case(*stored(data, division)).rules.model_dump(mode="json", exclude_unset=True)
    data["clause_definition"] = clause | {"kinds": [kind | {"cap": "5"} for kind in clause["kinds"]]}
    assert price(build_case(*stored(data, division))).total == 42_500


@pytest.mark.parametrize(
    ("part", "key", "value"),
    [
        ("contract", "value", "1000000000000"),
        ("contract", "value", "12000000.001"),
        ("component", "share", "99.0000001"),
    ],
)
def test_a_number_that_cannot_be_stored_exactly_is_refused(division, part, key, value):
    data = simple_case([110])
    (data["contract"] if part == "contract" else data["components"][0])[key] = value
    with pytest.raises(InvalidCase, match="a stored number has at most"):
        stored(data, division)


def test_a_fixed_rate_stands_from_its_first_day_to_its_last(cast, division):
    uses = [{"date": f"2022-04-{day:02}", "quantity": 10**n} for n, day in enumerate((4, 9, 10, 20, 21, 26))]
    contract, _through = stored(cement_in_april(*uses), division)
    series = contract.components.get().series
    for first, last, rate in [(5, 9, 106), (10, 20, 107)]:
        entry = Entry(series, date(2022, 4, first), Decimal(rate), until=date(2022, 4, last))
        record_figures(by=None, entries=[entry], reference=f"Order {rate} (made up)", dated=MARCH)
    assert price(build_case(contract, APRIL)).total == 332_213  # A digit for each day's rate, less 105.


def test_a_contracts_base_figures_are_those_that_its_bill_uses(division):
    for data in (simple_case([110]), case_data("ap-order-examples")):
        contract, _through = stored(data, division)
        assert [base.figure.value for base in bases_of(contract, components_of(contract))] == [100]


def test_rises_are_listed_as_held_cleared_or_refused_as_the_bill_prices_them(division):
    data = case_data("gcc-long-contract")
    for component in data["components"]:
        component.pop("cleared", None)
    in_full = [line for line in priced(data).lines if line.outcome == "held"]
    first, second, *_later = (line for line in in_full if line.component == "Steel")
    next(c for c in data["components"] if c["name"] == "Steel")["clearances"] = [
        {"period": str(first.period), "outcome": "cleared"},
        {"period": str(second.period), "outcome": "refused"},
    ]
    contract, through = stored(data, division)
    rises, statement = held_rises(contract), price(build_case(contract, through))
    assert amounts(statement) == amounts(priced(data))
    assert [(row.period, row.cleared) for row in rises.rows if row.cleared] == [(first.span, first.computed)]
    assert [(row.period, row.refused) for row in rises.rows if row.refused] == [
        (second.span, second.computed)
    ]
    still = [line for line in in_full if line not in (first, second)]
    assert rises.held == statement.held == sum(line.computed for line in still)
    assert sum(row.held_basis for row in rises.rows) == sum(line.basis for line in still)

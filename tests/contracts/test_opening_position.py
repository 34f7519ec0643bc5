from datetime import date
from decimal import Decimal

import pytest

from billing.engine import price
from billing.selectors.cases import build_case
from contracts.models import Contract, MaterialUse, Measurement, RunningBill
from contracts.selectors.opening import suggested_days
from tests.case_files import case_data, stored
from tests.contracts.set_up_steps import GCC, filled, new_contract, refusal, submit, url_of


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


def test_opening_work_is_priced_as_the_ra_bills_would_be_and_takes_no_premium(clerk, division):
    contract, through = stored("gcc-long-contract", division)
    expected = price(build_case(contract, through))
    values, materials = {}, {c.name: c.pk for c in contract.components.all()}
    rows = []
    for bill in case_data("gcc-long-contract")["ra_bills"]:
        work = [w for w in bill.get("work", []) if not w.get("extra") and bill.get("paid")]
        rows += [{"day": w["date"], "value": w["amount"], "paid": bill["paid"]} for w in work]
        rows += [
            {"day": m["date"], materials[m["component"]]: m["quantity"]} for m in bill.get("materials", [])
        ]
    for number, row in enumerate(rows):
        values |= {f"r{number}-{column}": value for column, value in row.items()}
    values["count"] = len(rows)
    for model in (Measurement, MaterialUse, RunningBill):
        model.objects.all().delete()
    Contract.objects.update(tender_percent=Decimal(10))
    assert submit(clerk, url_of("edit_opening", contract), values).status_code == 302
    opened = price(build_case(contract, through))
    assert (opened.total, opened.held) == (expected.total, expected.held)
    assert opened.total


def test_the_grid_offers_each_periods_end_and_splits_at_completion(cast):
    contract = new_contract(cast, GCC, completion=date(2024, 7, 15), completed=date(2024, 10, 5))
    days = [date(2024, 5, 31), date(2024, 7, 15), date(2024, 8, 31), date(2024, 10, 5)]
    assert suggested_days(contract) == days


def test_it_is_saved_shown_and_replaced(cast, clerk):
    contract = new_contract(cast)
    url = url_of("edit_opening", contract)
    recovered = {"paid_before": "1,250", "direction": "recovered", "paid_through": "31-05-2024"}
    assert "Enter the day up to which" in refusal(submit(clerk, url, recovered | {"paid_through": ""}))
    assert "Name the vouchers" in refusal(submit(clerk, url, recovered))
    submit(clerk, url, recovered | {"reference": "V-7", "r0-value": "10,00,000", "r2-value": "5,00,000.50"})
    assert Contract.objects.get().paid_before == -1250
    assert "15,00,000.50" in clerk.get(url_of("opening", contract)).text
    submit(clerk, url, {"r0-value": ""})
    assert list(Measurement.objects.values_list("measured_on", "amount")) == [
        (date(2024, 5, 31), Decimal("500000.5"))
    ]
    assert filled(submit(clerk, url, {"add": ""}))["count"] == "14"
    assert "Add ten rows" in clerk.get(url).text


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ({"day": "29-02-2024", "paid": "01-06-2024"}, "before 01-03-2024"),
        ({"day": "", "paid": "01-06-2024"}, "Enter the date"),
        ({"paid": "30-05-2024"}, "before 31-05-2024"),
        ({"paid": "01-01-2099"}, "after today"),
        ({}, "still unpaid"),
    ],
)
def test_a_rows_dates_must_make_sense(cast, clerk, row, said):
    values = {f"r0-{column}": value for column, value in ({"value": "100"} | row).items()}
    assert said in refusal(submit(clerk, url_of("edit_opening", new_contract(cast, GCC)), values))
    assert not RunningBill.objects.exists()


def test_work_that_overlaps_the_ra_bills_is_questioned(clerk, division):
    contract, _ = stored("om-road", division)
    values = {"r0-day": str(contract.completion), "r0-value": "100"}
    assert "adjusted twice" in refusal(submit(clerk, url_of("edit_opening", contract), values))

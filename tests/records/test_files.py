"""The record as a case file: priced, stored, and written out again."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from billing.engine import InvalidCase, case_from, price, read_case
from billing.selectors.case_export import exported_case
from billing.selectors.cases import build_case
from contracts.models import RunningBill
from contracts.record.value import steps_to_r
from contracts.selectors.terms import timeline_of
from contracts.services.working_out import out_of_step
from tests.case_files import amounts, case_data, expected_amounts, priced, stored
from tests.records.clerk import GO_62, JUNE, MARCH, empty_case
from tests.support import ROOT

RECORDS = sorted(f"records/{path.stem}" for path in (ROOT / "tests/cases/records").glob("*.json"))
WITH_WORK = ["ap-water-supply", "gcc-long-contract", "om-across-2026-rebase", "rusdip-sewerage"]


@pytest.mark.parametrize("name", RECORDS + WITH_WORK)
def test_the_file_the_database_and_the_export_all_give_the_right_amounts(name, division):
    data = case_data(name)
    assert amounts(priced(data)) == expected_amounts(data)
    contract, through = stored(data, division)
    case = build_case(contract, through)
    assert amounts(price(case)) == expected_amounts(data)
    assert not list(out_of_step(contract))
    assert price(read_case(case.as_json())) == price(case)
    assert price(read_case(exported_case(contract, through))) == price(case)
    for bill in case.ra_bills:
        *steps, r = steps_to_r(bill, case.rules, timeline_of(contract), case.taken_out)
        assert sum(step.amount for step in steps) == r.amount


@pytest.mark.slow
def test_a_contract_kept_on_the_pages_is_exported_and_loaded_whole(clerk_on, tmp_path):
    clerk = clerk_on(GO_62, cpoh_percent="13.615", tender_percent="-4.5", gst_percent="18")
    cement = clerk.id_of("Cement")
    clerk.save(
        clerk.open("boq_add"), number="1", description="Steps, with a repeated number", quantity="9", rate="7"
    )
    paid = {"paid_before": "1,000", "reference": "V-1", "paid_through": "29-02-2024"}
    clerk.opening({"day": "29-02-2024", "value": "4,40,082.74", cement: "30"}, **paid)
    clerk.save(clerk.open("opening_items"), **{f"quantity_{clerk.item.pk}": "100"})
    clerk.bill(1, MARCH, 1000, typed={f"material_{cement}": "301"})
    clerk.bill(2, JUNE, 900, {"item": clerk.contract.items.last(), "quantity": 5})
    assert clerk.open("billing:export_case").content.decode() == exported_case(clerk.contract)
    call_command("export_case", clerk.contract.agreement_number.lower(), output=tmp_path / "case.json")
    call_command("load_case", str(tmp_path / "case.json"), office="OD", stdout=StringIO())
    copy = RunningBill.objects.latest("pk").contract
    assert copy != clerk.contract
    assert price(build_case(copy, clerk.through)).total == clerk.total
    files = [json.loads(exported_case(contract)) for contract in (clerk.contract, copy)]
    assert [files[0][key] == files[1][key] for key in ("boq", "opening", "ra_bills", "contract")] == [
        True
    ] * 4
    with pytest.raises(CommandError, match="No contract has the agreement number"):
        call_command("export_case", "nothing")


def test_work_beside_a_tender_percentage_is_priced_as_it_is(division):
    data = case_data("om-road")
    data["contract"]["tender_percent"] = "10"
    contract, through = stored(data, division)
    assert amounts(priced(data)) == amounts(price(build_case(contract, through))) == expected_amounts(data)


def test_what_is_stored_is_checked_against_the_record(division):
    contract, through = stored("records/part-rate", division)
    call_command("check_records", stdout=StringIO())
    contract.items.update(rate=6000)
    with pytest.raises(CommandError, match="out of step with their records: 1"):
        call_command("check_records", stdout=StringIO())
    call_command("check_records", rebuild=True, stdout=StringIO())
    assert price(build_case(contract, through)).total == 357_000


def bill(*lines, number="1", day="2024-03-20", basis="since_previous", **more):
    rows = [{"item": "1", "date": day} | line for line in lines]
    return {"number": number, "date": day, "basis": basis, "lines": rows, **more}


def later(*lines, **more):
    return bill(*lines, number="2", day="2024-06-20", **more)


@pytest.mark.parametrize(
    ("bills", "said"),
    [
        ([bill({"quantity": "-1"})], "the quantity up to date would be −1 on 20-03-2024"),
        ([bill({"item": None, "amount": "-5"})], "lump sums: the amount up to date would be −5"),
        ([bill({"item": "9", "quantity": "1"})], r"lines\[0\].item: “9” is not in the boq"),
        ([bill({"qty": "1"})], r"lines\[0\].qty: is not a known key"),
        ([bill({"quantity": "1", "date": "2023-01-01"})], "before the contract's start"),
        ([bill({"quantity": "1"}, basis=None)], "basis: is required with lines"),
        (
            [bill({"quantity": "1"}, work=[{"date": "2024-03-20", "amount": "1"}])],
            "lines or work, never both",
        ),
        ([bill({"quantity": "5"}), later({"quantity": "-6", "corrects": "1"})], "which has only 5 left"),
        ([bill({"quantity": "-1", "corrects": "2"}), later({"quantity": "5"})], "does not come before it"),
        ([bill({"quantity": "5"}), later({"quantity": "1", "corrects": "1"})], "needs a minus sign"),
        (
            [bill({"quantity": "5", "rate": "9"}), later({"quantity": "6", "rate": "1", "balance": True})],
            "only 5 has",
        ),
        ([bill({"quantity": "5"}, cpoh="30000")], "deductions come to more than the gross amount"),
    ],
)
def test_a_record_that_cannot_be_true_is_refused_with_the_place(bills, said):
    with pytest.raises(InvalidCase, match=said):
        case_from(empty_case(GO_62) | {"ra_bills": bills})


def work_of(bills, case=GO_62, **keys):
    found = case_from(empty_case(case) | {"ra_bills": bills} | keys).ra_bills
    return [(one.gross_less_deductions, sum(use.quantity for use in one.materials)) for one in found]


def test_a_later_correction_reduces_stated_figures_in_proportion():
    stated = [{"component": "Cement", "value": "310"}, {"what": "cpoh", "value": "500000"}]
    bills = [bill({"quantity": "1000"}, stated=stated), later({"quantity": "-200"})]
    assert work_of(bills) == [(3_600_000, 248), (0, 0)]
    assert not any(
        one.stale for one in case_from(empty_case(GO_62) | {"ra_bills": bills}).ra_bills[0].working.stated
    )


def test_a_figure_stated_on_a_correcting_bill_is_net_of_what_it_takes_back():
    lines = {"quantity": "300"}, {"quantity": "-200", "corrects": "1"}
    bills = [bill({"quantity": "1000"}), later(*lines, stated=[{"component": "Cement", "value": "31"}])]
    assert work_of(bills) == [(4_000_000, 240), (1_500_000, 91)]


def test_a_cut_in_rate_takes_the_balance_back_first():
    bills = [
        bill({"quantity": "1000", "rate": "3000"}, basis="up_to_date"),
        later({"quantity": "1000"}, basis="up_to_date"),
        bill({"quantity": "1000", "rate": "2500"}, number="3", day="2024-09-20", basis="up_to_date"),
    ]
    assert work_of(bills) == [(2_500_000, 300), (0, 0), (0, 0)]


def test_a_fall_reaches_the_openings_latest_rows_last():
    rows = [
        {"date": day, "value": "2500000", "materials": {"Cement": "150"}}
        for day in ("2024-01-31", "2024-02-29")
    ]
    bills = [bill({"quantity": "100"}), later({"quantity": "-700"})]
    expected = [(2_000_000, 120), (0, 0), (0, 0), (0, 0)]
    assert work_of(bills, opening={"rows": rows, "items": {"1": "1000"}}) == expected
    assert work_of(bills, opening={"rows": rows}) == expected


def test_an_opening_item_at_two_rates_that_has_not_moved_adds_nothing():
    opening = {
        "rows": [{"date": "2024-01-31", "value": "5600000"}],
        "items": {"1": {"quantity": "1200", "amount": "5600000"}},
    }
    bills = [bill({"quantity": "1000"}, {"quantity": "200", "rate": "3000"}, basis="up_to_date")]
    assert work_of(bills, opening=opening) == [(5_600_000, 0), (0, 0)]


def test_a_credit_is_negative_work_on_its_own_dates():
    boq = [{"number": "1", "quantity": "-50", "rate": "100"}]
    bills = [bill({"quantity": "-10"}, basis="up_to_date"), later({"quantity": "-30"}, basis="up_to_date")]
    assert work_of(bills, boq=boq) == [(-1_000, 0), (-2_000, 0)]


@pytest.mark.parametrize(("setting", "steel"), [(False, 0), (True, 10)])
def test_an_item_that_is_left_out_uses_no_material_unless_the_contract_says_so(setting, steel):
    boq = [{"number": "1", "quantity": "500", "rate": "100", "kind": "extra", "uses": {"Steel": "0.1"}}]
    found = work_of(
        [bill({"quantity": "100"})], "correction-held-rise", boq=boq, settings={"left_out_materials": setting}
    )
    assert found[0][1] == steel

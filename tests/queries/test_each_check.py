"""Each check at its limit: just inside it, and just beyond."""

import json
from datetime import date
from decimal import Decimal

import pytest

from billing.calculate import main
from billing.engine import case_from, price
from billing.queries import Subject, run_checks
from billing.queries.subject import Override
from tests.case_files import case_data
from tests.queries.slips import queries
from tests.queries.small_cases import clause_31, from_lines, go_62, in_kg_and_bags, monthly, ra_bill


def keys(data, **known):
    return [query.key for query in queries(data, **known)]


def levels(data, **known):
    case = case_from(data)
    return [(check.key, check.level) for check in run_checks(Subject(case, price(case), **known))]


def test_materials_may_be_worth_all_the_work_but_no_more():
    assert "materials_over_work" not in keys(go_62(cement="40", steel="100"))
    (query,) = queries(go_62(cement="40", steel="101"))
    assert query.text.startswith("RA bill 1: Materials worth ₹62,60,000.00")
    assert "kg" not in query.text


def test_cement_in_kg_is_not_taken_for_bags():
    assert "Is it in kg? That would be 120 tonnes." in queries(go_62(cement="120000"))[0].text


def test_material_that_the_department_issued_is_no_part_of_the_work():
    data = go_62(steel="200")
    data["ra_bills"][0]["materials"][1]["issued_by_department"] = True
    assert keys(data) == []


@pytest.mark.parametrize(("index", "asked"), [(123, False), (124, True), (77, False), (76, True)])
def test_an_adjustment_of_over_a_fifth_either_way(index, asked):
    assert keys(clause_31(series={"wpi": monthly(100, index)})) == ["out_of_proportion"] * asked


def test_a_small_bill_is_not_hidden_by_the_large_ones_before_it():
    data = go_62()
    data["ra_bills"].append(ra_bill(2, "2024-05-20", "100000", {"Cement": "20"}, cpoh="1000"))
    first = {"billed_to": date(2024, 3, 31), "billed": Decimal(237250)}
    assert keys(data) == []
    assert "this bill's new work, ₹21,980.00 to pay" in queries(data, **first)[0].text


def test_a_large_change_to_what_was_settled_before():
    assert keys(clause_31(), billed_to=date(2024, 3, 31), billed=Decimal(80000)) == []
    (query,) = queries(clause_31(), billed_to=date(2024, 3, 31), billed=Decimal(850000))
    assert "settled before, ₹7,65,000.00 to recover" in query.text


@pytest.mark.parametrize(("work", "asked"), [("125000000", False), ("125000001", True)])
def test_work_more_than_a_quarter_beyond_the_contract(work, asked):
    assert keys(clause_31(ra_bills=[ra_bill(1, "2024-03-20", work)])) == ["work_beyond_contract"] * asked


@pytest.mark.parametrize(
    ("numbers", "asked"),
    [
        (["1st", "RA-02", "III & final"], False),
        (["Opening 1", "5", "6"], False),
        (["Opening 1", "5", "7"], True),
        (["2", "3"], True),
        (["1", "9" * 100], True),
        (["A/12", "B/40"], False),
    ],
)
def test_a_gap_in_the_numbers(numbers, asked):
    bills = [ra_bill(number, f"2024-0{n}-20") for n, number in enumerate(numbers, 1)]
    assert keys(clause_31(ra_bills=bills)) == ["ra_bill_gap"] * asked


@pytest.mark.parametrize(
    ("factor", "common_month", "level"),
    [
        ("1.15", True, None),
        ("1.16", True, "query"),
        ("1.04", True, "query"),
        ("1.2", False, "note"),
        ("1.22", False, "query"),
    ],
)
def test_a_jump_at_a_link(factor, common_month, level):
    data = clause_31()
    data["series"]["wpi"]["continued_by"] = {"series": "new", "from": "2024-03", "factor": factor}
    data["series"]["new"] = monthly(100, 100) if common_month else {"monthly": {"2024-03": "100"}}
    assert levels(data) == ([("link_jump", level)] if level else [])


@pytest.mark.parametrize(
    ("month", "value", "asked"), [("03", "89", False), ("03", "88", True), ("05", "1100", False)]
)
def test_a_figure_in_use_a_fifth_from_both_neighbours(month, value, asked):
    data = clause_31()
    data["series"]["wpi"]["monthly"][f"2024-{month}"] = value
    assert keys(data) == ["figure_stands_out"] * asked


def test_a_base_in_another_unit():
    data = go_62(cement="10")
    data["components"][0]["initial_rate"] = "250"
    assert keys(data) == ["far_from_base"]


@pytest.mark.parametrize(
    ("was", "provisional", "typed", "level"),
    [
        (109, True, True, None),
        (130, True, True, "query"),
        (109, False, True, "query"),
        (109, False, False, "note"),
    ],
)
def test_an_ordinary_revision_is_no_override(was, provisional, typed, level):
    one = Override("wpi", "Mar 2024", Decimal(110), "typed", typed, Decimal(was), provisional, "An issue")
    assert levels(clause_31(), overrides=[one]) == ([("figure_overridden", level)] if level else [])


def with_price(kind, *days, work="2024-03-20"):
    prices = {"2023-10-01": "100"} | dict.fromkeys(days, "103")
    return clause_31(
        components=[{"name": kind, "kind": kind, "series": "price", "share": "100"}],
        series={"price": {"dated": prices, "confirmed_until": "2024-12-31"}},
        ra_bills=[ra_bill(1, work)],
    )


@pytest.mark.parametrize(
    ("kind", "days", "asked"),
    [
        ("bitumen", ["2023-12-16"], False),
        ("bitumen", ["2023-12-15"], True),
        ("bitumen", ["2023-12-15", "2024-03-01"], True),  # Entered again, unchanged.
        ("pol", ["2023-10-07"], False),
        ("pol", ["2023-10-06"], True),
        ("labour", [], False),
    ],
)
def test_a_price_that_stood_too_long(kind, days, asked):
    assert keys(with_price(kind, *days)) == ["price_unchanged"] * asked


def test_an_answer_on_a_price_does_not_hold_for_ever():
    january, february, june = (
        queries(with_price("bitumen", work=f"2024-{month}-20"))[0].facts for month in ("01", "02", "06")
    )
    assert january == february != june


def test_the_real_freeze_of_pump_prices_is_only_a_note():
    assert ("price_unchanged", "note") in levels(case_data("om-road"))


def test_a_terminated_contract_needs_no_date_of_completion():
    data = clause_31(final=True)
    assert keys(data) == ["no_completion_date"]
    data["contract"]["terminated"] = True
    assert keys(data) == []


def test_an_advance_in_the_opening_position_is_outstanding_too():
    data = case_data("records/opening-advance") | {"final": True}
    data["contract"]["completed"] = "2024-06-30"
    assert keys(data) == []
    data["ra_bills"][0]["advance_recovered"] = "400000"
    assert "₹6,00,000.00 of secured advance is not recovered" in queries(data)[0].text


@pytest.mark.parametrize(
    ("figure", "found"),
    [
        ({"component": "Cement", "value": "303"}, []),
        ({"component": "Cement", "value": "304"}, [("stated_far_from_derived", "query")]),
        ({"component": "Cement", "value": "330", "reason": "Wastage"}, [("stated_far_from_derived", "note")]),
        ({"component": "Cement", "value": "331", "reason": "Wastage"}, [("materials_far_from_boq", "query")]),
        ({"component": "Cement", "value": "30"}, [("materials_far_from_boq", "query")]),
        ({"what": "gross", "value": "5050000"}, []),
        (
            {"what": "gross", "value": "5050001", "reason": "As passed"},
            [("stated_far_from_derived", "query")],
        ),
    ],
)
def test_a_stated_figure_against_the_one_from_the_lines(figure, found):
    assert levels(from_lines(figure)) == found


def test_an_opening_position_that_disagrees_with_itself():
    data = case_data("records/opening-advance")
    data["opening"]["items"]["1"] = "1200"
    assert keys(data) == ["record_disagrees"]


def test_calculate_gives_the_checks(tmp_path, capfd):
    cases = {"slip": in_kg_and_bags(), "sound": go_62(), "early": case_data("ap-tendered-before-order")}
    for name, data in cases.items():
        (tmp_path / name).write_text(json.dumps(data))
    assert main(["--json", *(str(tmp_path / name) for name in cases)]) == 0
    slip, sound, early = (json.loads(line)["checks"] for line in capfd.readouterr().out.splitlines())
    assert [list(check) for check in slip] == [["key", "level", "text"]] * 2
    assert [(check["key"], check["level"]) for check in slip] == [
        ("materials_over_work", "query"),
        ("out_of_proportion", "query"),
    ]
    assert sound == early == []
    main([str(tmp_path / "slip")])
    assert f"Queries:\n  - {slip[0]['text']}" in capfd.readouterr().out

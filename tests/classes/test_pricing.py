"""Classes of work and the newer words of a clause, in the engine."""

from datetime import date
from decimal import Decimal

import pytest

from billing.engine import InvalidCase, case_from, price, read_case
from billing.queries import Subject, run_checks
from billing.selectors.case_export import exported_case
from billing.selectors.cases import build_case
from contracts.clauses import built_in_clauses
from contracts.clauses.starters import starters
from contracts.services.working_out import out_of_step
from tests.case_files import case_data, priced, stored
from tests.classes.railway import BOQ, bill, railway, series, work
from tests.support import ROOT

CASES = sorted(f"classes/{path.stem}" for path in (ROOT / "tests/cases/classes").glob("*.json"))


@pytest.mark.parametrize("name", CASES)
def test_the_file_the_database_and_the_export_match_to_the_paisa(name, division):
    data = case_data(name)
    right = Decimal(data["expected"]["total"])
    assert (priced(data).total, priced(data).warnings) == (right, [])
    contract, through = stored(data, division)
    case = build_case(contract, through)
    assert price(case).total == right
    assert not list(out_of_step(contract))
    assert (
        price(read_case(case.as_json())) == price(read_case(exported_case(contract, through))) == price(case)
    )


@pytest.mark.parametrize("name", [name for name in CASES if "real" in name])
def test_a_real_railway_bill_raises_no_query(name):
    case = case_from(case_data(name))
    assert [check.text for check in run_checks(Subject(case, price(case))) if check.level == "query"] == []


@pytest.mark.parametrize("key", starters())
def test_each_clause_to_start_from_gives_its_worked_cases_answer(key):
    case = read_case(starters()[key].case_file())
    assert price(case).total == Decimal(case.expected["total"])
    assert not any(kind.share for kind in case.rules.kinds), "no weight is invented"
    assert (case.rules.applies.min_value, case.rules.applies.min_months) == (None, None)


def test_each_class_has_its_own_lines_and_none_where_it_has_no_share():
    statement = priced(railway(bill(work("2024-03-20", 100_000), work("2024-03-25", 200_000, "9B bars"))))
    moved = [(line.component, line.work_class, line.amount) for line in statement.lines if line.amount]
    assert moved == [("Labour", "9A", 2000), ("Steel: bars", "9B bars", -17_000)]
    assert len(statement.lines) == 5
    assert [(row.work_class, row.value) for row in statement.values] == [
        ("9A", 100_000),
        ("9B bars", 200_000),
    ]


def test_an_extra_item_is_adjusted_only_from_a_base_month_of_its_own():
    own = work("2024-06-20", 110_000, extra=True, base_month="2024-03")
    statement = priced(railway(bill(own, work("2024-06-20", 5000, None, extra=True))))
    assert statement.total == 2000  # 20% × 1,10,000 × (120 − 110) / 110, in the contract's own quarter.
    assert {line.span.label for line in statement.lines} == {"May–Jul 2024"}
    assert [row.value for row in statement.left_out] == [5000]


def test_an_extra_item_with_the_same_pair_of_figures_shares_the_line():
    both = bill(work("2024-06-20", "0.12"), work("2024-06-20", "0.12", extra=True, base_month="2024-01"))
    assert priced(railway(both)).total == Decimal("0.01")  # 4% of each alone rounds to nil.


@pytest.mark.parametrize(
    ("terms", "outcome"),
    [
        ({"value": "10800000", "advertised_value": "25600000"}, 2000),
        ({"advertised_value": "20000000"}, None),
        ({"advertised_value": "20000000.01"}, 2000),
        ({"base_month": "2024-02"}, Decimal("605.45")),  # March to May: 20% × (113.33 − 110) / 110.
    ],
)
def test_the_advertised_value_must_be_over_two_crore_and_a_tender_may_state_its_base(terms, outcome):
    data = railway(bill(work("2024-03-20", 100_000)))
    data["contract"] |= terms
    assert priced(data).total == outcome


def test_a_months_diesel_is_the_mean_of_its_days_in_each_city_rounded_before_the_quarters_mean():
    data = railway(bill(work("2024-03-20", 1_000_000)))
    data["components"][2]["series"] = "diesel"
    prices = {"a": {"2024-01-01": 90, "2024-02-11": 91}, "b": {"2024-01-01": 100}}
    data["series"] |= {
        key: {"dated": dated, "confirmed_until": "2024-12-31"} for key, dated in prices.items()
    }
    data["series"]["diesel"] = {"mean_of": ["a", "b"]}
    (fuel,) = (line for line in priced(data).lines if line.component == "Fuel")
    # February in a: (90 × 10 + 91 × 19) / 29 = 90.66, so with b 95.33.
    assert (fuel.base.value, fuel.current.working) == (95, "(95.33 + 95.5 + 95.5) / 3")
    data["series"]["b"]["confirmed_until"] = "2024-04-29"
    assert [(one.series, one.at) for one in priced(data).missing] == [("b", "2024-04-30")]


def test_a_spreadsheets_long_figures_are_taken_from_the_file_and_into_the_database(division):
    data = railway(bill(work("2024-03-20", 100_000)))
    data["series"]["labour"] = series("100.00499999999999", "109.99666666666667")
    contract, through = stored(data, division)
    assert priced(data).total == price(build_case(contract, through)).total == 2000


def highway(bids_due="2024-03-28", **settings):
    data = railway({"date": "2024-08-02", "work": [work("2024-07-25", 1000, "All")]}, clause="morth-epc")
    data["contract"] = {
        "value": "9000000",
        "bids_due": bids_due,
        "start": "2024-05-01",
        "completion": "2025-04-30",
    }
    data |= {"components": data["components"][:1], "classes": {"All": {"Labour": 100}}, "settings": settings}
    (line,) = priced(data).lines
    return line.span.label, line.base.label, line.current.label


def test_a_highway_bill_goes_by_its_own_date_and_three_clear_months():
    assert highway() == ("Aug 2024", "Feb 2024", "Apr 2024")  # 29 February is just 28 days before.
    assert highway("2024-03-27")[1] == "Jan 2024"
    assert highway(clear_months=False)[2] == "May 2024"


def own(change, *bills, **more):
    """The starter FIDIC clause, changed, on labour alone."""
    clause = starters()["fidic-13-8"].clause.model_dump(mode="json") | change
    components = [{"name": "Labour", "kind": "labour", "series": "labour", "share": 35}]
    data = railway(*bills, clause=clause["key"], clause_definition=clause, components=components, classes={})
    return priced(data | {"series": {"labour": series(140, 140, 140, 140, 147.3)}} | more)


def test_a_rounded_multiplier_gives_r_times_the_rounded_figure():
    june = bill(work("2024-06-20", 1_000_000, None))
    assert own({}, june).total == 18_250
    lines = own({"multiplier_places": 3}, june).lines  # 1.01825 becomes 1.018.
    assert [(line.component, line.amount) for line in lines] == [
        ("Labour", 18_250),
        ("Rounding of the multiplier", -250),
    ]


@pytest.mark.parametrize(("over", "status"), [(False, "ok"), (True, "not_eligible")])
def test_over_twelve_months_is_not_at_least_twelve(over, status):
    assert own({"applies": {"min_months": 12, "months_over": over}}).status == status


def test_whole_months_follow_on_and_two_bills_of_one_month_share_it():
    days = ["2024-04-10", "2024-07-05", "2024-07-25"]
    lines = own(
        {"period": "ra_bill", "whole_months": True}, *(bill(work(day, 100, None)) for day in days)
    ).lines
    assert [line.span.label for line in lines] == ["Mar–Apr 2024", "May–Jul 2024", "Jul 2024"]


def test_the_railway_table_is_whole():
    rows = {row.key: row.shares for row in built_in_clauses()["railways-46a"].classes}
    assert (len(rows), {sum(shares.values()) for shares in rows.values()}) == (35, {85})
    assert rows["4A"] == {"labour": 25, "plant": 15, "fuel": 15, "other_materials": 15, "explosives": 15}
    assert rows["5A"] == {"labour": 30, "cement": 15, "plant": 5, "fuel": 5, "other_materials": 30}


def test_shares_that_are_not_the_tables_are_warned_of():
    data = railway()
    data["classes"]["9A"] |= {"Labour": 25, "Plant": 25}
    assert priced(data).warnings == [
        "Class 9A: The shares are those of no row in the order's table of classes."
    ]
    data["classes"]["9A"] |= {"Labour": 20, "Plant": 20, "Other": 30}  # Those of 6A.
    assert "differ from those of 9A" in priced(data).warnings[0]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"ra_bills": [{"number": 1} | bill(work("2024-03-20", 1, None))]}, r"work\[0\].class: is required"),
        ({"ra_bills": [{"number": 1} | bill(work("2024-03-20", 1, "9a"))]}, "“9a” is not among the classes"),
        (
            {"ra_bills": [{"number": 1} | bill(work("2024-03-20", 1, base_month="2024-02"))]},
            "only an extra item",
        ),
        ({"classes": {"9A": {"Labor": 20}}}, "classes.9A: “Labor” is not among the components"),
        ({"classes": {"9A": {"Labour": 60, "Plant": 60}}}, "the shares total 120"),
        (
            {"components": [{"name": "Labour", "kind": "labour", "series": "flat", "share": 5}]},
            "the classes have",
        ),
        (
            {
                "contract": {
                    "value": 1,
                    "bids_due": "2024-01-01",
                    "start": "2024-03-01",
                    "completion": "2025-03-01",
                }
            },
            "advertised_value: is required",
        ),
        ({"series": {"flat": {"mean_of": ["flat"]}}}, "in a circle"),
        ({"series": {"flat": {"mean_of": ["x"], "weights": [1, 2]}}}, "one weight for each"),
    ],
)
def test_what_is_refused_names_its_key(change, fault):
    with pytest.raises(InvalidCase, match=fault):
        case_from(railway() | change)


def up_to_date(day, *lines):
    return {"date": day, "basis": "up_to_date", "lines": [{"date": day} | line for line in lines]}


def r_by_class(data, division):
    """From the file. The database and the export must agree."""
    contract, through = stored(data, division)
    statement = price(build_case(contract, through))
    assert (
        statement.values == priced(data).values == price(read_case(exported_case(contract, through))).values
    )
    return [(row.period.first.month, row.work_class, row.value) for row in statement.values]


def test_each_class_takes_in_its_own_opening_rows(division):
    rows = [
        {"date": "2024-03-31", "value": 500_000, "class": "9A"},
        {"date": "2024-03-31", "value": 120_000, "class": "9B bars"},
    ]
    first = up_to_date("2024-06-20", {"item": "1", "quantity": 120}, {"item": "2", "quantity": 5})
    data = railway(first, boq=BOQ, opening={"rows": rows})
    assert r_by_class(data, division) == [
        (2, "9A", 500_000),
        (2, "9B bars", 120_000),
        (5, "9A", 100_000),
        (5, "9B bars", 180_000),
    ]


def test_a_lump_sum_that_falls_takes_back_work_of_its_own_class(division):
    def totals(day, general, steel):
        return up_to_date(day, {"amount": general, "class": "9A"}, {"amount": steel, "class": "9B bars"})

    data = railway(totals("2024-03-20", 1000, 500), totals("2024-06-20", 3000, 400))
    assert r_by_class(data, division) == [(2, "9A", 1000), (2, "9B bars", 400), (5, "9A", 2000)]


@pytest.mark.parametrize(
    ("settings", "values"), [({}, [531_000, 118_000]), ({"with_gst": False}, [450_000, 100_000])]
)
def test_r_takes_gst_on_top_of_the_discount_and_an_extra_item_takes_no_discount(settings, values, division):
    extra = {
        "number": "3",
        "quantity": 10,
        "rate": 10_000,
        "kind": "extra",
        "class": "9B bars",
        "base_month": "2024-03",
    }
    first = up_to_date("2024-03-20", {"item": "1", "quantity": 100}, {"item": "3", "quantity": 10})
    data = railway(first, boq=[*BOQ, extra], settings=settings)
    data["contract"] |= {"tender_percent": -10, "gst_percent": 18}
    assert [value for *_, value in r_by_class(data, division)] == values


def test_gst_on_a_bill_whose_r_includes_it_is_queried():
    case = case_from(railway(bill(work("2024-03-20", 100_000))))
    subject = Subject(case, price(case), date.min, gst_percent=Decimal(18))
    assert "gst_twice" in [check.key for check in run_checks(subject)]
    assert "gst_twice" not in [check.key for check in run_checks(Subject(case, price(case)))]

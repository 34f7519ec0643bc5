"""The parts of the vocabulary that no built-in clause uses."""

from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from billing.engine import InvalidCase, case_from, price, read_case
from billing.engine.missing import gaps
from billing.engine.trimming import trimmed
from contracts.clauses import built_in_clauses
from tests.case_files import amounts, case_data, priced
from tests.own_clauses import example, random_case, random_clause


def test_the_real_waghur_statement_to_the_rupee():
    statement = priced(example("waghur-case"))
    assert {line.component: line.amount for line in statement.lines} == {
        "Labour": 49132,
        "Material": 68462,
        "POL": 557,
        "Steel": 22926,
        "Cement": 12405,
    }
    assert statement.lines[0].working == "0.85 × 29/100 × 12,82,873.00 × (446.55 − 386.5) / 386.5"
    assert (statement.lines[0].span.label, statement.warnings) == ("Apr–May 2023", [])


def test_the_waghur_statement_shows_how_the_gross_became_r():
    statement = priced(example("waghur-case"))
    assert [(row.value, row.reason) for row in statement.left_out] == [
        (Decimal("218657.88"), "Steel, 4.354 × ₹50,220.00, is taken out of R."),
        (Decimal("280485"), "Cement, 67.75 × ₹4,140.00, is taken out of R."),
    ]
    assert "R is rounded to a whole number" in statement.notes[-1]


def test_a_fidic_formula_is_a_fixed_part_plus_index_ratios_49_days_before_the_period_ends():
    data = example("fidic-case")
    found = amounts(priced(data))

    def index(name, month):
        return Fraction(data["series"][name]["monthly"][month])

    # The base date, 28 days before 20 February, is in January. 49 days before 31 May is 12 April.
    for period, value, month in (("2024-05-01", 4_000_000, "2024-04"), ("2024-07-01", 6_500_000, "2024-06")):
        weights = {"labour": Fraction("0.25"), "equipment": Fraction("0.15"), "materials": Fraction("0.45")}
        factor = Fraction("0.15") + sum(w * index(n, month) / index(n, "2024-01") for n, w in weights.items())
        ours = sum(amount for (first, _), amount in found.items() if first == period)
        assert abs(Fraction(ours) - (factor - 1) * value) <= Fraction(15, 1000)  # Three lines, to the paisa.
    assert found["2024-05-01", "Equipment"] == Decimal("-3405.22")
    # September is late: the lower of August's index and July's, which stood 49 days before completion.
    assert found["2024-09-01", "Labour"] == Decimal("16648.67")  # 142.6
    assert found["2024-09-01", "Equipment"] == Decimal("5107.83")  # 89.3


@pytest.mark.parametrize("name", ["waghur", "fidic"])
def test_each_example_case_embeds_its_example_clause(name):
    assert example(f"{name}-case")["clause_definition"] == example(f"{name}-clause")


def simple(kind=None, figures=("100", "120"), completion="2024-12-31", **clause):
    """₹1,00,000 of work in each month from February 2024, all of it adjusted, on January's base."""
    picks = {"base": {"take": "on", "day": "bids_due"}, "current": {"take": "mean", "over": "period"}}
    kinds = [{"key": "all", "name": "All", "formula": "share", "share": "100"} | picks | (kind or {})]
    months = [f"2024-{number:02}" for number in range(1, len(figures) + 1)]
    return {
        "clause": "own",
        "clause_definition": {"key": "own", "name": "Own", "period": "month", "kinds": kinds} | clause,
        "through": "2024-12-31",
        "contract": {
            "value": "1000000",
            "bids_due": "2024-01-10",
            "start": "2024-02-01",
            "completion": completion,
        },
        "components": [{"name": "All", "kind": "all", "series": "index"}],
        "ra_bills": [
            {"number": month, "date": f"{month}-20", "work": [{"date": f"{month}-20", "amount": "100000"}]}
            for month in months[1:]
        ],
        "series": {"index": {"monthly": dict(zip(months, figures, strict=True))}},
    }


def line_amounts(data):
    return [line.amount for line in priced(data).lines]


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ({"cap": "10"}, [5000, 6000, 10000, 10000, -5000, -10000]),
        ({"band": "5"}, [0, 1000, 5000, 25000, 0, -25000]),
        ({"band": "5", "band_pays": "whole"}, [0, 6000, 10000, 30000, 0, -30000]),
        ({"band": "5", "cap": "10"}, [0, 1000, 5000, 5000, 0, -5000]),
        ({"band": "5", "cap": "10", "band_pays": "whole"}, [0, 6000, 10000, 10000, 0, -10000]),
        ({"threshold": {"months": 2}}, [0, 0, 10000, 30000, -5000, -30000]),
    ],
)
def test_bands_caps_and_thresholds(kind, expected):
    assert line_amounts(simple(kind, ["100", "105", "106", "110", "130", "95", "70"])) == expected


@pytest.mark.parametrize(("figure", "total"), [("104", 8000), ("120", 10000), ("80", -10000)])
def test_a_ceiling_limits_the_whole_either_way(figure, total):
    assert priced(simple(figures=["100", figure, figure], ceiling="1")).total == total


def test_months_before_crosses_the_turn_of_the_year():
    data = simple({"base": {"take": "mean", "over": "months_before", "months": 2, "day": "bids_due"}})
    assert [missing.at for missing in priced(data).missing] == ["2023-11", "2023-12"]
    data["series"]["index"]["monthly"] |= {"2023-11": "90", "2023-12": "102"}
    assert line_amounts(data) == [25000]


def test_each_ra_bill_is_a_period_even_where_two_share_a_month():
    data = simple(figures=["100", "110", "130"], period="ra_bill")
    data["ra_bills"][0] |= {"from": "2024-02-01", "until": "2024-03-05"}
    data["ra_bills"][1]["work"].append({"date": "2024-03-06", "amount": "100000"})
    lines = priced(data).lines
    assert [(line.span.label, line.amount) for line in lines] == [
        ("01-02-2024 to 05-03-2024", 20000),
        ("6–20 Mar 2024", 60000),
    ]


def test_an_ra_bill_whose_span_has_not_ended_waits():
    data = example("waghur-case") | {"through": "2023-05-30"}
    assert priced(data).lines == []


def test_a_base_that_rounds_to_nil_stops_the_bill():
    base = {"take": "mean", "over": "month", "day": "bids_due"}
    case = case_from(simple({"base": base}, ["0.4", "0.6"], base_places=0))
    assert "rounds to nil" in str(gaps(case, price(case))[0])


def test_a_negotiation_does_not_stand_in_for_a_date_that_the_late_rule_names():
    late = {"rule": "lower", "at_most": {"take": "on", "day": "bids_opened"}}
    data = simple({"base": {"take": "on", "day": "offer"}}, completion="2024-02-01", late=late)
    data["contract"]["negotiated"] = "2024-01-15"
    with pytest.raises(InvalidCase, match=r"contract\.bids_opened"):
        case_from(data)


def test_an_altered_clause_under_a_built_in_key_is_warned_of():
    data = case_data("om-road")
    data["clause_definition"] = built_in_clauses()[data["clause"]].model_dump(mode="json")
    assert not any("differs from it" in warning for warning in priced(data).warnings)
    data["clause_definition"]["kinds"][0]["coefficient"] = "1"
    assert any("differs from it" in warning for warning in priced(data).warnings)


@settings(max_examples=150)
@given(st.integers(0, 10**9))
def test_any_valid_clause_prices_any_valid_contract_and_the_sealed_case_agrees(seed):
    random = Random(seed)
    case = case_from(random_case(random, random_clause(random)))
    statement = price(case)
    statement.as_json()
    if statement.status != "ok":
        assert {missing.why for missing in statement.missing} == {"nil"}
        return
    assert statement.total == sum(line.amount for line in statement.lines)
    if case.rules.ceiling is not None:
        assert abs(statement.total) <= case.contract.value * case.rules.ceiling / 100
    assert price(read_case(trimmed(case, statement).as_json())).lines == statement.lines

"""On a contract where each point of the index above 100 earns 0.85% of the work."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from openpyxl import load_workbook

from billing.engine import case_from
from billing.models import Bill
from common.money import ZERO
from common.periods import add_months
from oversight.outlook.charts import index_lines
from oversight.outlook.forecast import forecast
from oversight.outlook.prices import Scenario, projected
from oversight.outlook.remaining import Remaining, schedule
from oversight.outlook.what_if import what_if
from tests.case_files import a_case_under_each_clause, stored
from tests.oversight.desks import on_day, simple, simple_case

TEN_MONTHS = Remaining(Decimal(10**7), Decimal(10**7))


def case_on(day, indices, plan=None, **terms):
    return case_from(simple_case(indices, **terms) | {"through": day, "plan": plan})


def test_flat_prices_split_the_remaining_value_evenly_over_financial_years():
    result = forecast(case_on("2024-02-29", [104, 110]), TEN_MONTHS, Decimal(34_000), Scenario())
    assert (result.unbilled, result.years) == (85_000, {"2023-24": 85_000, "2024-25": 765_000})


def test_a_typed_rate_and_the_trend_compound_by_the_year():
    case = case_on("2025-01-31", [100 + n for n in range(13)], completion="2026-12-31")
    for scenario, expected in [(Scenario("rate", Decimal(-10)), "100.80"), (Scenario("trend"), "125.44")]:
        series, _assumed = projected(case, scenario, date(2026, 1, 31))
        assert series["all"].monthly[date(2026, 1, 1)] == Decimal(expected)


def test_a_gap_in_the_past_is_named_and_not_filled():
    result = forecast(case_on("2024-03-31", [104, None, 110]), TEN_MONTHS, ZERO, Scenario())
    assert (result.total, result.obstacles) == (
        0,
        ["All commodities (made up): Feb 2024 (no figure is entered)"],
    )


@pytest.mark.parametrize(("left", "expected"), [(1000, [200, 800]), (400, [50, 350]), (0, [0, 0])])
def test_the_plan_shapes_the_remaining_work_and_a_backlog_is_spread(left, expected):
    case = case_on("2024-02-29", [100], plan={"2024-02": "900", "2024-03": "100", "2024-04": "700"})
    assert list(schedule(case, Decimal(left), date(2024, 4, 30)).values()) == expected


def test_what_if_prices_late_work_under_each_decision():
    case = case_on("2024-03-31", [110, 110, 120], completion="2024-01-31")
    result = what_if(case, Remaining(Decimal(10**6), Decimal(10**6)), date(2024, 4, 30))
    assert [(c.up_to_date, c.effect, c.later_effect) for c in result.choices] == [
        (85_000, 0, 0),
        (340_000, 255_000, 170_000),
        (85_000, 0, 0),
    ]


def test_what_if_compares_over_the_periods_that_every_decision_can_price():
    result = what_if(
        case_on("2024-03-31", [110, 110, None], completion="2024-01-31"), Remaining(), date(2024, 6, 1)
    )
    assert (result.through, result.choices[1].effect) == (date(2024, 2, 29), 85_000)


def test_indices_are_charted_against_their_bases():
    (line,) = index_lines(case_on("2024-03-31", [104, None, 97]))
    assert line.points == [(date(2024, 1, 15), 104), (date(2024, 3, 15), 97)]


@a_case_under_each_clause
@pytest.mark.slow
def test_every_contract_has_an_outlook_that_stores_nothing(path, cast, division, client_of):
    contract, through = stored(path.stem, division)
    with on_day(contract.start + (through - contract.start) * 2 / 3):
        query = {"prices": "trend", "until": f"{add_months(through, 40):%d-%m-%Y}"}
        page = client_of(cast.ee).get(f"/contracts/{contract.pk}/outlook/", query)
    assert "obstacles" in page.context or len(page.context["what_if"].choices) == 3
    assert not Bill.objects.exists()
    assert not contract.extensions.filter(until=add_months(through, 40)).exists()


def test_the_budget_workbook_adds_up_the_contracts(cast, division, client_of):
    simple(division, [104, 110], title="Rises")
    simple(division, [98, 98], title="Falls")
    with on_day(date(2024, 2, 29)):
        client = client_of(cast.auditor)
        job = client.post("/desk/forecast/", {"prices": "flat"}).url
        rows = list(load_workbook(BytesIO(client.get(job + "file/").content)).active.values)
    assert "ESTIMATE" in rows[0][0]
    assert rows[-1][3:7] == (119_000 - 34_000, 85_000 - 17_000, 765_000 - 153_000, 765_000)


def test_a_price_notified_ahead_holds_from_its_own_day():
    wage = {"dated": {"2023-10-01": "400", "2024-04-01": "450"}, "confirmed_until": "2024-02-10"}
    case = case_from(simple_case([100]) | {"series": {"all": wage}})
    prices = projected(case, Scenario(), date(2024, 6, 30))[0]["all"].dated
    assert sorted(prices.items())[:3] == [
        (date(2023, 10, 1), 400),
        (date(2024, 4, 1), 450),
        (date(2024, 5, 1), 450),
    ]

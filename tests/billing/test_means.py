"""Whatever follows a contract's series follows the parts of a mean."""

import io
import json
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.html import strip_tags

from billing.documents.pdf import bill_html
from billing.documents.workbook import bill_workbook
from billing.engine import Statement, case_from, price, read_case
from billing.engine.trimming import trimmed
from billing.selectors.bills import bills_using
from billing.selectors.case_export import exported_case
from billing.selectors.cases import build_case
from billing.selectors.drafts import MissingFigures, price_draft
from billing.selectors.drift import drift_of
from common.money import ZERO
from contracts.models import Contract, SeriesLink
from contracts.selectors.fitting_series import offered_series
from contracts.selectors.links import followed_series, open_and_following, possible_successors
from contracts.services.links import adopt_links
from indices.catalogue import series_for
from indices.services.means import add_mean, change_mean
from indices.services.series import add_series
from indices.sources import diesel_series
from linking.effects import SeriesPair
from oversight.outlook.charts import index_lines
from oversight.outlook.forecast import forecast
from oversight.outlook.prices import Scenario
from oversight.outlook.remaining import Remaining
from oversight.selectors.accruals import stale_ids
from oversight.selectors.due import figures_due
from oversight.selectors.records import StoredRecords
from oversight.selectors.upcoming import figures_upcoming
from oversight.services.accruals import refresh_accruals
from tests.billing.test_documents import beside, bill, recalculated
from tests.bills import bill_at, ledger_is_sound
from tests.case_files import priced, stored
from tests.means import basket, enter, following, nested_case, railway_case
from tests.queries.small_cases import MARCH, THROUGH
from tests.queries.test_each_check import levels
from tests.queries.test_what_the_signer_sees import text_of

ONE = Decimal(1)


def test_a_stored_basket_prices_by_its_weights(division):
    contract = following(basket()[0], division)
    assert price(build_case(contract, THROUGH)).total == 106_250  # 0.85 × 10,00,000 × 12.5%


def test_a_case_file_with_means_goes_into_the_database_and_comes_out_again(division):
    assert priced(nested_case()).total == 206_550  # 0.85 × 10,00,000 × 24.3%
    contract, through = stored(nested_case(), division)
    case = build_case(contract, through)
    statement = price(case)
    assert statement.total == 206_550
    assert price(read_case(trimmed(case, statement).as_json())) == statement
    again, _ = stored(json.loads(exported_case(contract, through)), division)
    assert price(build_case(again, through)).total == 206_550


def test_a_sealed_statement_keeps_each_quote_once_and_reads_back_whole():
    statement = priced(railway_case())
    current = json.loads(statement.as_json())["lines"][0]["current"]
    assert (current["quotes"], len(current["terms"])) == ([], 3)
    assert Statement.model_validate_json(statement.as_json()).lines == statement.lines


def test_the_part_that_lacks_a_month_is_the_one_asked_for(cast, division):
    mean, _cement, steel = basket(steel_in_march=None)
    contract = following(mean, division)
    with pytest.raises(MissingFigures, match="Mild steel, long products: Mar 2024"):
        bill_at("draft", contract, THROUGH)
    refresh_accruals([contract.pk])
    (due,), _more = figures_due([division.pk])
    assert (due.series, due.months, stale_ids()) == (steel, [MARCH], [])
    enter(steel, {MARCH: 120})
    assert stale_ids() == [contract.pk]


def test_a_revised_part_is_drift_and_the_next_bill_names_it(cast, division):
    mean, _cement, steel = basket()
    contract = following(mean, division)
    sealed = bill_at("approved", contract, THROUGH)
    assert drift_of(sealed) is None
    enter(steel, {MARCH: 124}, dated=date(2024, 7, 14))
    assert drift_of(sealed).by == 8_500  # The basket rises by 4 / 4.
    assert list(bills_using({steel.pk: [MARCH]})) == [sealed]
    assert list(open_and_following(Contract.objects.all(), [steel.pk])) == [contract]
    (change,) = price_draft(bill_at("draft", contract, date(2024, 7, 31))).particulars.changes
    assert (change.amount, change.cause) == (8_500, "A figure was revised")
    assert ledger_is_sound()


def test_a_part_is_linked_and_not_the_basket(cast, division, client_of):
    mean, cement, steel = basket()
    contract, new = following(mean, division), series_for("wpi:steel", "2022-23")[0]
    newer_basket = add_mean(by=None, name="New", parts={new: ONE, series_for("wpi:all", "2022-23")[0]: ONE})
    enter(new, {MARCH: 80})
    assert [one.series for one in followed_series(contract)] == [cement, steel]
    assert newer_basket not in possible_successors(steel)
    assert client_of(cast.ee).get(reverse("linking:link", args=[contract.pk, steel.pk])).status_code == 200
    # (3 × 110 + 80 × 2) / 4 = 122.5
    assert SeriesPair(steel, new, MARCH).effects([contract], [Decimal(2)])[contract.pk][0].done == 191_250

    def link(series):
        terms = {"successor": new, "first_month": MARCH, "factor": Decimal(2), "authority": "Made up"}
        adopt_links(links=[SeriesLink(contract=contract, series=series, **terms)], by=cast.ee)

    with pytest.raises(ValidationError, match="does not follow"):
        link(mean)
    link(steel)
    assert price(build_case(contract, THROUGH)).total == 191_250


def test_the_forecast_and_the_chart_carry_each_part_on():
    case = case_from(nested_case(through="2024-12-31"))
    case = case.model_copy(
        update={"contract": case.contract.model_copy(update={"completion": date(2025, 6, 30)})}
    )
    ahead = forecast(case, Remaining(Decimal(6_000_000), Decimal(6_000_000), {}), ZERO, Scenario())
    assert ahead.on_remaining_work == pytest.approx(Decimal(6 * 206_550), abs=1_000)
    assert [one.series for one in ahead.assumptions] == ["Item A", "Item B", "New item"]
    assert {value for _day, value in index_lines(case)[0].points} == {Decimal("124.3")}


def test_a_basket_is_offered_and_then_cannot_change(cast, division):
    mean, cement, steel = basket()
    contract = following(mean, division)
    assert mean in offered_series(contract)["other_materials"]
    assert mean not in offered_series(contract)["labour"]
    assert not any(one.mean_of for one in StoredRecords(contract).neighbours(str(cement.pk)))
    with pytest.raises(ValidationError, match="A contract uses it"):
        change_mean(by=cast.admin, mean=mean, name="Other", parts={cement: ONE, steel: ONE}, version=1)


def test_the_checks_on_diesel_look_at_each_part(cast, division):
    stale = add_series(by=None, series=diesel_series("A"))
    moving = add_series(by=None, series=diesel_series("B", retail=True))
    enter(stale, {date(2023, 9, 1): 90}, confirmed_until=THROUGH)
    enter(moving, {date(2023, 9, 1): 90, MARCH: 92}, confirmed_until=THROUGH)
    mean = add_mean(by=None, name="Both", parts={stale: ONE, moving: ONE})
    components = [{"name": "POL", "kind": "pol", "series": "wpi", "share": "100"}]
    checks = price_draft(
        bill_at("draft", following(mean, division, components=components), THROUGH)
    ).particulars.checks
    assert [check.key for check in checks] == ["price_unchanged", "retail_or_wholesale"]
    assert all("Diesel (HSD), A" in check.text for check in checks)


@pytest.mark.parametrize(("since", "level"), [("2022-07-15", "note"), ("2022-07-16", "query")])
def test_the_real_freeze_in_mumbai_began_later(since, level):
    data = railway_case()
    data["series"]["mumbai"]["dated"] = {since: "94.27", "2024-03-15": "92.15"}
    assert [found for key, found in levels(data) if key == "price_unchanged"] == [level]


def test_the_statement_shows_each_part_with_its_weight_and_source(cast, division, client_of):
    draft = bill_at("draft", following(basket()[0], division), THROUGH)
    shown = text_of(client_of(cast.clerk).get(draft.get_absolute_url()))
    assert "Mar 2024 = (110 × 3 + 120 × 1) / 4" in shown
    assert "Ordinary Portland cement, weight 3: 110 · Office of the Economic Adviser, List of" in shown


def test_the_pdf_gives_every_step_from_a_day_to_the_quarter():
    printed = " ".join(strip_tags(bill_html(*bill(railway_case()))).split())
    steps = [
        "Mean of Mar 2024: (89.62 × 14 + 87.62 × 17) / 31 = 88.52",
        "Mean of Feb 2024: (94.27 × 9 + 92.15 × 20) / 29 = 92.81",
        "in this order: Diesel, Delhi, retail; Diesel, Mumbai, retail.",
        "Mar 2024: (88.52 + 92.15) / 2 = 90.34",
        "Mean of Jan–Mar 2024: (91.95 + 91.22 + 90.34) / 3 = 91.17",
        "Jan 2024: (61,001 + 60,000) / 2 = 60,500.5",
        "Jan 2024: (60,500.5 + 72,277.5) / 2 = 66,389",
    ]
    places = [printed.index(step) for step in steps]
    assert places == sorted(places)
    assert "Pair (weight 2); Old item (weight 3)." in bill_html(*bill(nested_case()))


@pytest.mark.slow
def test_the_workbook_recomputes_a_mean_from_its_parts_and_weights(tmp_path):
    bills = {"nested": bill(nested_case()), "railway": bill(railway_case())}
    bills["weighed"] = bills["priced"] = bills["nested"]
    books = {name: openpyxl.load_workbook(io.BytesIO(bill_workbook(*parts))) for name, parts in bills.items()}
    next(row[2] for row in books["weighed"]["Parts"].iter_rows() if row[1].value == "Pair").value = 3
    next(row[2] for row in books["priced"]["Figures"].iter_rows() if row[2].value == 110).value = 120
    results = recalculated(books, tmp_path)
    totals = {name: Decimal(str(beside(book, "Total of the lines"))) for name, book in results.items()}
    # (115 + 130.5) / 2 = 122.75, and (2 × 120 + 3 × 130.5) / 5 = 126.3
    assert totals == {
        "nested": 206_550,
        "railway": bills["railway"][2].total,
        "weighed": 193_375,
        "priced": 223_550,
    }


def test_the_months_grid_asks_for_a_means_parts_and_never_for_the_mean(division):
    mean = series_for("diesel:four_cities")[0]
    following(mean, division)
    asked = figures_upcoming([division.pk])
    assert mean not in asked
    assert {part.series for part in mean.parts.all()} <= set(asked)


def test_a_citys_diesel_that_came_with_the_installation_can_still_be_added(db):
    added = add_series(by=None, series=diesel_series("Delhi", retail=True))
    assert added.part_of.get().mean == series_for("diesel:four_cities")[0]

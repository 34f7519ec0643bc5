from datetime import date, timedelta
from io import BytesIO
from unittest.mock import patch

import pytest
from django.utils import timezone
from openpyxl import load_workbook
from pypdf import PdfReader

from accounts.models import Office, Role
from billing.models import Bill
from common.periods import financial_year
from contracts.models import Extension
from oversight.selectors.accruals import stale_ids
from oversight.selectors.desk import CONCERNS, desk_tiles, rows_of
from oversight.services.accruals import refresh_accruals
from tests.bills import advance, bill_at
from tests.oversight.desks import on_day, simple
from tests.support import post

FEBRUARY = date(2024, 2, 29)


def desk(office):
    refresh_accruals(stale_ids())
    tiles = desk_tiles([office.pk])
    assert [tile.number for tile in tiles] == [rows_of(c, [office.pk]).count() for c in CONCERNS]
    return {tile.concern.key: (tile.number, tile.amount, tile.days) for tile in tiles if tile.number}


def test_recoveries_and_payments_are_summed_apart_with_their_age(cast, division):
    simple(division, [98, 99], title="Falls")
    simple(division, [101, 96], title="Rises, then falls")
    simple(division, [104, 100, None], title="Rises")
    with on_day(date(2024, 4, 30)):
        assert desk(division) == {
            "recoveries": (2, 25_500 + 25_500, 90),
            "payments": (1, 34_000, 90),
            "rates": (1, None, 30),
        }


def test_a_recovery_stays_on_the_desk_until_it_is_made(cast, division):
    contract = simple(division, [90, 90], value="2300000", completion="2030-12-31")
    assert desk(division)["at-risk"][:2] == (1, 170_000)
    bill = bill_at("approved", contract, FEBRUARY)
    assert desk(division) == {"at-risk": (1, 170_000, None), "unrecovered": (1, 170_000, 0)}
    with on_day(timezone.localdate() + timedelta(days=9)):
        assert desk(division)["stuck"][0] == 1
    advance(bill, "paid")
    assert desk(division) == {}


def test_a_recovery_is_not_at_risk_while_there_is_plenty_of_work_to_pay(cast, division):
    simple(division, [90, 90], value="2340002")
    assert "at-risk" not in desk(division)


def test_overdue_contracts_and_the_estimates_provision(cast, division):
    late = simple(division, [110, 110], title="Late", provision="100000")
    simple(division, [100], title="Finished in time", completed="2024-12-31")
    with on_day(date(2025, 1, 10)):
        assert (desk(division)["overdue"], desk(division)["provision"]) == ((1, None, 10), (1, 70_000, None))
        Extension.objects.create(contract=late, until=date(2025, 1, 10), contractor_at_fault=True, order="1")
        assert "overdue" not in desk(division)


def test_a_circle_sees_its_divisions_and_every_list_opens_and_exports(cast, division, client_of):
    sister = Office.objects.create(name="Sister Division (made up)", code="SD", parent=division.parent)
    simple(division, [98], title="Ours")
    simple(sister, [96], title="Theirs")
    circle = client_of(post("circle", division.parent, Role.EE))
    assert "₹51,000.00" in circle.get("/desk/").text
    assert "₹34,000.00" in circle.get(f"/desk/?office={sister.pk}").text
    assert "Theirs" not in circle.get(f"/desk/lists/recoveries/?office={division.pk}").text
    assert "Theirs" not in client_of(cast.ee).get("/desk/lists/recoveries/").text
    assert client_of(cast.ee).get(f"/desk/?office={sister.pk}").status_code == 404
    assert circle.post("/desk/draft/").status_code == 403
    assert "-34000" in circle.get("/desk/lists/recoveries/?export=csv&sort=unbilled").text
    for concern in CONCERNS:
        for column in concern.columns:
            assert circle.get(f"/desk/lists/{concern.key}/?sort={column}&export=xlsx").status_code == 200


def test_one_action_drafts_what_is_due_and_says_why_it_skips_the_rest(cast, division, client_of):
    due = simple(division, [98, 99, None], title="Due")
    simple(division, [100], title="Flat")
    simple(division, [None], title="No index")
    bill_at("submitted", simple(division, [102], title="In approval"), FEBRUARY)
    own = bill_at("draft", simple(division, [103, 104], title="Drafted"), date(2024, 1, 31))
    page = client_of(cast.ee).post("/desk/draft/", follow=True).text
    for why in ("Nothing is due", "wait for rates", "is not finished (in approval)", "has a draft already"):
        assert why in page
    assert list(due.bills.values_list("state", "through", "net")) == [("draft", FEBRUARY, -25_500)]
    assert Bill.objects.get(pk=own.pk).through == date(2024, 1, 31)
    client_of(cast.ee).post("/desk/draft/", follow=True)
    assert Bill.objects.count() == 3


def test_the_register_has_every_number_and_totals_only_approved_bills(cast, division, client_of):
    contract = simple(division, [110, 96, 120], title="=1+1")
    bill_at("paid", contract, date(2024, 1, 31))
    bill_at("approved", contract, FEBRUARY)
    bill_at("returned", contract, date(2024, 3, 31))
    bill_at("submitted", contract, date(2024, 3, 31))
    client, year = client_of(cast.auditor), financial_year(timezone.localdate())
    assert f"TD/PA/{year}/003 (revision 2)" in client.get("/bills/register/").text
    rows = list(load_workbook(BytesIO(client.get("/bills/register/?export=xlsx").content)).active.values)[3:]
    assert [row[6:10] for row in rows] == [
        (85_000, 0, 0, 0),
        (0, 34_000, 0, 34_000),
        (170_000, 0, 0, 0),
        (85_000, 34_000, 0, 34_000),
    ]
    assert "V 1 (made up)" in rows[0][11]
    text = PdfReader(BytesIO(client.get("/bills/register/?export=pdf").content)).pages[0].extract_text()
    assert "85,000.00" in text
    with patch("oversight.views.register.MOST_ROWS_IN_A_REQUEST", 1):
        job = client.get("/bills/register/?export=pdf").url
    assert PdfReader(BytesIO(client.get(f"{job}file/").content)).pages[0].extract_text() == text


def test_a_revision_names_the_bills_and_contracts_that_it_touches(cast, division, client_of):
    contract = simple(division, [104, 105])
    bill, series = bill_at("approved", contract, date(2024, 1, 31)), contract.components.get().series
    for month, touched in (("Jan 2024", True), ("Feb 2024", False)):
        typed = {"reference": "Made up", "dated": f"{timezone.localdate():%d-%m-%Y}", "value_0": "106"}
        typed |= {"series_0": series.pk, "when_0": month}
        page = client_of(cast.admin).post(f"/rates/series/{series.pk}/enter/", typed, follow=True).text
        assert (bill.number in page, contract.name in page) == (touched, True)


@pytest.mark.parametrize(
    ("words", "found"),
    [("made-up ROAD", "/contracts/"), ("td/pa 001", "/bills/"), ("RA bill 2 road", "/ra-bills/")],
)
def test_search_finds_only_ones_own(cast, division, client_of, words, found):
    bill_at("submitted", simple(division, [104, 105]), FEBRUARY)
    results = client_of(cast.aen).get("/search/", {"q": words}).text.partition("<main")[2]
    assert found in results
    assert "Nothing matches" in client_of(cast.outsider).get("/search/", {"q": words}).text

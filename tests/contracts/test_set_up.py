from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.models import AuditEntry
from contracts.clauses import built_in_clauses
from contracts.models import Contract, Extension
from contracts.selectors.readiness import obstacles
from tests.case_files import a_case_under_each_clause, stored
from tests.contracts.set_up_steps import (
    AP,
    GCC,
    OM,
    RUSDIP,
    filled,
    new_contract,
    refusal,
    shares_of,
    submit,
    url_of,
)

TERMS = {
    "name": "Road (made up)",
    "contractor": "Contractor (made up)",
    "agreement_number": "12 P1/2024",
    "category": "road",
    "value": "₹4,25,00,000",
    "bids_due": "10-01-2024",
    "bids_opened": "12.01.2024",
    "start": "01/03/2024",
    "completion": "28-02-2025",
}


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


def add_url(division, clause=OM):
    return reverse("contracts:add_terms", query={"office": division.pk, "clause": clause})


def test_a_clerk_adds_a_contract_and_its_category_fills_in_the_components(clerk, division):
    chosen = clerk.get(reverse("contracts:add"), {"office": division.pk, "clause": OM})
    response = submit(
        clerk, chosen.url, TERMS | {"category": "sewer", "tender": "discount", "tender_percent": "4.5"}
    )
    contract = Contract.objects.get()
    assert response.url == url_of("detail", contract)
    assert (contract.value, contract.tender_percent) == (42_500_000, Decimal("-4.5"))
    assert shares_of(contract) == {"labour": 5, "pol": 5, "pipes": 70, "plant": None, "other_materials": None}
    series = {c.kind: str(c.series) for c in contract.components.exclude(series=None)}
    assert series["other_materials"] == "WPI 2011-12: All commodities"
    assert set(series) == {"labour", "plant", "other_materials"}


@pytest.mark.parametrize(
    ("clause", "dates"),
    [
        (AP, ["tender_invited", "estimate_sanctioned"]),
        (OM, ["bids_due", "bids_opened"]),
        (GCC, ["bids_due", "accepted"]),
        (RUSDIP, ["bids_opened", "negotiated"]),
    ],
)
def test_only_the_dates_that_the_clause_uses_are_asked_for(clerk, division, clause, dates):
    fields = list(clerk.get(add_url(division, clause)).context["form"].fields)
    assert fields[fields.index("provision") + 1 : fields.index("start")] == dates


@pytest.mark.parametrize("clause", [OM, GCC])
def test_every_row_of_both_odisha_tables_is_filled_in(cast, clause):
    for row in built_in_clauses()[clause].categories:
        shares = shares_of(new_contract(cast, clause, row.key))
        assert {kind: shares.get(kind, 0) for kind in row.shares} == row.shares


@pytest.mark.parametrize(
    ("opened", "base"), [("2016-12-01", "2004-05"), ("2026-05-28", "2011-12"), ("2026-05-29", "2022-23")]
)
def test_the_wpi_is_on_the_base_in_force_at_the_base_date(cast, opened, base):
    day = date.fromisoformat(opened)
    contract = new_contract(cast, bids_due=day, bids_opened=day, start=day, completion=date(2027, 12, 31))
    assert contract.components.get(kind="cement").series.base == base


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"bids_opened": "09-01-2024"}, "before the last date for bids, 10-01-2024"),
        ({"start": "11-01-2024"}, "before the opening of the technical bids"),
        ({"completion": "28-02-2024"}, "before the start"),
        ({"value": "0"}, "more than nil"),
        ({"value": "1e30"}, "Enter a number"),
        ({"tender_percent": "4"}, "premium or a discount"),
        ({"tender": "discount", "tender_percent": "100"}, "under 100%"),
        ({"bids_due": "10-01-2014"}, "more than three years before"),
    ],
)
def test_senseless_terms_are_refused_and_nothing_is_saved(clerk, division, change, said):
    assert said in refusal(submit(clerk, add_url(division), TERMS | change))
    assert not Contract.objects.exists()


def test_a_doubt_is_saved_once_it_is_confirmed(clerk, division):
    url = add_url(division)
    asked = submit(clerk, url, TERMS | {"bids_due": "10-01-2014"})
    other_doubt = submit(clerk, url, {"checked": "on", "bids_due": "10-01-2013"}, asked)
    assert "10-01-2013" in refusal(other_doubt)
    assert submit(clerk, url, {"checked": "on"}, asked).status_code == 302


def test_an_agreement_is_entered_once(clerk, division):
    submit(clerk, add_url(division), TERMS)
    assert "entered already" in refusal(
        submit(clerk, add_url(division), TERMS | {"agreement_number": "12 p1/2024"})
    )


def test_a_start_that_would_leave_work_before_it_is_refused(clerk, division):
    contract, _ = stored("om-road", division)
    response = submit(clerk, url_of("terms", contract), {"start": str(contract.completion)})
    assert "none may be dated before the start" in refusal(response)


def test_completion_cannot_pass_an_extension(cast, clerk):
    contract = new_contract(cast)
    Extension.objects.create(contract=contract, until=date(2025, 5, 31), contractor_at_fault=False, order="1")
    assert "An EOT ends on" in refusal(submit(clerk, url_of("terms", contract), {"completion": "31-05-2025"}))


def test_a_new_category_brings_its_shares(cast, clerk):
    contract = new_contract(cast, GCC, "building")
    submit(clerk, url_of("terms", contract), {"category": "earthwork"})
    assert (shares_of(contract)["labour"], shares_of(contract)["pol"]) == (25, 10)


def test_the_second_of_two_editors_is_refused(cast, clerk):
    contract = new_contract(cast)
    url = url_of("terms", contract)
    opened = clerk.get(url)
    submit(clerk, url, {"contractor": "First"})
    response = submit(clerk, url, {"package_number": "P-2"}, opened)
    assert "Someone else changed" in refusal(response)
    assert filled(response)["package_number"] == "P-2"
    assert Contract.objects.get().contractor == "First"


def test_the_front_page_says_why_the_clause_does_not_apply(cast, clerk):
    page = clerk.get(url_of("detail", new_contract(cast, AP, value=Decimal(3_999_999)))).text
    assert "The clause does not apply" in page
    assert "is under ₹40,00,000.00" in page


def test_a_reading_changes_only_with_a_reason(cast, clerk):
    contract = new_contract(cast, RUSDIP)
    url, change = url_of("readings", contract), {"quarter_starts": "3", "base_places": "None"}
    assert "late_work" not in filled(clerk.get(url))
    assert "Give the reason" in refusal(submit(clerk, url, change))
    submit(clerk, url, change | {"settings_reason": "Clause 44.3"})
    assert Contract.objects.get().settings == {"quarter_starts": 3, "base_places": None}
    submit(clerk, url, {"quarter_starts": "1", "base_places": "2"})
    assert Contract.objects.values_list("settings", "settings_reason").get() == ({}, "")


def test_only_a_contract_without_records_can_be_deleted(cast, clerk, division):
    used, _ = stored("om-road", division)
    assert "cannot be deleted" in refusal(clerk.post(url_of("delete", used)))
    clerk.post(url_of("delete", new_contract(cast)))
    assert list(Contract.objects.all()) == [used]
    assert AuditEntry.objects.filter(action="deleted", record__startswith="contracts.contract:").count() == 1


@a_case_under_each_clause
def test_each_page_shows_a_contract_from_a_case_file(clerk, division, path):
    contract, _ = stored(path.stem, division)
    for name in ("detail", "terms", "components", "change_shares", "readings", "edit_opening"):
        assert clerk.get(url_of(name, contract)).status_code == 200
    assert not [obstacle for obstacle in obstacles(contract) if "still need" in obstacle]


def test_the_list_is_searched_filtered_and_exported_in_a_fixed_number_of_queries(cast, clerk, client_of):
    def queries():
        with CaptureQueriesContext(connection) as made:
            clerk.get(url)
        return len(made)

    url = reverse("contracts:list")
    new_contract(cast, name="Canal (made up)")
    one = queries()
    new_contract(cast, AP, completed=date(2025, 1, 1))
    assert queries() == one
    for query, name in [
        ({"q": "canal"}, "Canal"),
        ({"clause": AP}, "Road"),
        ({"stage": "completed"}, "Road"),
    ]:
        assert [row.record.name for row in clerk.get(url, query).context["table"].rows] == [
            f"{name} (made up)"
        ]
    assert "Completed" in clerk.get(url, {"export": "csv", "sort": "-stage"}).text
    assert clerk.get(url, {"office": "9" * 30, "page": "x", "sort": "x"}).status_code == 200
    assert "Canal" not in client_of(cast.outsider).get(url).text


@pytest.mark.parametrize(
    ("completion", "said"),
    [(date(2025, 8, 31), "only work in EOT from 01-09-2025"), (date(2025, 9, 1), "adjusted throughout")],
)
def test_the_front_page_says_whether_other_materials_pass_the_18_month_test(cast, clerk, completion, said):
    assert said in clerk.get(url_of("detail", new_contract(cast, GCC, completion=completion))).text


def test_the_front_page_takes_no_more_queries_for_more_components(cast, clerk):
    def queries():
        with CaptureQueriesContext(connection) as made:
            clerk.get(url_of("detail", contract))
        return len(made)

    contract = new_contract(cast)
    all_of_them = queries()
    contract.components.exclude(kind="cement").delete()
    assert queries() == all_of_them

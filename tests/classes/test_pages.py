"""Classes of work as a clerk meets them, carefully and not."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from billing.engine import InvalidCase, case_from
from billing.selectors.cases import build_case
from billing.selectors.drafts import price_draft
from billing.services.clause_change import change_clause
from contracts.clauses import built_in_clauses
from contracts.models import Contract
from contracts.selectors.classes import ClassOfWork, classes_of
from contracts.selectors.readiness import obstacles
from contracts.services.amendments import Edit, approve_amendment
from contracts.services.classes import set_classes
from contracts.services.clauses import stored_version
from contracts.services.copying import copy_contract
from contracts.services.set_up import create_contract
from oversight.outlook.forecast import forecast
from oversight.outlook.prices import Scenario
from oversight.selectors.accounts import accounts_of
from oversight.selectors.remaining import remaining_of
from tests.bills import advance, bill_at
from tests.classes.railway import BOQ, IN_FIRST, IN_SECOND, railway
from tests.records.clerk import SINCE, Clerk, lump_sum

TERMS = {"name": "A bridge (made up)", "contractor": "Contractor (made up)", "value": Decimal(30_000_000)}
TERMS |= {"advertised_value": Decimal(30_000_000), "bids_due": date(2024, 2, 10)}
TERMS |= {"start": date(2024, 3, 1), "completion": date(2025, 2, 28)}


@pytest.fixture
def clerk(cast, division, client_of):
    one = Clerk(client_of(cast.clerk), division, railway(boq=BOQ))
    one.steel = one.contract.items.last()
    one.classes = dict(one.contract.classes.values_list("name", "pk"))
    return one


def new_contract(key, division, **terms):
    clause = stored_version(built_in_clauses()[key])
    return Contract(office=division, clause=clause, agreement_number=f"{key}/1", **TERMS | terms)


@pytest.fixture
def fresh(cast, division, clerk):
    def under(key):
        clerk.contract = create_contract(contract=new_contract(key, division), by=cast.clerk)
        return clerk

    return under


def test_ticked_classes_bring_the_tables_shares_and_only_the_components_that_they_need(fresh):
    clerk = fresh("railways-46a")
    assert obstacles(clerk.contract) == ["The contract has no classes of work yet."]
    clerk.save(clerk.open("classes"), added=["9C", "9D plates"])
    assert [(one.name, one.in_words[:28]) for one in classes_of(clerk.contract)] == [
        ("9C", "Cement 85%"),
        ("9D plates", "Labour 10%; Plant, machinery"),
    ]
    series = {one.name: one.series for one in clerk.contract.components.all()}
    assert (len(series), series["Fuel and lubricants"].is_mean, series["Steel: plates"]) == (6, True, None)
    form = clerk.open("components").context["form"]
    offered = [label for pk, label in form.fields[f"c{clerk.id_of('Steel: plates')}-series"].choices if pk]
    assert len(offered) == 4
    assert not any(name.endswith("-share") for name in form.fields)
    unticked = f"c{classes_of(clerk.contract)[1].pk}-use"
    clerk.save(clerk.open("classes"), **{unticked: ""})
    assert [one.name for one in clerk.contract.components.all()] == ["Cement"]


def test_a_highways_shares_are_its_own_and_must_total_100(fresh):
    clerk = fresh("morth-epc")
    typed = {"e1-use": "on", "e1-0": "25"}
    assert "total 105%" in clerk.send(clerk.open("classes"), **typed).text
    assert (
        "total 95%, where the clause expects 100%"
        in clerk.send(clerk.open("classes"), **typed | {"e1-0": "15"}).text
    )
    clerk.save(clerk.open("classes"), **typed, **{"e1-5": "35"})
    assert classes_of(clerk.contract)[0].shares["Labour"] == 25
    assert not any("share" in obstacle for obstacle in obstacles(clerk.contract))


def test_work_with_no_class_stops_the_bill_until_its_items_are_given_one(clerk):
    clerk.save(clerk.open("boq_add"), number="3", description="Plaster", quantity="100", rate="1000")
    clerk.bill(1, IN_FIRST, {"item": clerk.contract.items.last(), "quantity": 100})
    assert "RA bill 1 has ₹1,00,000.00 of work with no class" in obstacles(clerk.contract)[0]
    with pytest.raises(InvalidCase, match="no class"):
        build_case(clerk.contract, clerk.through)
    url = reverse("contracts:item_classes", args=[clerk.contract.pk]) + "?now=0"
    seen = clerk.client.get(url).context["form"]["seen"].value()
    sent = {"seen": seen, "every": "on", "work_class": clerk.classes["9A"]}
    assert "1 item has a new class" in clerk.client.post(url, sent, follow=True).text
    assert (clerk.total, obstacles(clerk.contract)) == (2000, [])
    assert "have changed since the page was opened" in clerk.client.post(url, sent).text


def test_a_new_class_shows_its_effect_first_and_the_next_bill_names_the_cause(clerk):
    clerk.bill(1, IN_FIRST, 100)
    bill_at("approved", clerk.contract, date(2024, 4, 30))
    moving = {"items": [clerk.item.pk], "work_class": clerk.classes["9B bars"]}
    page = clerk.send(clerk.open("item_classes"), **moving)
    assert (page.context["form"].effect.adjustment_change, clerk.total) == (-52_500, 10_000)
    clerk.save(page, **moving)
    assert clerk.total == -42_500
    changes = price_draft(bill_at("draft", clerk.contract, date(2024, 7, 31))).particulars.changes
    assert {change.cause for change in changes} == {"An item's class or base month was changed (RA bill 1)"}


def test_after_a_bill_new_shares_wait_for_the_ee(clerk, cast):
    clerk.bill(1, IN_FIRST, 100)
    bill_at("approved", clerk.contract, date(2024, 4, 30))
    general, steel = classes_of(clerk.contract)
    general.shares |= {"Labour": Decimal(25), "Plant": Decimal(25)}
    edit = Edit(reason="Corrigendum", confirmed=True)
    amendment = set_classes(contract=clerk.contract, by=cast.clerk, classes=[general, steel], edit=edit)
    assert (clerk.total, amendment.differences[0][0]) == (10_000, "Class 9A")
    assert "record the authority" in amendment.warnings[-1]
    approve_amendment(amendment=amendment, by=cast.ee)
    assert clerk.total == 12_500
    draft = bill_at("draft", clerk.contract, date(2024, 7, 31))
    assert [(c.cause, c.amount) for c in price_draft(draft).particulars.changes] == [
        ("A class's shares were amended", 2500)
    ]
    with pytest.raises(ValidationError, match="no row in the order's table"):
        advance(draft, "submitted")


def test_a_class_or_component_in_use_cannot_be_left_out(clerk, cast):
    with pytest.raises(ValidationError, match="Class 9B bars cannot be left out"):
        set_classes(contract=clerk.contract, by=cast.clerk, classes=classes_of(clerk.contract)[:1])
    with pytest.raises(ValidationError, match="each share must be of a component"):
        set_classes(
            contract=clerk.contract,
            by=cast.clerk,
            classes=[*classes_of(clerk.contract), ClassOfWork("X", {"Tar": Decimal(5)})],
        )
    page = clerk.send(clerk.open("components"), **{f"c{clerk.id_of('Labour')}-use": ""})
    assert "since class 9A has a share of it" in page.text
    assert len(classes_of(clerk.contract)[0].shares) == 4


def test_lump_sums_need_a_class_and_extra_ones_may_have_a_base_month(clerk):
    plain, general = lump_sum("1,00,000", IN_SECOND), {"work_class_id": clerk.classes["9A"]}
    assert "Lump sum 1. Class: Choose one." in clerk.check(1, IN_SECOND, plain, basis=SINCE).text
    own = lump_sum("1,10,000", IN_SECOND) | general | {"base_month": "Mar 2024"}
    assert "Only extra items have one" in clerk.check(1, IN_SECOND, own, basis=SINCE).text
    clerk.bill(1, IN_SECOND, plain | general, own | {"extra": "on"}, basis=SINCE)
    assert clerk.total == 4000 + 2000
    clerk.save(clerk.send(clerk.edit(1)))  # Opened and saved as it was.
    assert clerk.total == 6000


def test_opening_rows_need_a_class(clerk):
    row = {"day": "31-03-2024", "value": "2,00,000", "work_class": ""}
    page = clerk.send(clerk.open("edit_opening"), **{f"r0-{name}": text for name, text in row.items()})
    assert "Choose the class of this work" in page.text
    clerk.opening(row | {"work_class": clerk.classes["9B bars"]})
    assert clerk.total == -17_000
    assert "class 9B bars" in clerk.open("opening").text


def test_the_forecast_shares_what_is_left_as_the_boq_does(clerk):
    Contract.objects.update(value=11_000_000)
    clerk.contract.refresh_from_db()
    clerk.bill(1, IN_FIRST, 1000)  # All the concrete, so only steel is left.
    case = build_case(clerk.contract, date(2024, 12, 31))
    remaining = remaining_of(clerk.contract, case, accounts_of([clerk.contract.pk])[clerk.contract.pk], {})
    ahead = forecast(case, remaining, Decimal(0), Scenario())
    assert (ahead.unbilled, ahead.on_remaining_work) == (100_000, -510_000)


def test_a_copy_has_the_classes_and_each_item_its_own(clerk, cast, division):
    contract = new_contract("railways-46a", division)
    copy = copy_contract(source=clerk.contract, contract=contract, by=cast.clerk, with_boq=True)
    assert [(c.name, c.shares) for c in classes_of(copy)] == [
        (c.name, c.shares) for c in classes_of(clerk.contract)
    ]
    assert [(item.work_class.name, item.work_class.contract) for item in copy.items.all()] == [
        ("9A", copy),
        ("9B bars", copy),
    ]


def test_a_change_to_a_clause_without_classes_removes_them_and_keeps_the_work(clerk, cast):
    clerk.bill(1, IN_FIRST, 100)
    clause, edit = built_in_clauses()["odisha-om-15847"], Edit(reason="Wrong clause", confirmed=True)
    change_clause(
        contract=clerk.contract, clause=clause, by=cast.clerk, terms={"bids_opened": "2024-02-12"}, edit=edit
    )
    contract = Contract.objects.get()
    assert (contract.by_class, contract.classes.count(), contract.components.count()) == (False, 0, 8)
    assert clerk.ra(1).worked["days"] == [["2024-03-20", None, False, "500000.00", "0.00", False]]


def test_a_contract_with_no_classes_sees_nothing_new(cast, division, client_of):
    data = railway(boq=[{"number": "1", "quantity": 1, "rate": 1}], clause="odisha-om-15847", classes={})
    data["contract"] = {
        "value": 9_000_000,
        "bids_due": "2024-02-10",
        "start": "2024-03-01",
        "completion": "2025-02-28",
    }
    data["components"] = [{"name": "Labour", "kind": "labour", "series": "labour", "share": 5}]
    assert not case_from(data).classes
    clerk = Clerk(client_of(cast.clerk), division, data)
    for name in ("detail", "terms", "boq", "boq_add", "ra_bill_new", "edit_opening", "readings"):
        text = clerk.open(name).text
        assert not any(word in text for word in ("Class", "classes", "base month", "dvertised")), name
    assert clerk.open("classes").status_code == clerk.open("item_classes").status_code == 404


def test_table_4_has_the_clauses_own_quarters(clerk):
    clerk.bill(1, IN_FIRST, 100)
    clerk.bill(2, IN_SECOND, 150)
    text = clerk.client.get(f"/contracts/{clerk.contract.pk}/ra-bills/table-4/").text
    assert all(words in text for words in ("Feb–Apr 2024", "May–Jul 2024", "2,50,000.00"))
    assert "are not R" not in text


def test_an_imported_column_gives_classes_and_an_unknown_one_is_asked_about(clerk):
    clerk.contract.items.update(work_class=None)
    rows = [
        "No|Description|Qty|Unit|Rate|Classification",
        "1|Concrete|1000||5000|9 a",
        "3|Bars|5|t|60000|9B",
        "4|Paint|5|sqm|90|",
    ]
    sheet = SimpleUploadedFile("boq.csv", "\n".join(rows).replace("|", ",").encode())
    page = clerk.client.post(
        reverse("contracts:boq_import", args=[clerk.contract.pk]), {"file": sheet}, follow=True
    )
    assert "class “9B” is not one of the contract" in page.text
    (box,) = (name for name in page.context["form"].fields if name.startswith("class_"))
    url = page.request["PATH_INFO"]
    assert box in clerk.client.post(url, {"kind": "original"}).context["form"].errors
    clerk.client.post(url, {"kind": "original", box: clerk.classes["9B bars"]})
    assert [str(item.work_class) for item in clerk.contract.items.all()] == ["9A", "None", "9B bars", "None"]

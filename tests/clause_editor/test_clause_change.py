"""A contract that was entered under the wrong clause is moved to the right one, and nothing is retyped."""

import re
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import AuditEntry
from billing.services.clause_change import change_clause
from billing.services.drafts import cancel_bill
from billing.services.stopping import void_bill
from contracts.clauses import built_in_clauses
from contracts.models import Component, Consumption, Contract
from contracts.selectors.opening import OpeningRow, opening_rows
from contracts.selectors.work import priced_bills
from contracts.services.amendments import Edit
from contracts.services.clauses import save_clause, stored_version
from contracts.services.set_up import create_contract, set_components, set_opening_position
from contracts.services.working_out import out_of_step, work_out
from indices.services.figures import Entry, record_figures
from tests.bills import PASSPHRASE, bill_at, ledger_is_sound
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.contracts.planning import add_items
from tests.contracts.works import enter, line
from tests.oversight.desks import simple

AP, OM, GCC, RUSDIP = "ap-go-62", "odisha-om-15847", "odisha-gcc-54", "rusdip-circular-40"
DATES = dict.fromkeys(
    ["estimate_sanctioned", "tender_invited", "bids_due", "bids_opened", "accepted"], date(2023, 12, 1)
)
SURE = Edit(reason="Entered under the wrong clause", confirmed=True)


def fresh(cast, division, key, number="A/1"):
    """1,000 cum at ₹5,000 with a premium of 10%, and 0.3 t of cement a cum where that counts."""
    contract = Contract(
        office=division,
        clause=stored_version(built_in_clauses()[key]),
        name="Made-up bridge",
        contractor="Contractor (made up)",
        agreement_number=number,
        value=Decimal(55_000_000),
        tender_percent=Decimal(10),
        cpoh_percent=Decimal(10),
        start=date(2024, 1, 1),
        completion=date(2025, 12, 31),
        **DATES,
    )
    create_contract(contract=contract, by=cast.clerk, confirmed=True)
    (item,) = add_items(contract, [("", "1", "Concrete", "cum", "10000", "5000")])
    cement = contract.components.filter(kind="cement").first()
    if cement and cement.rules.by_quantity:
        Consumption.objects.create(item=item, component=cement, coefficient=Decimal("0.3"))
    enter(cast.clerk, contract, "1", date(2024, 6, 20), line(item, 1000))
    work_out(contract, by=None)
    return contract


def moved(contract, key, by, **more):
    change_clause(contract=contract, clause=built_in_clauses()[key], terms={}, by=by, edit=SURE, **more)
    return Contract.objects.get(pk=contract.pk)


def typed_on(page):
    form = page.context["form"]
    values = {field.name: field.value() for field in form}
    values |= dict(re.findall(r'name="(effect\w*)" value="([^"]*)"', page.text))
    return {
        name: f"{value:%d-%m-%Y}" if isinstance(value, date) else value
        for name, value in values.items()
        if value not in (None, "") and value is not False
    }


@pytest.mark.parametrize(("old", "new"), list(permutations([AP, OM, GCC, RUSDIP], 2)))
@pytest.mark.slow
def test_it_is_as_if_entered_under_the_new_clause(cast, division, old, new):
    contract, twin = moved(fresh(cast, division, old), new, cast.clerk), fresh(cast, division, new, "A/2")
    ours, theirs = (next(iter(priced_bills(one).values())) for one in (contract, twin))
    assert (ours.work, ours.gross_less_deductions) == (theirs.work, theirs.gross_less_deductions)
    both_by_quantity = {old, new} == {AP, GCC}
    assert [use.quantity for use in ours.materials] == ([300] if both_by_quantity else [])
    parts = [set(one.components.values_list("kind", "share", "series")) for one in (contract, twin)]
    assert parts[0] == parts[1]
    assert list(out_of_step(contract)) == []


@pytest.mark.slow
def test_the_clause_changes_once_every_bill_is_cancelled_or_void(cast, division, client_of):
    contract, ee = simple(division, [110, 110, 110], bids_opened="2023-12-01"), client_of(cast.ee)
    series, url = contract.components.get().series, f"/contracts/{contract.pk}/clause/change/"
    bill_at("returned", contract, date(2024, 1, 31))
    cancel_bill(bill=bill_at("returned", contract, date(2024, 1, 31)), reason="Made up", by=cast.clerk)
    bill = bill_at("approved", contract, date(2024, 2, 29))
    assert f"Bill {bill} is: Approved" in ee.get(f"{url}?clause={RUSDIP}").text
    with pytest.raises(ValidationError, match="cancelled or void"):
        moved(contract, RUSDIP, cast.ee)
    void_bill(bill=bill, reason="Wrong clause", passphrase=PASSPHRASE, by=cast.ee)
    assert "Executive Engineer must change it" in client_of(cast.clerk).get(url).text
    with pytest.raises(PermissionDenied):
        moved(contract, RUSDIP, cast.clerk)

    url += f"?clause={RUSDIP}"
    page = ee.post(url, typed_on(ee.get(url)) | {"reason": "The agreement has circular 40"})
    assert "The shares start again" in page.text
    assert Contract.objects.get(pk=contract.pk).clause.key == OM
    assert ee.post(url, typed_on(page) | {"checked": "on"}).status_code == 302
    contract = Contract.objects.get(pk=contract.pk)
    assert (contract.clause.key, contract.running_bills.count()) == (RUSDIP, 3)
    assert "This bill is void" in ee.get(bill.get_absolute_url()).text
    assert ledger_is_sound()

    publish_base_quarter(series)
    only = Component(contract=contract, name="Material", kind="material", share=100, series=series)
    assert set_components(contract=contract, by=cast.clerk, components=[only], edit=SURE) is None
    following = bill_at("submitted", contract, date(2024, 3, 31))
    assert (following.net, following.seal.particulars.earlier) == (225_000, [])  # 0.75 × ₹30 lakh × 10%.
    assert ledger_is_sound()


def publish_base_quarter(series):
    entries = [Entry(series, date(2023, month, 1), Decimal(100)) for month in (10, 12)]
    record_figures(by=None, entries=entries, reference="Made up", dated=date(2024, 2, 1))


def test_what_cannot_be_carried_over_is_asked_for_or_shown_first(cast, division, client_of):
    contract, clerk = fresh(cast, division, AP), client_of(cast.clerk)
    cement = contract.components.get(kind="cement")
    rows = [OpeningRow(date(2024, 3, 31), Decimal(900_000), {cement.pk: Decimal(60)})]
    set_opening_position(contract=contract, by=cast.clerk, rows=rows, paid_before=0, reference="", edit=SURE)
    url = f"/contracts/{contract.pk}/clause/change/?clause={OM}"
    page = clerk.get(url)
    typed = typed_on(page) | {"reason": "Made up", "category": built_in_clauses()[OM].categories[0].key}
    (box,) = [name for name in page.context["form"].fields if name.startswith("opening_")]
    assert list(clerk.post(url, typed).context["form"].errors) == [box]
    page = clerk.post(url, typed | {box: "11,00,000"})
    assert "typed quantities (1) and its coefficients (1) will be removed" in page.text
    assert "split any row" in page.text
    assert Consumption.objects.exists()
    clerk.post(url, typed_on(page) | {"checked": "on"})
    assert [(row.value, row.quantities) for row in opening_rows(contract)] == [(1_100_000, {})]
    removed = AuditEntry.objects.get(record__startswith="contracts.materialuse", action="deleted")
    assert ["quantity", "60", ""] in removed.changes


def test_a_later_version_of_the_same_clause_keeps_the_shares(cast, division):
    first = built_in_clauses()[RUSDIP].model_copy(update={"key": "own", "name": "Own (made up)"})
    contract = fresh(cast, division, RUSDIP)
    Contract.objects.update(clause=save_clause(by=cast.admin, clause=first))
    contract.components.update(share=10)
    shares = list(contract.components.values_list("pk", "share"))
    second = save_clause(by=cast.admin, clause=first.model_copy(update={"line_places": 0}), follows=1)
    change_clause(contract=contract, clause=second.rules, terms={}, by=cast.clerk, edit=SURE)
    assert Contract.objects.get().clause == second
    assert list(contract.components.values_list("pk", "share")) == shares


def test_the_percentages_of_go_62_are_asked_for(cast, division, client_of):
    contract = fresh(cast, division, OM)
    page = client_of(cast.clerk).get(f"/contracts/{contract.pk}/clause/change/?clause={AP}")
    assert not {"cpoh_percent", "gst_percent"} & set(typed_on(page))
    assert typed_on(page)["name"] == "Made-up bridge"


@pytest.mark.browser
def test_in_a_browser(page, cast, division):
    contract = fresh(cast, division, AP)
    sign_in(page, "clerk")
    page.goto(contract.get_absolute_url())
    follow(page, "Change the clause")
    page.get_by_label("circular 40").check()
    check_page(page, "clause-choose")
    press(page, "Continue")
    type_in(page, {"Why the clause is changed": "The agreement has circular 40"})
    press(page, "Change the clause")
    page.get_by_label("I have checked").check()
    check_page(page, "clause-confirm")
    press(page, "Change the clause")
    check_page(page, "clause-changed")
    assert Contract.objects.get().clause.key == RUSDIP

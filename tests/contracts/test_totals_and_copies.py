from datetime import date
from decimal import Decimal

import pytest

from contracts.models import BoqItem, Component, Contract, RunningBill
from contracts.services.boq import save_item
from contracts.services.set_up import change_interpretations
from contracts.services.working_out import out_of_step
from operations.scratch.visitor import Boxes
from tests.contracts import set_up_steps as steps
from tests.contracts.set_up_steps import AP, new_contract, url_of
from tests.contracts.works import JAN, enter, line, make_contract, make_items

BILL = {"number": "2", "date": "15-04-2024", "measured_on_0_0": "10-04-2024", "amount_0_0": "5,00,000"}
TERMS = {
    "name": "Another road (made up)",
    "contractor": "Another contractor (made up)",
    "agreement_number": "9/2026",
    "value": "60,00,000",
    "start": "01-09-2026",
    "completion": "31-08-2027",
}


def send(page, **typed):
    boxes = Boxes(page.text)
    return page.client.post(boxes.action or page.request["PATH_INFO"], boxes.values | typed, follow=True)


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


def test_a_bill_by_its_totals_takes_its_materials_on_the_same_page(clerk, division):
    contract = make_contract(division, AP)
    cement = f"material_{contract.components.get().pk}"
    assert url_of("ra_bill_totals", contract) in clerk.get(url_of("ra_bills", contract)).text
    page = send(clerk.get(url_of("ra_bill_totals", contract)), **BILL, **{cement: "8O"})
    assert "Cement (tonnes): Enter a number" in page.text
    check = send(page, **{cement: ""})
    assert "No quantity of Cement is given" in check.text
    check = send(send(check, back=""), **{cement: "12.5"})
    assert "No quantity of Cement" not in check.text
    send(check)
    bill = RunningBill.objects.get()
    assert [(use.used_on, use.quantity) for use in bill.materials.all()] == [(date(2024, 4, 10), 12.5)]
    assert bill.measurements.get().amount == 500_000

    again = clerk.get(url_of("ra_bill_edit", contract, bill.pk))
    assert Boxes(again.text).values[cement] == "12.5"
    send(send(again, **{cement: "14"}))
    assert bill.materials.get().quantity == 14


def test_a_total_up_to_date_cannot_count_the_items_of_earlier_bills_again(clerk, cast, division):
    contract = make_contract(division)
    enter(cast.clerk, contract, 1, JAN, line(make_items(cast.clerk, contract)[0], 100))
    page = clerk.get(url_of("ra_bill_totals", contract))
    assert 'value="up_to_date"' not in page.text
    assert "quantity_" not in page.text
    page = send(page, **BILL, basis="up_to_date")
    assert "Earlier work was entered by item" in page.context["form"].errors["basis"][0]
    done = send(send(page, basis="since_previous"), prepare="")
    assert done.request["PATH_INFO"].endswith("/pa-bills/prepare/")
    assert RunningBill.objects.get(number="2").measurements.get().amount == 500_000


def test_a_copy_takes_the_shares_and_the_base_in_force_but_no_term(clerk, cast):
    source = new_contract(cast, tender_percent=Decimal(5))
    steps.submit(clerk, url_of("components", source), steps.road_shares(source))
    make_items(cast.clerk, source)
    page = clerk.get("/contracts/add/", {"copy": source.pk}, follow=True)
    assert {name for name, text in steps.filled(page).items() if text} == {"category", "tender", "has_clause"}
    dates = {"bids_due": "10-07-2026", "bids_opened": "12-07-2026"}
    assert "entered already" in send(page, **TERMS | dates | {"agreement_number": "1/2024"}).text
    send(page, **TERMS, **dates)
    copy = Contract.objects.exclude(pk=source.pk).get()
    assert steps.shares_of(copy) == steps.shares_of(source)
    assert (copy.category, copy.tender_percent, copy.items.count()) == ("road", 0, 0)
    old, new = ({one.kind: one.series for one in each.components.all()} for each in (source, copy))
    assert new["bitumen"] == old["bitumen"] is not None
    assert (old["cement"].base, new["cement"].base) == ("2011-12", "2022-23")


def test_a_copy_can_take_the_boq_and_the_settings_but_no_rate_of_the_estimate(clerk, cast, client_of):
    source = new_contract(cast, AP)
    Component.objects.filter(kind="cement").update(initial_rate=5000)
    change_interpretations(contract=source, by=cast.clerk, chosen={"late_work": "none"}, reason="Made up")
    concrete = make_items(cast.clerk, source)[0]
    save_item(by=cast.clerk, item=concrete, coefficients={source.components.get(kind="cement"): Decimal(2)})
    enter(cast.clerk, source, 1, date(2024, 4, 10), line(concrete, 10))
    assert client_of(cast.outsider).get(url_of("copy", source)).status_code == 404
    more = {"estimate_sanctioned": "01-06-2026", "tender_invited": "01-07-2026", "with_boq": "on"}
    more |= {"cpoh_percent": "10", "gst_percent": "18", "seigniorage_percent": "0"}
    send(clerk.get(url_of("copy", source)), **TERMS, **more, settings_reason="Clause 9 (made up)")
    copy = Contract.objects.exclude(pk=source.pk).get()
    assert (copy.settings, copy.settings_reason) == ({"late_work": "none"}, "Clause 9 (made up)")
    assert [item.description for item in copy.items.all()] == ["Concrete", "Windows"]
    use = copy.items.first().consumptions.get()
    assert (use.component.contract, use.coefficient, use.component.initial_rate) == (copy, 2, None)
    assert not copy.running_bills.exists()
    assert BoqItem.objects.filter(contract=source).count() == 3
    assert list(out_of_step(copy)) == []

"""The BOQ's limits, and what a change to it does to work that is already measured."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.audit import StaleEdit
from contracts.models import BoqItem, RunningBill
from contracts.selectors.quarters import Quarters, bills_by_quarter
from contracts.selectors.ra_bills import ra_bill_rows, value_before
from contracts.services import boq
from contracts.services.ra_bills import delete_ra_bill
from operations.scratch.visitor import Boxes
from tests.contracts.set_up_steps import url_of
from tests.contracts.works import APR, JAN, enter, line, make_contract, make_items
from tests.money.steps import refused


def item(quantity=1, rate=1):
    return BoqItem(description="Paint", quantity=Decimal(quantity), rate=Decimal(rate))


def test_a_boq_takes_no_more_than_its_limits(cast, division, monkeypatch):
    contract = make_contract(division, "ap-go-62")
    its, (concrete, *_others) = {"by": cast.clerk, "contract": contract}, make_items(cast.clerk, contract)
    with refused("lakh crore"):
        boq.add_items(**its, items=[item(10**6, 10**6)])
    with refused("must be above nil"):
        boq.save_item(by=cast.clerk, item=concrete, coefficients={contract.components.get(): Decimal(0)})
    monkeypatch.setattr(boq, "MOST_ITEMS", 4)
    with refused("can hold up to"):
        boq.add_items(**its, items=[item(), item()])
    assert boq.add_items(**its, items=[item("0.5", "0.05")])[0].amount == Decimal("0.03")


def test_a_new_rate_carries_into_the_ra_bills_and_a_measured_item_stays(cast, division):
    contract = make_contract(division, tender_percent="10")
    concrete, windows, studs = make_items(cast.clerk, contract)
    enter(cast.clerk, contract, 1, JAN, line(concrete, 4), line(windows, 1), line(studs, 2))
    enter(cast.clerk, contract, 2, APR, line(concrete, 10))
    with refused("cannot be deleted"):
        boq.delete_items(by=cast.clerk, contract=contract, items=[concrete])
    concrete = contract.items.get(description="Concrete")
    as_opened, concrete.rate, concrete.amount = RunningBill.objects.last(), Decimal(2_000), None
    boq.save_item(by=cast.clerk, item=concrete)

    rows = [(row.measured, row.up_to_date, row.value) for row in ra_bill_rows(contract)]
    assert rows == [(8_900, 8_900, 9_680), (12_000, 20_900, 13_200)]
    by_quarter = [
        [sum(column.values()) for column in (one.value, one.premium, one.left_out)]
        for one in bills_by_quarter(contract, Quarters(contract))
    ]
    assert by_quarter == [[9_680, 880, 100], [13_200, 1_200, 0]]
    with pytest.raises(StaleEdit):
        delete_ra_bill(by=cast.clerk, bill=as_opened, reason="Made up")


def test_each_row_of_an_imported_bill_is_measured_against_its_own_new_item(cast, division, client_of):
    contract, client = make_contract(division), client_of(cast.clerk)

    def submit(shown, **typed):
        boxes = Boxes(shown.text)
        return client.post(boxes.action or shown.request["PATH_INFO"], boxes.values | typed, follow=True)

    sheet = b"No,Description,Qty,Unit,Rate,Amount\n1,Concrete,10,cum,1000,10000\n2,Windows,5,sqm,800,4000\n"
    sheet += b"3,Paint,2,sqm,5,10\n"
    preview = submit(client.get(url_of("ra_bill_import", contract)), file=SimpleUploadedFile("sheet", sheet))
    submit(submit(preview, number="1", date="15-04-2024", measured_on="10-04-2024", basis="up_to_date"))
    measured = RunningBill.objects.get().measurements.values_list("item__description", "amount")
    assert dict(measured) == {"Concrete": 10_000, "Windows": 4_000, "Paint": 10}


def test_two_ra_bills_of_one_day_follow_one_another_as_they_were_entered(cast, division):
    contract = make_contract(division)
    concrete, *_others = make_items(cast.clerk, contract)
    bills = [
        enter(cast.clerk, contract, number, JAN, line(concrete, done)) for number, done in [(1, 4), (2, 10)]
    ]
    assert [row.measured for row in ra_bill_rows(contract)] == [4_000, 6_000]
    assert [value_before(bill) for bill in bills] == [0, 4_000]

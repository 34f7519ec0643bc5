from datetime import date

import pytest

from billing.models import State
from contracts.services.amendments import Edit, reject_amendment
from contracts.services.set_up import change_terms
from oversight.models import Accrual
from tests.bills import PASSPHRASE, bill_at, give_key, sign_as
from tests.contracts.set_up_steps import mark_billed, new_contract
from tests.oversight.desks import accrual_of, simple

JANUARY = date(2024, 1, 31)


def waiting(client):
    return [one.url for group in client.get("/").context["hand_offs"] for one in group.shown]


def test_an_amendment_waits_on_the_ees_home_page_until_it_is_decided(cast, client_of):
    contract = new_contract(cast)
    mark_billed(contract)
    edit = Edit(reason="Made up", confirmed=True)
    amendment = change_terms(contract=contract, by=cast.clerk, terms={"name": "Lane (made up)"}, edit=edit)
    ee = client_of(cast.ee)
    assert waiting(ee) == [amendment.get_absolute_url()]
    assert waiting(client_of(cast.aen)) == waiting(client_of(cast.outsider)) == []
    reject_amendment(amendment=amendment, by=cast.ee, remarks="Made up")
    assert waiting(ee) == []


def test_held_rises_and_due_bills_wait_for_those_who_can_act(cast, division, client_of):
    contract = simple(division, [104])
    accrual_of(contract)
    Accrual.objects.update(held=500)
    held, prepare = (f"/contracts/{contract.pk}/{path}" for path in ("time/#held", "pa-bills/prepare/"))
    clerk = client_of(cast.clerk)
    assert (waiting(clerk), waiting(client_of(cast.ee))) == ([held, prepare], [held])
    assert waiting(client_of(cast.auditor)) == waiting(client_of(cast.outsider)) == []
    bill_at("draft", contract, JANUARY)
    assert prepare not in waiting(clerk)


@pytest.mark.slow
def test_signing_goes_on_to_the_next_bill_unless_this_one_still_waits(cast, division, client_of):
    first, second = (bill_at("submitted", simple(division, [104], title=name), JANUARY) for name in "AB")

    def sign(user, bill):
        give_key(user)
        return client_of(user).post(f"/bills/{bill.pk}/sign/", {"passphrase": PASSPHRASE}, follow=True)

    page = sign(cast.aen, first)
    assert page.context["bill"] == second
    assert f"{first}</a>: You have signed." in page.text
    assert sign(cast.aen, second).context["bill"] == second
    for bill in (first, second):
        bill.refresh_from_db()
        while bill.waiting_roles != ["ee"]:
            sign_as(getattr(cast, bill.waiting_roles[0]), bill)
    page = sign(cast.ee, first)
    assert (page.context["bill"], page.context["bill"].state) == (first, State.APPROVED)

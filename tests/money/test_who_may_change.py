"""Each service checks the role itself, whatever its page does, and none changes a closed account."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from billing.chain import Chain
from billing.services.chains import set_chain
from billing.services.drafts import cancel_bill, delete_draft, prepare_bill
from billing.services.submission import submit_bill
from contracts.models import (
    BoqItem,
    Clearance,
    Contract,
    ContractState,
    Extension,
    Notice,
    RunningBill,
    SeriesLink,
)
from contracts.services import activities, amendments, boq, events, links, plans, ra_bills, set_up
from tests.bills import bill_at
from tests.contracts.planning import draft
from tests.contracts.set_up_steps import GCC, mark_billed, new_contract
from tests.money.steps import JANUARY, refused, undone

DAY = date(2024, 6, 1)


def item(contract):
    return BoqItem(contract=contract, description="Concrete", quantity=Decimal(1), rate=Decimal(100))


def changes_to(contract, cast):
    """(the service, its arguments, and who besides the clerk may call it)"""
    (stored_item,) = boq.add_items(by=cast.clerk, contract=contract, items=[item(contract)])
    plan, its = draft(contract, cast), {"contract": contract}
    activity, steel = plan.activities.get(), contract.components.get(kind="steel")
    extension = Extension.objects.create(**its, until=date(2025, 6, 1), contractor_at_fault=False)
    clearance = Clearance.objects.create(component=steel, period=DAY, outcome="refused", reason="Made up")
    ra_bill = RunningBill(**its, number="1", date=DAY)
    return [
        (boq.add_items, its | {"items": [item(contract)]}, []),
        (boq.save_item, {"item": stored_item}, []),
        (boq.delete_items, its | {"items": []}, []),
        (ra_bills.save_ra_bill, {"bill": ra_bill, "lines": []}, []),
        (ra_bills.record_payment, {"bill": ra_bill, "paid": DAY}, ["accountant"]),
        (ra_bills.delete_ra_bill, {"bill": ra_bill, "reason": "Made up"}, []),
        (plans.start_plan, its, []),
        (plans.replace_activities, {"plan": plan, "activities": []}, []),
        (plans.revise_plan, its | {"reason": "Made up"}, []),
        (plans.discard_plan, {"plan": plan}, []),
        (plans.agree_plan, {"plan": plan, "agreed_on": DAY}, ["ee"]),
        (activities.save_activity, {"activity": activity}, []),
        (activities.save_lines, {"activity": activity, "lines": []}, []),
        (activities.remove_activity, {"activity": activity}, []),
        (events.record_extension, {"extension": extension}, []),
        (events.record_ending, its, []),
        (events.record_notice, {"notice": Notice(**its, subject="Wages", aware_on=DAY, given_on=DAY)}, []),
        (events.record_clearance, {"clearance": clearance}, ["ee"]),
        (events.remove_event, {"event": extension}, []),
        (events.remove_event, {"event": clearance}, ["ee"]),
        (set_up.change_terms, its | {"terms": {"value": Decimal(1)}}, []),
        (set_up.set_components, its | {"components": [steel]}, []),
        (set_up.change_shares_from, its | {"first_day": DAY, "shares": {}}, []),
        (set_up.change_interpretations, its | {"chosen": {}, "reason": ""}, []),
        (set_up.set_opening_position, its | {"rows": [], "paid_before": Decimal(1), "reference": "V 1"}, []),
        (set_up.delete_contract, its, []),
    ]


def only(roles, cast, service, **arguments):
    for name in sorted({"clerk", "aen", "accountant", "ee", "auditor", "outsider"} - set(roles)):
        with pytest.raises(PermissionDenied):
            service(by=getattr(cast, name), **arguments)


def test_a_contracts_records_are_changed_only_by_those_whose_work_it_is(cast):
    contract = new_contract(cast, GCC)
    for service, arguments, others in changes_to(contract, cast):
        only(["clerk", *others], cast, service, **arguments)
    only(["clerk"], cast, set_up.create_contract, contract=Contract(office=contract.office))


def test_nothing_changes_once_the_account_is_closed(cast):
    changes = changes_to(new_contract(cast, GCC), cast)
    ContractState.objects.update(closed=True)
    for service, arguments, _others in changes:
        with refused("closed this contract's account"):
            service(by=cast.clerk, **arguments)


def test_once_billed_the_ee_decides_what_moves_money(cast):
    contract = new_contract(cast, GCC)
    boq.add_items(by=cast.clerk, contract=contract, items=[item(contract)])
    plan = draft(contract, cast)
    mark_billed(contract)
    only(["ee"], cast, plans.agree_plan, plan=plan, agreed_on=DAY)
    only(["ee"], cast, links.withdraw_link, link=SeriesLink(contract=contract))
    only(["ee"], cast, links.adopt_links, links=[SeriesLink(contract=contract)])
    change = {"contract": contract, "terms": {"value": Decimal(1)}, "edit": amendments.Edit(reason="Made up")}
    only(["clerk"], cast, set_up.change_terms, **change)
    amendment = set_up.change_terms(by=cast.clerk, **change)
    only(["ee"], cast, amendments.approve_amendment, amendment=amendment)
    only(["ee"], cast, amendments.reject_amendment, amendment=amendment, remarks="No")
    only(["clerk"], cast, amendments.withdraw_amendment, amendment=amendment)
    with undone(), refused("closed"):
        ContractState.objects.update(closed=True)
        amendments.approve_amendment(amendment=amendment, by=cast.ee)


def test_only_the_clerk_makes_a_bill_and_only_the_admin_says_who_signs(seesaw, cast, division):
    only(["clerk"], cast, prepare_bill, contract=seesaw, through=JANUARY)
    bill = bill_at("draft", seesaw, JANUARY)
    only(["clerk"], cast, submit_bill, bill=bill, checked="")
    only(["clerk"], cast, delete_draft, bill=bill)
    only(["clerk"], cast, cancel_bill, bill=bill, reason="Made up")
    only([], cast, set_chain, office=division, chain=Chain.parse("ee"), reason="Made up")

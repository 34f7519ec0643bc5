from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import AuditEntry, Posting, Role
from contracts.models import Amendment, Contract, ContractState, Extension
from contracts.services.amendments import Edit, approve_amendment
from contracts.services.set_up import change_interpretations, change_terms
from indices.models import Series
from tests.contracts.set_up_steps import (
    AP,
    RUSDIP,
    card,
    mark_billed,
    new_contract,
    refusal,
    road_shares,
    shares_of,
    submit,
    url_of,
)

WHY = {"reason": "Corrigendum 1"}


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


@pytest.fixture
def contract(cast, clerk):
    contract = new_contract(cast)
    submit(clerk, url_of("components", contract), road_shares(contract))
    mark_billed(contract)
    return contract


def propose(cast, contract, **terms):
    return change_terms(contract=contract, by=cast.clerk, terms=terms, edit=Edit(reason="Corrigendum 1"))


def test_terms_of_a_billed_contract_change_only_when_the_ee_approves(cast, clerk, client_of, contract):
    url, inputs = url_of("terms", contract), ContractState.objects.get().inputs
    assert "required" in refusal(submit(clerk, url, {"bids_opened": "15-02-2024"}))
    assert "nothing to amend" in refusal(submit(clerk, url, WHY))
    page = submit(clerk, url, {"bids_opened": "15-02-2024"} | WHY).url
    assert Contract.objects.get().bids_opened == date(2024, 1, 12)
    assert ContractState.objects.get().inputs == inputs
    assert Amendment.objects.get().differences == [["Technical bids opened on", "12-01-2024", "15-02-2024"]]
    assert "already waiting" in refusal(submit(clerk, url, {"bids_opened": "15-02-2024"} | WHY))
    for user in (cast.clerk, cast.aen, cast.admin, cast.auditor):
        assert client_of(user).post(page, {"decision": "approve"}).status_code == 403
    assert client_of(cast.outsider).get(page).status_code == 404

    ee = client_of(cast.ee)
    ee.post(page, {"decision": "approve"})
    assert Contract.objects.get().bids_opened == date(2024, 2, 15)
    assert ContractState.objects.get().inputs > inputs
    assert "decided already" in refusal(ee.post(page, {"decision": "reject", "remarks": "No"}))
    logged = AuditEntry.objects.filter(record__startswith="contracts.amendment")
    assert list(logged.values_list("action", "by")) == [("approved", cast.ee.pk), ("proposed", cast.clerk.pk)]


def test_components_are_amended_whole(cast, clerk, contract):
    pipes = card(
        contract,
        "pipes",
        use="on",
        share="5",
        series=Series.objects.get(code="1314080000", base="2011-12").pk,
    )
    submit(clerk, url_of("components", contract), pipes | card(contract, "plant", use=None) | WHY)
    assert "pipes" not in shares_of(contract)
    amendment = Amendment.objects.get()
    assert ["Pipes: share (%)", "", "5"] in amendment.differences
    approve_amendment(amendment=amendment, by=cast.ee)
    assert (shares_of(contract)["pipes"], "plant" in shares_of(contract)) == (5, False)


@pytest.mark.parametrize(
    ("page", "change", "field", "value"),
    [
        ("readings", {"final_only": "True", "settings_reason": "Para 12"}, "settings", {"final_only": True}),
        (
            "edit_opening",
            {"paid_before": "500", "reference": "V-1", "r0-value": "9", "paid_through": "31-03-2024"},
            "paid_before",
            500,
        ),
    ],
)
def test_readings_and_the_opening_position_are_amended_too(cast, clerk, contract, page, change, field, value):
    submit(clerk, url_of(page, contract), change | WHY)
    assert getattr(Contract.objects.get(), field) != value
    assert not contract.running_bills.exists()
    approve_amendment(amendment=Amendment.objects.get(), by=cast.ee)
    assert getattr(Contract.objects.get(), field) == value


def test_a_rejection_needs_remarks_and_changes_nothing(cast, client_of, contract):
    page, ee = propose(cast, contract, value=Decimal(1)).get_absolute_url(), client_of(cast.ee)
    assert "Say why" in refusal(ee.post(page, {"decision": "reject"}))
    assert (
        "Not in the agreement"
        in ee.post(page, {"decision": "reject", "remarks": "Not in the agreement"}, follow=True).text
    )
    assert Contract.objects.get().value == 50_000_000


def test_a_stale_amendment_is_not_applied_and_an_unrelated_one_is(cast, clerk, contract):
    first, second = (propose(cast, contract, value=Decimal(value)) for value in (1, 2))
    unrelated = propose(cast, contract, contractor="Renamed (made up)")
    approve_amendment(amendment=first, by=cast.ee)
    with pytest.raises(ValidationError, match="changed since"):
        approve_amendment(amendment=second, by=cast.ee)
    approve_amendment(amendment=unrelated, by=cast.ee)
    assert Contract.objects.values_list("value", "contractor").get() == (1, "Renamed (made up)")
    assert "cannot be approved" in clerk.get(second.get_absolute_url()).text
    clerk.post(second.get_absolute_url(), {"decision": "withdraw"})
    assert Amendment.objects.get(pk=second.pk).status == "withdrawn"


def test_an_amendment_is_checked_again_on_approval(cast, contract):
    amendment = propose(cast, contract, completion=date(2025, 6, 30))
    Extension.objects.create(contract=contract, until=date(2025, 4, 30), contractor_at_fault=False, order="1")
    with pytest.raises(ValidationError, match="An EOT ends"):
        approve_amendment(amendment=amendment, by=cast.ee)
    assert Amendment.objects.get().is_pending


def test_nobody_approves_their_own_amendment(cast, contract):
    Posting.objects.create(user=cast.clerk, office=contract.office, role=Role.EE, start=date(2020, 1, 1))
    with pytest.raises(PermissionDenied):
        approve_amendment(amendment=propose(cast, contract, value=Decimal(1)), by=cast.clerk)


def test_the_source_of_cpi_iw_stays_once_a_bill_has_used_it(cast, clerk):
    contract = new_contract(cast, RUSDIP)
    url = url_of("components", contract)
    for publisher in ("RBI", "Labour Bureau"):
        assert (
            submit(clerk, url, card(contract, "labour", place="Jaipur", variant=publisher)).status_code == 302
        )
    mark_billed(contract)
    for change in ({"place": "Jaipur", "variant": "RBI"}, {"use": None}, {"series": ""}):
        assert "must then stay the same" in refusal(
            submit(clerk, url, card(contract, "labour", **change) | WHY)
        )
    assert not Amendment.objects.exists()


def test_a_closed_account_takes_no_amendment(cast, contract):
    ContractState.objects.update(closed=True)
    with pytest.raises(ValidationError, match="closed"):
        propose(cast, contract, value=Decimal(1))


def test_an_amendment_that_waits_in_the_words_of_release_0_1_0_can_be_approved(cast):
    contract = new_contract(cast, AP)
    mark_billed(contract)
    chosen = {"late_work": "full", "final_only": True}
    change_interpretations(
        contract=contract, by=cast.clerk, chosen=chosen, reason="Order 1", edit=Edit(**WHY)
    )
    Amendment.objects.update(
        differences=[
            [
                "Provisional figures",
                "Use them, and put them right in a later bill",
                "Wait for the final figures",
            ],
            ["Late work", "Recover a fall, and do not pay a rise", "Adjust it in full"],
            ["Reason for the settings", "", "Order 1"],
        ]
    )
    with pytest.raises(ValidationError, match="no longer do just what it shows"):
        approve_amendment(amendment=Amendment.objects.get(), by=cast.ee)
    import_module("contracts.migrations.0008_reword_waiting_amendments").reword(apps, None)
    approve_amendment(amendment=Amendment.objects.get(), by=cast.ee)
    assert Contract.objects.get().settings == chosen

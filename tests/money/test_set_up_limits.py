"""Terms, components and events that are refused or questioned, each tried on both sides of its limit."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from contracts.models import Amendment, Clearance, Component, Contract, Notice
from contracts.selectors.components import components_of
from contracts.selectors.fitting_series import misfit
from contracts.selectors.opening import OpeningRow
from contracts.selectors.readiness import obstacles
from contracts.services.amendments import Edit, approve_amendment
from contracts.services.events import record_clearance, record_ending, record_notice
from contracts.services.set_up import (
    change_interpretations,
    change_shares_from,
    change_terms,
    delete_contract,
    set_components,
    set_opening_position,
)
from contracts.services.set_up_checks import WarningsUnconfirmed
from indices.models import Series, Unit
from tests.case_files import case_data, stored
from tests.contracts.set_up_steps import AP, GCC, OM, mark_billed, new_contract
from tests.money.steps import refused, undone

DAY = timedelta(days=1)
START = date(2024, 3, 1)
SURE = Edit(confirmed=True, reason="Made up")


def faults(service, **arguments):
    """The fields that are refused. Nothing stays saved."""
    with undone():
        try:
            service(**arguments)
        except ValidationError as refusal:
            return sorted(refusal.message_dict)
    return []


def test_each_term_is_refused_just_past_its_limit(cast):
    contract = new_contract(cast)
    for name, last_good, first_bad in [
        ("value", "0.01", "0"),
        ("tender_percent", "-99.99", "-100"),
        ("tender_percent", "100", "100.01"),
        ("cpoh_percent", "0", "-0.01"),
        ("gst_percent", "99.99", "100"),
        ("provision", "0", "-0.01"),
        ("completion", START, START - DAY),
        ("start", date(2024, 1, 12), date(2024, 1, 11)),
        ("bids_opened", date(2024, 1, 10), date(2024, 1, 9)),
        ("category", "bridge", "spaceport"),
    ]:
        found = [
            faults(change_terms, contract=contract, by=cast.clerk, terms={name: value}, edit=SURE)
            for value in (last_good, first_bad)
        ]
        assert found == [[], [name]], (name, first_bad)


def test_an_unlikely_date_is_questioned(cast):
    contract = new_contract(cast, AP)
    for name, usual, unlikely, why in [
        ("accepted", START, START + DAY, "after the start"),
        ("estimate_sanctioned", date(2021, 3, 1), date(2021, 2, 28), "three years"),
        ("estimate_sanctioned", date(2023, 12, 1), date(2023, 12, 2), "after tenders were invited"),
    ]:
        change_terms(contract=contract, by=cast.clerk, terms={name: usual})
        with pytest.raises(WarningsUnconfirmed, match=why):
            change_terms(contract=contract, by=cast.clerk, terms={name: unlikely})


def set_values(contract, cast, edit=SURE, **by_kind):
    components = components_of(contract)
    for component in components:
        for name, value in by_kind.get(component.kind, {}).items():
            setattr(component, name, Decimal(value) if isinstance(value, str) else value)
    set_components(contract=contract, by=cast.clerk, components=components, edit=edit)


def test_a_component_takes_only_values_that_can_be_priced(cast):
    contract = new_contract(cast, GCC)
    for values, why in [
        ({"cement": {"base_price": "0"}}, "more than nil"),
        ({"cement": {"share": "5"}}, "has no share"),
        ({"cement": {"break_up": "100.01"}}, "between 0 and 100"),
        ({"labour": {"share": "-0.01"}}, "between 0 and 100"),
        ({"labour": {"share": "95.01"}}, "cannot be over 100"),
        ({"other_materials": {"share": "90"}}, "pay for them twice"),
    ]:
        with refused(why):
            set_values(contract, cast, **values)
    for components, why in [([], "at least one"), ([Component(kind="gold", name="Gold")], "does not adjust")]:
        with refused(why):
            set_components(contract=contract, by=cast.clerk, components=components)
    set_values(contract, cast, labour={"share": "95"}, cement={"base_price": "0.01"})
    assert contract.components.get(kind="labour").share == 95


def test_a_price_by_the_bag_and_a_break_up_that_does_not_add_up_are_questioned(cast):
    contract = new_contract(cast, GCC)
    with pytest.raises(WarningsUnconfirmed, match="not a usual price"):
        set_values(contract, cast, Edit(), cement={"base_price": "350"})
    parts = {kind: {"break_up": "10"} for kind in ("cement", "steel", "bitumen")} | {"pipes": {"share": "0"}}
    with pytest.raises(WarningsUnconfirmed, match="total 99%"):
        set_values(contract, cast, Edit(), **parts, other_materials={"share": "59"})
    set_values(contract, cast, Edit(), **parts, other_materials={"share": "60"})


def test_a_price_formula_follows_no_index_and_no_price_in_another_unit(cast):
    steel = new_contract(cast, AP).rules.kind("steel")
    by_length = steel.model_copy(update={"quantity_unit": "metre"})
    found = {
        unit: [bool(misfit(kind, Series(source=steel.source, unit=unit))) for kind in (steel, by_length)]
        for unit in (Unit.TONNE, Unit.LITRE, Unit.INDEX)
    }
    assert found == {Unit.TONNE: [False, False], Unit.LITRE: [True, False], Unit.INDEX: [True, True]}


def test_a_contract_is_not_ready_without_its_dates_and_components(cast):
    contract = new_contract(cast, bids_opened=None)
    assert any("The date of" in obstacle for obstacle in obstacles(contract))
    contract.components.all().delete()
    assert "The contract has no components yet." in obstacles(contract)


def test_a_later_share_lies_between_0_and_100(cast):
    contract = new_contract(cast)
    labour = contract.components.get(kind="labour")

    def change(share):
        shares = {labour.pk: Decimal(share)}
        change_shares_from(contract=contract, by=cast.clerk, first_day=START, shares=shares, edit=SURE)

    for share in ("-0.01", "100.01"):
        with refused("between 0 and 100"):
            change(share)
    change("0")
    assert (labour.share_on(START - DAY), labour.share_on(START)) == (5, 0)


def test_the_rule_for_late_work_is_changed_only_where_the_order_is_silent(cast):
    for clause, settings in [(AP, {"late_work": "full"}), (OM, {})]:
        contract = new_contract(cast, clause)
        change_interpretations(
            contract=contract, by=cast.clerk, chosen={"late_work": "full"}, reason="Made up"
        )
        assert Contract.objects.get(pk=contract.pk).settings == settings
    with refused("one of those offered"):
        change_interpretations(contract=contract, by=cast.clerk, chosen={"line_places": 7}, reason="Made up")


def test_an_opening_position_has_no_work_before_the_start_and_no_unknown_material(cast):
    contract = new_contract(cast)
    for row, why in [
        (OpeningRow(START - DAY, Decimal(1)), "before the start"),
        (OpeningRow(START, Decimal(1), first_day=START - DAY), "before the start"),
        (OpeningRow(START, Decimal(1), {contract.components.first().pk: Decimal(1)}), "does not adjust"),
    ]:
        with refused(why):
            set_opening_position(
                contract=contract, by=cast.clerk, rows=[row], paid_before=Decimal(0), reference=""
            )


def test_an_amendment_shows_its_figures_and_does_only_what_it_shows(cast):
    contract = new_contract(cast)
    mark_billed(contract)
    terms = {"value": Decimal(60_000_000), "tender_percent": Decimal("-2.5")}
    with refused("Give the reason"):
        change_terms(contract=contract, by=cast.clerk, terms=terms)
    assert change_terms(contract=contract, by=cast.clerk, terms=terms, edit=SURE).differences == [
        ["Contract value", "₹5,00,00,000.00", "₹6,00,00,000.00"],
        ["Tender premium or discount", "None", "Discount of 2.5%"],
    ]
    bridge = change_terms(contract=contract, by=cast.clerk, terms={"category": "bridge"}, edit=SURE)
    contract.components.filter(kind="labour").update(share=7)
    with refused("no longer do just what it shows"):
        approve_amendment(amendment=bridge, by=cast.ee)
    Amendment.objects.all().delete()
    with refused("cannot be deleted"):
        delete_contract(contract=contract, by=cast.clerk)


def test_an_ending_and_a_notice_have_possible_dates_and_their_orders(cast):
    today = timezone.localdate()
    new_contract(cast)
    for values, fields in [
        ({"completed": START}, []),
        ({"completed": today}, []),
        ({"completed": START - DAY}, ["completed"]),
        ({"completed": today + DAY}, ["completed"]),
        ({"terminated": today, "ending_order": "Order 1"}, []),
        ({"terminated": today}, ["ending_order"]),
        ({"terminated": today, "completed": today, "ending_order": "Order 1"}, ["terminated"]),
        ({"penalty_order": "Order 2"}, ["penalty_order"]),
    ]:
        contract = Contract.objects.get()
        vars(contract).update(values)
        assert faults(record_ending, contract=contract, by=cast.clerk) == fields, values

    def notify(given_on):
        notice = Notice(contract=contract, subject="Wages", aware_on=today, given_on=given_on)
        record_notice(notice=notice, by=cast.clerk)

    notify(today)
    for day, why in [(today, "already"), (today + DAY, "after today"), (today - DAY, "became aware")]:
        with refused(why):
            notify(day)


def test_no_more_is_cleared_than_was_bought_and_used_in_the_period(cast, division):
    data = case_data("gcc-exactly-18-months") | {"ra_bills": [{"number": 1, "date": "2022-10-01"}]}
    data["components"] = [{k: v for k, v in one.items() if k != "cleared"} for one in data["components"]]
    data["ra_bills"][0]["materials"] = [
        {"date": "2022-06-10", "component": "Steel", "quantity": "10"},
        {"date": "2022-06-11", "component": "Steel", "quantity": "3", "issued_by_department": True},
        {"date": "2022-09-10", "component": "Steel", "quantity": "50"},
    ]
    contract, _through = stored(data, division)

    def clear(quantity, kind="steel", period=date(2022, 6, 1)):
        clearance = Clearance(
            component=contract.components.get(kind=kind),
            period=period,
            outcome="cleared",
            quantity=Decimal(quantity),
            **dict.fromkeys(("vouchers", "programme_check", "approval"), "Made up"),
        )
        record_clearance(clearance=clearance, by=cast.clerk)

    clear("4")
    for arguments, why in [
        (["0"], "more than nil"),
        (["6.001"], "show 10 used in this period, and 4"),
        (["1", "labour"], "holds no rise"),
        (["1", "steel", date(2022, 7, 1)], "periods that has begun"),
    ]:
        with refused(why):
            clear(*arguments)
    clear("6")
    assert [one.quantity for one in Clearance.objects.all()] == [4, 6]

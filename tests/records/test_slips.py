"""Ordinary things that a clerk does through the pages, each with the amount that is right."""

import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from billing.engine import price
from billing.engine.pricing import progress_of
from billing.selectors.cases import build_case
from billing.selectors.cut_offs import latest_with_figures
from contracts.models import Amendment
from contracts.selectors.readiness import record_obstacles
from oversight.models import Accrual
from oversight.selectors.accounts import accounts_of, work_left
from oversight.services.accruals import refresh_accruals
from tests.bills import advance, bill_at
from tests.contracts import planning
from tests.contracts.set_up_steps import mark_billed
from tests.records.clerk import CLAUSE_31, GCC, GO_62, JUNE, MARCH, SINCE, Clerk, empty_case, lump_sum
from tests.support import ROOT

FIFTY_LAKH = {"day": "31-03-2024", "value": "50,00,000"}


def without_coefficients(**item):
    data = empty_case(GO_62)
    data["boq"][0] |= {"uses": {}} | item
    return data


def cement_alone(uses, **figures):
    data = without_coefficients(uses=uses)
    del data["components"][1]
    data["series"]["cement"]["monthly"] |= figures
    return data


def waghur():
    return json.loads((ROOT / "docs/examples/waghur-case.json").read_text()) | {"ra_bills": []}


# The opening position


@pytest.mark.parametrize("with_items", [False, True])
def test_a1_the_openings_cement_is_not_counted_again(clerk_on, with_items):
    clerk = clerk_on(GO_62)
    clerk.opening(FIFTY_LAKH | {clerk.id_of("Cement"): "300"})
    if with_items:
        clerk.save(clerk.open("opening_items"), **{f"quantity_{clerk.item.pk}": "1000"})
    clerk.bill(5, JUNE, 1200)
    assert clerk.total == 480_000


@pytest.mark.parametrize("line", [1200, lump_sum("60,00,000", JUNE)], ids=["items", "lump sum"])
def test_a2_a_corrected_opening_moves_work_into_the_next_bill(clerk_on, line):
    clerk = clerk_on(CLAUSE_31)
    clerk.opening(FIFTY_LAKH)
    clerk.bill(5, JUNE, line)
    clerk.opening({"value": "40,00,000"})
    assert clerk.total == 510_000
    clerk.change_item(description="Cement concrete")
    assert clerk.total == 510_000


@pytest.mark.parametrize("line", [1200, lump_sum("60,00,000", JUNE)], ids=["items", "lump sum"])
def test_a3_the_opening_is_entered_after_the_bill(clerk_on, line):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(5, JUNE, line)
    clerk.opening(FIFTY_LAKH)
    assert clerk.total == 510_000


def test_a4_the_first_bill_is_measured_late_for_timely_work(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.opening(FIFTY_LAKH)
    clerk.bill(5, "10-01-2025", {"quantity": 1200, "executed_on": "28-12-2024"})
    assert clerk.total == 510_000


def test_a5_a_bill_that_lists_only_the_item_that_changed_is_asked_about(clerk_on):
    data = empty_case(CLAUSE_31)
    data["boq"].append({"number": "2", "description": "Masonry", "quantity": "9000", "rate": "1000"})
    clerk = clerk_on(data)
    clerk.opening(FIFTY_LAKH)
    assert "fill in every item" in clerk.open("ra_bill_new").text
    assert "List every item with its quantity up to date" in clerk.check(5, JUNE, 600).text
    asked = clerk.send(clerk.check(5, JUNE, 1100))
    assert "It leaves out 1 of them, such as item 2 Masonry" in asked.text
    assert "Answer the questions" in asked.text
    clerk.bill(5, JUNE, 600, {"item": clerk.contract.items.last(), "quantity": 3000})
    assert clerk.total == 510_000


def test_a6_the_openings_advance_is_not_work(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.opening(FIFTY_LAKH | {"advance": "10,00,000"})
    clerk.bill(5, JUNE, 1400, advance_recovered="10,00,000")
    assert clerk.total == 595_000


def test_a7_no_cut_off_is_earlier_than_the_day_up_to_which_adjustment_was_paid(clerk_on, cast):
    data = empty_case(CLAUSE_31)
    for series in data["series"].values():
        del series["monthly"]["2024-06"]
    clerk = clerk_on(data)
    paid = {"paid_before": "8,50,000", "reference": "V-1", "paid_through": "30-06-2024"}
    clerk.opening(FIFTY_LAKH, FIFTY_LAKH | {"day": "30-06-2024"}, **paid)
    contract = clerk.contract
    assert latest_with_figures(contract, build_case(contract, date(2024, 6, 30))) is None
    page = clerk.send(clerk.open("billing:prepare"), through="31-03-2024")
    assert "cannot be before 30-06-2024" in page.text
    assert not contract.bills.exists()
    refresh_accruals([contract.pk])
    assert (Accrual.objects.get().status, Accrual.objects.get().amount) == (Accrual.Status.UNPRICED, 0)


@pytest.mark.parametrize(("value", "out"), [("12,82,873", "yes"), ("17,82,016", "no")])
def test_a8_the_opening_says_whether_materials_are_out_of_r(clerk_on, value, out):
    clerk = clerk_on(waghur())
    row = {"first_day": "01-04-2023", "day": "31-05-2023", "value": value}
    row |= {clerk.id_of("Steel"): "4.354", clerk.id_of("Cement"): "67.75"}
    unanswered = clerk.send(clerk.open("edit_opening"), **{f"r0-{name}": text for name, text in row.items()})
    assert set(unanswered.context["form"].errors) == {"materials_out"}
    clerk.opening(row, materials_out=out)
    assert clerk.total == 153_482


def test_the_last_old_bill_is_imported_and_a_disagreement_is_asked_about(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.opening(FIFTY_LAKH)
    sheet = (
        "No\tDescription\tQty\tRate\tAmount\n1\tConcrete\t800\t5000\t4000000\n1\tConcrete\t200\t3000\t600000"
    )
    preview = clerk.send(clerk.open("opening_import"), pasted=sheet)
    asked = clerk.send(preview, up_to_date="on")
    assert "items come to ₹46,00,000.00 at the BOQ&#x27;s rates, and its rows to ₹50,00,000.00" in asked.text
    clerk.confirm(asked)
    assert (clerk.item.opening.quantity, clerk.item.opening.amount) == (1000, 4_600_000)
    clerk.bill(5, JUNE, 800, {"quantity": 300, "rate": 3000})
    assert clerk.total == 425_000 + 25_500


@pytest.mark.parametrize(("line", "r"), [({"quantity": 1200, "rate": 3000}, 36), (1000, 50)])
def test_an_imported_part_rate_stays_when_the_boq_is_given_the_full_rate(clerk_on, line, r):
    clerk = clerk_on(CLAUSE_31)
    clerk.change_item(rate="3000")
    clerk.opening({"value": "30,00,000"})
    sheet = "No\tDescription\tQty\tRate\tAmount\n1\tConcrete\t1000\t3000\t3000000"
    clerk.save(clerk.send(clerk.open("opening_import"), pasted=sheet), up_to_date="on")
    clerk.change_item(rate="5000")
    clerk.bill(5, JUNE, line)
    assert clerk.total == r * 8_500  # R is in lakhs.


# Corrections to what was entered


def test_b1_a_corrected_boq_rate_shows_its_effect_and_carries_through(clerk_on):
    clerk = clerk_on(without_coefficients(rate="50000"))
    clerk.bill(1, MARCH, 1000)
    shown = clerk.send(clerk.open("boq_edit", clerk.item.pk), description="Concrete", rate="5000")
    assert "₹4,50,00,000.00 less" in shown.text
    assert "₹9,00,000.00 less" in shown.text
    assert clerk.total == 1_000_000
    clerk.send(shown, description="Concrete")
    assert clerk.total == 100_000


def test_b2_b3_an_earlier_bill_is_entered_late_and_deleted(clerk_on):
    clerk = clerk_on(GO_62)
    clerk.bill(2, JUNE, 1200)
    check = clerk.check(1, MARCH, 1000)
    assert "its own work goes down by ₹50,00,000.00" in check.text
    clerk.save(check)
    assert clerk.total == 480_000
    page = clerk.open("ra_bill_delete", clerk.ra(1).pk)
    assert page.context["effect"].after.adjustment == 480_000
    clerk.save(page, reason="Entered by mistake")
    assert clerk.total == 480_000


def test_b4_typed_figures_go_stale_and_stop_the_bill(clerk_on):
    clerk = clerk_on(GO_62, cpoh_percent="13.615")
    clerk.bill(1, MARCH, 1000, typed={"cpoh": "5,99,173", f"material_{clerk.id_of('Cement')}": "301"})
    assert record_obstacles(clerk.contract) == []
    check = clerk.check(1, MARCH, 100, page=clerk.edit(1))
    assert check.text.count("It is still right") == 2
    assert "2 typed figures are out of date" in clerk.confirm(check).text
    draft = bill_at("draft", clerk.contract, clerk.through)
    with pytest.raises(ValidationError, match="stated as 301, but its lines now give 30"):
        advance(draft, "submitted")
    page = clerk.open("stale_figures")
    assert "Say why 301 is right" in clerk.send(page, decision_0="drop", decision_1="keep").text
    clerk.save(page, decision_0="drop", decision_1="drop")
    assert (clerk.total, record_obstacles(clerk.contract)) == (Decimal("38801.65"), [])


def test_a_stale_figure_can_be_confirmed_with_a_reason_that_the_bill_prints(clerk_on):
    clerk = clerk_on(GO_62)
    clerk.bill(1, MARCH, 1000, typed={f"material_{clerk.id_of('Cement')}": "301"})
    clerk.change_item(**{f"uses_{clerk.id_of('Cement')}": "0.25"})
    clerk.save(clerk.open("stale_figures"), decision_0="keep", reason_0="Cement register, page 4")
    assert (clerk.total, record_obstacles(clerk.contract)) == (401_000, [])
    (one,) = build_case(clerk.contract, clerk.through).ra_bills[0].working.stated
    assert (one.stated, one.derived, one.reason) == (301, 250, "Cement register, page 4")


def test_b5_a_gross_amount_is_on_the_bills_own_basis(clerk_on):
    clerk = clerk_on(without_coefficients())
    clerk.bill(1, MARCH, 1000)
    clerk.bill(2, JUNE, 1200, typed={"gross": "60,00,000"})
    assert clerk.total == 120_000


def test_b6_an_approved_amendment_changes_r_as_the_ee_was_shown(clerk_on, cast, client_of):
    clerk = clerk_on(without_coefficients())
    clerk.bill(1, MARCH, 10_000)
    mark_billed(clerk.contract)
    clerk.save(clerk.open("terms"), cpoh_percent="13.615", reason="As in the estimate")
    ee, url = client_of(cast.ee), Amendment.objects.get().get_absolute_url()
    assert "₹1,19,835.00 less" in ee.get(url).text
    assert clerk.total == 1_000_000
    assert "What this change did" in ee.post(url, {"decision": "approve"}, follow=True).text
    assert round(clerk.total) == 880_165


def test_b7_going_back_to_the_derived_deductions_keeps_the_typed_materials(clerk_on):
    clerk = clerk_on(without_coefficients())
    typed = {"gross": "50,00,100", f"material_{clerk.id_of('Cement')}": "300"}
    clerk.bill(1, MARCH, 1000, typed=typed)
    clerk.save(clerk.send(clerk.send(clerk.edit(1)), propose=""))
    assert clerk.total == 400_000


def test_go_62s_percentages_are_asked_for(clerk_on, division):
    page = clerk_on(GO_62).client.get("/contracts/add/terms/", {"office": division.pk, "clause": "ap-go-62"})
    fields = [page.context["form"][name] for name in ("cpoh_percent", "gst_percent", "seigniorage_percent")]
    assert [(field.value(), field.field.required) for field in fields] == [(None, True)] * 3


# Materials


def test_c1_typed_cement_moves_with_its_measurement(clerk_on):
    clerk = clerk_on(cement_alone({}, **{"2024-03": "5000"}))
    clerk.bill(1, "20-04-2024", 1000, typed={f"material_{clerk.id_of('Cement')}": "300"})
    assert clerk.total == 300_000
    clerk.save(clerk.send(clerk.edit(1), measured_on=MARCH))
    assert clerk.total == 0


def test_c2_typed_cement_takes_its_works_date_of_execution(clerk_on):
    clerk = clerk_on(cement_alone({}))
    line = {"quantity": 1000, "executed_on": "28-12-2024"}
    clerk.bill(1, "10-01-2025", line, typed={f"material_{clerk.id_of('Cement')}": "300"})
    assert clerk.total == 300_000


def test_c3_a_coefficient_added_afterwards_reaches_the_bills(clerk_on):
    clerk = clerk_on(cement_alone({}, **{"2024-03": "3750"}))
    clerk.bill(1, MARCH, 1000)
    clerk.change_item(**{f"uses_{clerk.id_of('Cement')}": "0.3"})
    assert clerk.total == -300_000


def test_this_bills_cement_typed_on_a_bill_up_to_date_is_asked_about(clerk_on):
    clerk = clerk_on(cement_alone({}))
    cement = f"material_{clerk.id_of('Cement')}"
    clerk.bill(1, MARCH, 1000, typed={cement: "300"})
    asked = clerk.send(clerk.check(2, JUNE, 1200), **{cement: "60"})
    assert "stated as 60 up to date, which is less than the 300" in asked.text
    clerk.save(asked, **{cement: "360"})
    assert clerk.total == 360_000


def test_a_material_can_have_its_own_date_or_be_issued_by_the_department(clerk_on):
    clerk = clerk_on(cement_alone({"Cement": "0.3"}, **{"2024-02": "7250"}))
    page = clerk.send(clerk.check(1, MARCH, 1000), quantity_0="100", used_on_0="10-02-2024", more="")
    clerk.save(page, quantity_1="200", issued_by_department_1="on")
    assert clerk.total == 200_000


# Part rates and corrections


def test_d1_d2_a_sheet_since_the_previous_bill_is_worth_its_own_lines(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, MARCH, {"quantity": 1000, "rate": 3000}, basis=SINCE)
    preview = clerk.send(
        clerk.open("ra_bill_import"), pasted="No\tDescription\tQty\tRate\n1\tConcrete\t200\t5000"
    )
    clerk.save(clerk.send(preview, number="2", date=JUNE, measured_on=JUNE, basis=SINCE))
    assert clerk.total == 340_000
    unmarked = clerk.check(3, "20-09-2024", {"quantity": 1000, "rate": 2000}, basis=SINCE)
    assert "just what is left to pay on a part rate" in unmarked.text
    clerk.bill(3, "20-09-2024", {"quantity": 1000, "rate": 2000, "kind": "balance"}, basis=SINCE)
    assert clerk.total == 510_000
    assert clerk.open("boq_item", clerk.item.pk).context["item"].measured == 1200


def test_an_imported_bill_that_would_not_equal_its_sheet_is_asked_about(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, MARCH, lump_sum("1,00,000", MARCH), basis=SINCE)
    preview = clerk.send(
        clerk.open("ra_bill_import"), pasted="No\tDescription\tQty\tRate\n1\tConcrete\t200\t5000"
    )
    heading = {"number": "2", "date": JUNE, "measured_on": JUNE, "basis": "up_to_date"}
    asked = clerk.send(clerk.send(preview, **heading, covers="no"))
    assert "The sheet comes to ₹10,00,000.00, but this bill would be stored as ₹11,00,000.00" in asked.text
    assert clerk.contract.running_bills.count() == 1


def test_a_rate_that_would_cut_finished_work_is_asked_about_and_the_signer_is_told(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, MARCH, 1000)
    asked = clerk.send(clerk.check(2, JUNE, {"quantity": 1200, "rate": 3000}))
    assert "Answer the questions" in asked.text
    clerk.confirm(asked)
    statement = price(build_case(clerk.contract, clerk.through))
    assert statement.total == 306_000
    assert any("the rate is cut on 1,000" in warning for warning in statement.warnings)


def test_d3_a_final_measurement_after_completion_takes_back_timely_work(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, "20-11-2024", lump_sum("60,00,000", "20-11-2024"))
    clerk.bill(2, "20-01-2025", lump_sum("50,00,000", "20-01-2025"))
    assert clerk.total == 425_000


def test_d4_a_rise_that_was_never_paid_is_not_recovered(clerk_on):
    clerk = clerk_on(GO_62)
    clerk.bill(1, "20-02-2025", 1000)
    clerk.bill(2, "20-03-2025", 800)
    assert clerk.total == 0


def test_d5_an_over_measurement_is_taken_back_at_its_own_index(clerk_on):
    clerk = clerk_on("correction-own-index")
    clerk.confirm(clerk.check(1, "20-02-2024", 1000))
    assert "Taken back from RA bill 1" in clerk.bill(2, "20-10-2024", 800).text
    assert clerk.total == 68_000


def test_a_line_can_correct_a_named_bill(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, MARCH, 1000)
    assert "Corrects bill 1" in clerk.open("ra_bill_new").text
    clerk.bill(2, "20-01-2025", 200, {"quantity": -200, "kind": clerk.ra(1).pk}, basis=SINCE)
    clerk.save(clerk.send(clerk.edit(2)))
    assert clerk.total == 340_000


def test_d6_a_variation_is_left_out_under_clause_31(clerk_on):
    clerk = clerk_on(CLAUSE_31, tender_percent="10")
    clerk.change_item(kind="variation", sanction="Order 4")
    assert "added by variation, which are not adjusted" in clerk.bill(1, MARCH, 200).text
    assert clerk.total == 0


# Plans, clearances and periods


def test_e1_a_discount_recorded_after_the_plan_makes_no_shortfall(cast, division, client_of):
    contract = planning.contract_with_boq(division, "0", [("Sewers", "1", "Pipes", "m", "900", "1000")])
    planning.agreed(contract, cast)
    clerk = Clerk.__new__(Clerk)
    clerk.client, clerk.contract, clerk.item = client_of(cast.clerk), contract, contract.items.get()
    clerk.bill(1, "30-06-2024", 300)
    clerk.bill(2, "30-09-2024", 650)
    page = clerk.send(clerk.open("terms"), tender="discount", tender_percent="10")
    clerk.confirm(page)
    history = progress_of(build_case(contract, date(2024, 9, 30)))
    assert [(row.planned, row.shortfall, row.caught_up) for row in history] == [(270_000, 0, {})] * 2


def test_e2_a_clearance_covers_only_what_was_on_record(clerk_on):
    clerk = clerk_on(GCC)
    clerk.confirm(clerk.check(1, "20-02-2024", 100))
    (period,) = {line.period for line in price(build_case(clerk.contract, clerk.through)).lines}
    grounds = dict.fromkeys(["vouchers", "programme_check", "approval"], "Seen")
    decision = {"component": clerk.id_of("Steel"), "period": period, "outcome": "cleared", **grounds}
    clerk.save(clerk.open("clearance"), **decision)
    clerk.confirm(clerk.check(2, "25-02-2024", 1100))
    assert clerk.total == 50_000
    clerk.save(clerk.open("clearance"), **decision)
    assert clerk.total == 550_000


def test_a_refusal_comes_out_of_what_was_cleared_before_it(clerk_on):
    clerk = clerk_on(GCC)
    clerk.confirm(clerk.check(1, "20-02-2024", 1000))
    (period,) = {line.period for line in price(build_case(clerk.contract, clerk.through)).lines}
    decision = {"component": clerk.id_of("Steel"), "period": period}
    grounds = dict.fromkeys(["vouchers", "programme_check", "approval"], "Seen")
    clerk.save(clerk.open("clearance"), **decision, outcome="cleared", **grounds)
    clerk.save(clerk.open("clearance"), **decision, outcome="refused", quantity="20", reason="No vouchers")
    clerk.confirm(clerk.check(2, "25-02-2024", 2000))
    assert clerk.total == 80 * 5_000


def test_e3_a_bills_period_is_asked_for_and_checked_against_the_last(clerk_on):
    clerk = clerk_on(waghur())
    first = ("20-04-2023", lump_sum("1,00,000", "20-04-2023"))
    assert {"first_day", "last_day"} <= set(clerk.check(1, *first).context["form"].errors)
    clerk.bill(1, *first, first_day="01-04-2023", last_day="20-04-2023")
    second = (2, "30-07-2023", lump_sum("2,00,000", "30-07-2023"))
    for begins, said in (
        ("21-04-2023", "Apr 2023 is in the periods of both"),
        ("01-06-2023", "are in no bill"),
    ):
        asked = clerk.send(clerk.check(*second, first_day=begins, last_day="30-07-2023"))
        assert said in asked.text
        assert "Answer the questions" in asked.text
    clerk.bill(*second, first_day="01-05-2023", last_day="30-07-2023")


def test_a_discounted_opening_is_not_taken_for_missing_earlier_work(clerk_on):
    clerk = clerk_on(CLAUSE_31, tender_percent="-10")
    clerk.opening(FIFTY_LAKH | {"value": "45,00,000"})
    sheet = "No\tDescription\tQty\tRate\tAmount\n1\tConcrete\t1200\t5000\t6000000\n\tTotal\t\t\t6000000\n"
    preview = clerk.send(
        clerk.open("ra_bill_import"), pasted=sheet + "\tLess paid in previous bills\t\t\t4500000"
    )
    assert preview.context["reading"].paid_before == 4_500_000
    assert "earlier" not in preview.context["form"].fields


def test_the_forecast_does_not_take_the_openings_cpoh_for_work_to_do(clerk_on):
    clerk = clerk_on(GO_62, cpoh_percent="25")
    clerk.opening(FIFTY_LAKH | {"value": "8,00,00,000"})
    contract = clerk.contract
    assert (
        work_left(contract, build_case(contract, clerk.through), accounts_of([contract.pk])[contract.pk]) == 0
    )


def test_an_amendment_whose_effect_has_changed_is_shown_again_before_it_is_approved(
    clerk_on, cast, client_of
):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, MARCH, 100)
    mark_billed(clerk.contract)
    typed = {"tender": "premium", "tender_percent": "10", "reason": "As in the agreement"}
    url = clerk.save(clerk.open("terms"), **typed).redirect_chain[-1][0]
    ee = client_of(cast.ee)
    shown = ee.get(url).context["effect"]
    clerk.bill(2, JUNE, 300)
    page = ee.post(url, {"decision": "approve", "effect_seen": shown.token})
    assert (shown.r_change, page.context["effect"].r_change) == (50_000, 150_000)
    assert clerk.contract.amendments.get().is_pending
    ee.post(url, {"decision": "approve", "effect_seen": page.context["effect"].token})
    assert not clerk.contract.amendments.get().is_pending

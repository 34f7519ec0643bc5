"""What the clerk and the signers are told, where an entry is allowed but may not be what was meant."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from billing.selectors.drafts import price_draft
from tests.bills import bill_at
from tests.records.clerk import CLAUSE_31, GO_62, JUNE, MARCH, lump_sum


def test_a_bill_of_work_that_is_not_adjusted_says_so(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, MARCH, lump_sum("10,00,000", MARCH) | {"extra": "on"})
    with pytest.raises(ValidationError, match="Extra items are not adjusted"):
        bill_at("draft", clerk.contract, date(2024, 3, 31))


def test_the_signers_are_told_of_a_date_of_execution_that_changes_the_time_status(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, JUNE, {"quantity": 100, "executed_on": MARCH})
    clerk.bill(2, "10-01-2025", {"quantity": 1000, "executed_on": "28-12-2024"})
    assert price_draft(bill_at("draft", clerk.contract, date(2025, 1, 31))).particulars.warnings == [
        "RA bill 2: work of ₹45,00,000.00 was measured on 10-01-2025. It counts as within time, and not as "
        "delayed, because its date of execution is entered as 28-12-2024."
    ]


def test_the_check_page_says_what_an_empty_box_gives_after_a_typed_figure(clerk_on):
    clerk = clerk_on(GO_62)
    clerk.bill(1, MARCH, 1000)
    assert "An empty box gives" not in clerk.check(2, JUNE, 1200).text
    clerk.bill(2, JUNE, 1200, typed={f"material_{clerk.id_of('Cement')}": "362"})
    assert "An empty box gives 482," in clerk.check(3, "30-06-2024", 1600).text


def test_a_draft_names_the_ra_bills_that_its_cut_off_leaves_out(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    clerk.bill(1, MARCH, 1000)
    url = bill_at("draft", clerk.contract, date(2024, 3, 31)).get_absolute_url()
    assert "for a later bill" not in clerk.client.get(url).text
    clerk.bill(2, JUNE, 1200)
    assert "leaves some or all of RA bill 2 for a later bill" in clerk.client.get(url).text


def test_a_boq_far_beyond_the_contracts_value_is_warned_of(clerk_on):
    clerk = clerk_on(CLAUSE_31)
    assert "more than twice" not in clerk.open("boq").text
    clerk.change_item(rate="5000000")
    assert "more than twice the contract" in clerk.open("boq").text

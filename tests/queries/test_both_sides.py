"""Slips are caught, and sound bills are left alone. `-s` prints the table in docs/checks.md."""

import json
import re
from contextlib import suppress
from random import Random

import pytest

from billing.models import Bill
from billing.queries import CHECKS
from billing.selectors.drafts import as_sealed, price_draft
from operations.demo.story import load_demo
from tests.bills import blank_pdfs
from tests.case_files import case_data
from tests.queries.slips import SLIPS, NoPlace, queries, sound, with_a_boq
from tests.support import ROOT

# In per cent. What is left of these is within the range of sound bills.
AT_LEAST = {
    "Cement in bags, with no BOQ": 70,
    "An RA bill's work ten times too large": 50,
    "A group's linking factor for an item": 40,
    "Two digits of a figure swapped": 20,
}
SIZES = pytest.mark.parametrize("count", [5, pytest.param(50, marks=pytest.mark.slow)])


@SIZES
def test_no_sound_contract_is_queried(count):
    random, queried = Random(1), []
    for n in range(5 * count):
        data = sound(random)
        if n % 2:
            with suppress(NoPlace):
                with_a_boq(data, random, random.choice(["cement", "steel"]))
        if found := queries(data):
            queried.append(found)
    print(f"\n| Sound contracts queried | {len(queried)} of {5 * count} |")
    assert queried == []


@SIZES
@pytest.mark.parametrize("slip", SLIPS)
def test_a_planted_slip_is_caught(slip, count):
    random, caught = Random(slip), []
    while len(caught) < count:
        data = sound(random)
        with suppress(NoPlace):
            SLIPS[slip](data, random)
            caught.append(bool(queries(data)))
    print(f"\n| {slip} | {sum(caught)} of {count} |")
    if count >= 50 or slip not in AT_LEAST:  # A handful of draws cannot show a rate.
        assert sum(caught) * 100 >= count * AT_LEAST.get(slip, 100)
    assert any(caught)


def test_real_statements_and_the_examples_raise_no_query():
    examples = [json.loads(path.read_text()) for path in (ROOT / "docs" / "examples").glob("*-case.json")]
    assert len(examples) >= 2
    for data in [*examples, case_data("om-real-statement"), case_data("ap-order-examples")]:
        assert queries(data) == []


@pytest.mark.slow
def test_the_demos_bills_raise_no_query(db):
    with blank_pdfs():
        load_demo(print)
    papers = [
        (price_draft(bill) if bill.is_draft else as_sealed(bill)).particulars for bill in Bill.objects.all()
    ]
    assert len(papers) >= 8
    assert [particulars.checks for particulars in papers] == [[]] * len(papers)


def test_the_docs_list_every_check():
    listed = re.findall(r"^\| `(\w+)`†? \|", (ROOT / "docs" / "checks.md").read_text(), re.MULTILINE)
    assert listed == list(CHECKS)

"""A later bill prints what is new or changed, and brings the rest forward."""

import re
from decimal import Decimal

import pytest
from django.utils import timezone

from billing.documents.brought_forward import brought_forward, printed_part
from billing.documents.pdf import bill_html
from billing.selectors import drafts
from billing.selectors.drafts import price_draft
from billing.services.stopping import void_bill
from common.models import Job
from common.periods import add_months, month_end
from contracts.services.ra_bills import delete_ra_bill
from indices.services.figures import Entry, record_figures
from tests.billing.test_documents import text_of
from tests.bills import PASSPHRASE, bill_at
from tests.case_files import stored
from tests.oversight.desks import START, simple, simple_case

JANUARY, FEBRUARY, MARCH, APRIL = (month_end(add_months(START, n)) for n in range(4))


@pytest.fixture
def contract(cast, division):
    """Its months earn ₹8,500, ₹17,000, ₹25,500 and ₹34,000. The first two are billed, one at a time."""
    contract = simple(division, [101, 102, 103, 104])
    for through in (JANUARY, FEBRUARY):
        bill_at("approved", contract, through)
    return contract


def parts_of(bill):
    priced = price_draft(bill)
    return priced.particulars, priced.case, priced.statement


def carried(bill):
    particulars, _case, statement = parts_of(bill)
    return [(r.period.last, r.bills[0][-1], r.total) for r in brought_forward(particulars, statement).rows]


def workings(html):
    return re.findall(r"\((10\d(?:\.\d)?) − 100\)", html)


def test_each_unchanged_period_names_the_bill_that_printed_it(contract):
    third = bill_at("draft", contract, MARCH)
    assert carried(third) == [(JANUARY, "1", 8_500), (FEBRUARY, "2", 17_000)]
    html = bill_html(*parts_of(third))
    assert workings(html) == ["103"]
    text = " ".join(re.sub("<.*?>", " ", html).split())
    assert "Brought forward 25,500.00 Mar 2024" in text
    assert "Total 51,000.00" in text
    assert "previous bill: 1, 2. Their R adds up to ₹20,00,000.00" in text


def test_a_revised_period_is_printed_again_and_later_bills_name_that_bill(contract):
    entry = Entry(contract.components.get().series, START, Decimal("101.5"))
    record_figures(by=None, entries=[entry], reference="Revised (made up)", dated=timezone.localdate())
    third = bill_at("draft", contract, MARCH)
    assert carried(third) == [(FEBRUARY, "2", 17_000)]
    html = bill_html(*parts_of(third))
    assert workings(html) == ["101.5", "103"]
    assert "the previous bill's 25,500.00, less its 8,500.00 for the periods that have changed" in html
    bill_at("approved", contract, MARCH)
    fourth = bill_at("draft", contract, APRIL)
    assert carried(fourth) == [(JANUARY, "3", 12_750), (FEBRUARY, "2", 17_000), (MARCH, "3", 25_500)]


def test_work_that_is_gone_is_not_brought_forward(contract, cast):
    delete_ra_bill(by=cast.clerk, bill=contract.running_bills.get(number="1"), reason="Made up")
    assert carried(bill_at("draft", contract, MARCH)) == [(FEBRUARY, "2", 17_000)]


def test_a_period_that_loses_an_ra_bill_prints_what_is_left_of_its_r(cast, division):
    data = simple_case([101, 102])
    data["ra_bills"][1] |= {"date": "2024-01-25", "work": [{"date": "2024-01-25", "amount": "500000"}]}
    contract = stored(data, division)[0]
    bill_at("approved", contract, JANUARY)
    delete_ra_bill(by=cast.clerk, bill=contract.running_bills.get(number="2"), reason="Made up")
    particulars, _case, statement = parts_of(bill_at("draft", contract, FEBRUARY))
    assert [(one.ra_bill, one.value) for one in printed_part(particulars, statement).values] == [("1", 10**6)]


def test_nothing_rests_on_a_void_bill(contract, cast):
    void_bill(bill=contract.bills.latest("pk"), reason="Made up", passphrase=PASSPHRASE, by=cast.ee)
    assert carried(bill_at("draft", contract, MARCH)) == [(JANUARY, "1", 8_500)]


@pytest.mark.parametrize(
    ("name", "brings"),
    [
        ("ap-water-supply", True),
        ("gcc-long-contract", True),
        ("om-road", True),
        ("rusdip-sewerage", False),
    ],
)
def test_what_is_brought_forward_and_what_is_printed_make_the_whole(cast, division, name, brings):
    contract, through = stored(name, division)
    bill_at("approved", contract, contract.start + (through - contract.start) / 2)
    particulars, _case, statement = parts_of(bill_at("draft", contract, through))
    forward, printed = brought_forward(particulars, statement), printed_part(particulars, statement)
    assert bool(forward.rows) == brings
    assert forward.total + sum(line.amount for line in printed.lines) == statement.total
    assert sum(one.amount for one in forward.components.values()) == forward.total
    used = {(q.series, q.at) for line in printed.lines for figure in line.figures for q in figure.quotes}
    assert used <= {(quote.series, quote.at) for quote in printed.quotes()}


@pytest.mark.slow
def test_the_full_statement_prints_every_period_and_a_long_one_is_a_job(
    contract, cast, client_of, monkeypatch
):
    bill, client = bill_at("submitted", contract, MARCH), client_of(cast.auditor)
    url = f"/bills/{bill.pk}/full-statement/"
    assert url in client.get(bill.get_absolute_url()).text
    text = text_of(client.get(url).content)
    assert workings(text) == ["101", "102", "103"]
    assert "It is not a bill" in text
    assert "Brought forward" not in text
    monkeypatch.setattr(drafts, "MOST_LINES_IN_A_REQUEST", 2)
    assert not drafts.as_sealed(bill).is_long
    assert client.get(url).url == bill.get_absolute_url()
    assert client.post(url).url == Job.objects.get().get_absolute_url()
    assert text_of(client.get(f"{Job.objects.get().get_absolute_url()}file/").content) == text

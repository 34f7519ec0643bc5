from collections import Counter
from datetime import date
from decimal import Decimal
from io import BytesIO
from random import Random
from unittest.mock import patch

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from common.periods import Span, add_months, month_end
from common.sheets import TableNotFound, read_sheets
from common.sheets.spans import to_span
from indices.catalogue import series_for
from indices.services.figures import Entry, record_figures
from oversight.models import Scrutiny
from oversight.scrutiny.claim_sheets import read_claim
from tests.oversight.by_hand import PLANTABLE
from tests.oversight.desks import simple
from tests.oversight.planting import a_pair, planted

NAMES = ["Cement", "Steel (Fe 500)"]


@pytest.mark.parametrize("family", sorted({family for each in PLANTABLE.values() for family in each}))
@pytest.mark.slow
def test_each_planted_mistake_is_named(family):
    random = Random(family)
    found = Counter(outcome for places in (0, 2) for outcome in planted(random, [family], places))
    assert set(found) <= {"Rightly", "Among several"}
    assert found["Rightly"]


@pytest.mark.slow
def test_pairs_of_mistakes_are_named_and_arbitrary_amounts_are_not():
    random = Random(1)
    pairs = Counter(outcome for _ in range(3) for outcome in planted(random, a_pair(random), 2))
    assert pairs["Rightly"] > 0.8 * pairs.total()
    assert {outcome for _ in range(2) for outcome in planted(random, [], 2)} == {"Unexplained"}


@given(st.dates(date(1990, 1, 1), date(2090, 1, 1)), st.integers(1, 400), st.booleans())
def test_a_periods_label_reads_back(first, days, whole_months):
    span = Span(first, date.fromordinal(first.toordinal() + days))
    span = Span(first.replace(day=1), month_end(span.last)) if whole_months else span
    assert to_span(span.label) == span


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Apr-24", "Apr 2024"),
        ("apr - jun 2024", "Apr–Jun 2024"),
        ("Nov-Jan 2025", "Nov 2024–Jan 2025"),
        ("Apr-24 to Jun-24", "Apr–Jun 2024"),
        ("01.04.2024 - 15.04.2024", "1–15 Apr 2024"),
        ("16th to 30 April 2024", "16–30 Apr 2024"),
        ("04/2024", "Apr 2024"),
    ],
)
def test_periods_as_people_write_them(text, label):
    assert to_span(text).label == label


@pytest.mark.parametrize("text", ["Q1", "15-04-2024", "Jun 2024 to Apr 2024", "", "2024-25"])
def test_an_unclear_period_is_refused(text):
    with pytest.raises(ValueError, match="is not a period"):
        to_span(text)


def claim_in(text):
    return [
        (row.component, row.period.label, row.amount) for row in read_claim(read_sheets(text.encode()), NAMES)
    ]


@pytest.mark.parametrize(
    "text",
    [
        'Claim (made up)\n\nS.No,MONTH,cement,Steel (Fe 500),Total\n'
        '1,Apr-24,"1,200.50",(300),900\n,Total,1200,-300,900',
        "Period;Component;Amount (Rs.)\nApr 2024;Cement;₹1200.50\n;steel fe 500;-300\n"
        "May 2024;Cement;-\nGrand total;;900",
        "From\tTo\tItem\tAmount claimed\n01-04-2024\t30-04-2024\tCement\t1200.5\n"
        "Apr 2024\tApr 2024\tSteel (Fe 500)\t-300",
    ],
)  # fmt: skip
def test_every_layout_gives_the_same_claim(text):
    assert claim_in(text) == [("Cement", "Apr 2024", Decimal("1200.5")), ("Steel (Fe 500)", "Apr 2024", -300)]


@pytest.mark.parametrize(
    ("text", "refusal", "said"),
    [
        ("Period,Cement,Rebar\nApr 2024,1,2", TableNotFound, "“Rebar” is not the name"),
        ("Period,Component,Amount\nApr 2024,Rebar,2", ValidationError, "Row 2, column B: “Rebar”"),
        ("Period,Cement\nsoon,2", ValidationError, "Row 2, column A: “soon”"),
        ("Period,Cement\nApr-Jun 2024,2\nMay 2024,1", ValidationError, "Give each period once"),
    ],
)
def test_a_doubtful_sheet_is_not_guessed_at(text, refusal, said):
    with pytest.raises(refusal, match=said):
        claim_in(text)


@pytest.fixture
def cement_work(cast, division):
    """On stored WPI series. January's cement was 103 when first published."""
    cement, steel = (series_for(key, "2011-12")[0] for key in ("wpi:cement", "wpi:steel"))
    for series, values in (
        (cement, ["100", "101", "104", "107.3", "96"]),
        (steel, ["100", "99", "111.7", "91", "93"]),
    ):
        entries = [Entry(series, add_months(date(2023, 11, 1), n), Decimal(v)) for n, v in enumerate(values)]
        record_figures(by=None, entries=entries, reference="Made up", dated=date(2024, 6, 14))
    early = [Entry(cement, date(2024, 1, 1), Decimal(103), provisional=True)]
    record_figures(by=None, entries=early, reference="Made up, early", dated=date(2024, 2, 14))
    contract = simple(division, [], months=3)
    contract.components.update(series=cement)
    return contract


@pytest.mark.parametrize(
    ("amount", "said"),
    [
        ("34000", "Every amount that could be checked agrees"),
        ("40000", "The coefficient 0.85 was left out."),
        ("25500", "Provisional figures were used"),
        ("99450", "Mild steel, long products"),
        ("77777.77", "Unexplained"),
    ],
)
def test_a_typed_amount_is_checked_against_the_stored_records(cement_work, cast, client_of, amount, said):
    typed = {"kind": "claim", "reference": "Claim 1", "period_0": "Jan 2024"}
    typed[f"amount_0_{cement_work.components.get().pk}"] = amount
    page = client_of(cast.accountant).post(f"/contracts/{cement_work.pk}/claims/type/", typed, follow=True)
    assert said in page.text
    assert (Scrutiny.objects.get().claimed, Scrutiny.objects.get().ours) == (Decimal(amount), 34_000)


def test_an_uploaded_bill_asks_for_its_columns_and_prints_as_a_note(cement_work, cast, client_of):
    client, sheet = client_of(cast.clerk), b"When,Paid\nJan-24,34000\nMar-24,0\n"
    typed = {"kind": "paid", "reference": "Voucher 9", "file": SimpleUploadedFile("old.csv", sheet)}
    columns = client.post(f"/contracts/{cement_work.pk}/claims/upload/", typed).url
    chosen = {"first_row": 2, "column_period": 0, "column_component0of": 1}
    page = client.post(columns, chosen, follow=True).text
    assert "A fall was not recovered." in page
    assert "Pay ₹62,050.00" in page.partition("not given")[2]
    url = Scrutiny.objects.get().get_absolute_url()
    assert client.get(url + "file/").content == sheet
    text = PdfReader(BytesIO(client.get(url + "pdf/").content)).pages[0].extract_text()
    assert "₹34,000.00 too much" in text
    with patch("oversight.views.scrutiny.MOST_FINDINGS_IN_A_REQUEST", 1):
        job = client.get(url + "pdf/").url
    assert PdfReader(BytesIO(client.get(f"{job}file/").content)).pages[0].extract_text() == text

"""Each slip, from the clerk's draft to the first signer's page and the PDF. All figures are made up."""

import re
from datetime import date
from decimal import Decimal
from html import unescape
from io import BytesIO
from unittest.mock import patch

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.html import strip_tags
from pypdf import PdfReader

from accounts.models import Office, Role
from billing.documents.files import pdf_of
from billing.documents.particulars import Particulars
from billing.documents.pdf import bill_html
from billing.models import Answer, State
from billing.selectors.drafts import price_draft
from billing.services.answers import answer_queries
from billing.services.submission import ChangedSinceChecked, submit_bill
from common.files import store_file
from contracts.models import Contract
from indices.catalogue import series_for
from indices.services.figures import Entry, record_figures
from indices.services.series import add_series
from indices.sources import diesel_series
from tests.bills import advance, bill_at, blank_pdfs, give_key, ledger_is_sound
from tests.case_files import stored
from tests.queries.small_cases import (
    MARCH,
    THROUGH,
    clause_31,
    from_lines,
    go_62,
    in_kg_and_bags,
    monthly,
    ra_bill,
)
from tests.support import post

ANSWER = "Checked with the site register <b>(made up)</b>."


def words(html):
    return " ".join(unescape(strip_tags(html.replace("><", "> <"))).split())


def text_of(response):
    assert response.status_code == 200
    return words(response.content.decode())


@pytest.fixture
def signer_sees(cast, client_of):
    """Takes a contract's bill to the AEn through the pages, and gives its queries as one text."""

    def see(contract, through=THROUGH, **choices):
        bill, clerk = bill_at("draft", contract, through, **choices), client_of(cast.clerk)
        url = bill.get_absolute_url()
        page = clerk.get(url)
        assert "Submit for approval" not in text_of(page)
        refused = clerk.post(url + "submit/", {"checked": page.context["priced"].fingerprint}, follow=True)
        assert "Answer each query in writing" in text_of(refused)
        boxes = re.findall(r'<textarea name="(\w+)"', page.content.decode())
        page = clerk.post(url + "queries/", dict.fromkeys(boxes, ANSWER), follow=True)
        with blank_pdfs():
            clerk.post(url + "submit/", {"checked": page.context["priced"].fingerprint})
        bill.refresh_from_db()
        assert bill.state == State.SUBMITTED
        give_key(cast.aen)
        seal, aen = bill.seal, client_of(cast.aen)
        printed = words(bill_html(seal.particulars, seal.case, seal.statement))
        for shown in (text_of(aen.get(url)), text_of(aen.get(url + "sign/")), printed):
            first = re.split("Abstract|Your signing passphrase", shown)[0]
            for query in seal.particulars.queries:
                assert f"{query.text} Answer: {ANSWER} ({cast.clerk}" in first
        see.page = text_of(aen.get(url))
        return " ".join(query.text for query in seal.particulars.queries)

    return see


def test_steel_in_kg_and_cement_in_bags(signer_sees, division):
    asked = signer_sees(stored(in_kg_and_bags(), division)[0])
    assert "Steel is 14,500 tonnes. Is it in kg? That would be 14.5 tonnes." in asked
    assert "Cement is 2,400 tonnes. Is it in bags? That would be 120 tonnes." in asked
    # 14,500 × 500 + 2,400 × 1,000 + 2% of 55,00,000
    assert "₹97,60,000.00 to pay, is 177.5% of the work, ₹55,00,000.00" in asked
    assert "Value of work ₹55,00,000.00 ₹55,00,000.00" in signer_sees.page
    assert "As % of the work 177.45% 177.45%" in signer_sees.page


def test_bags_against_the_boqs_coefficient(signer_sees, division):
    data = from_lines({"component": "Cement", "value": "6000", "reason": "Site register"})
    asked = signer_sees(stored(data, division)[0])
    assert "stated as 6,000 tonnes, and the BOQ's coefficients give 300 tonnes. Is it in bags?" in asked
    assert "The reason given at entry: “Site register”" in asked


def test_the_clerk_is_asked_at_entry(cast, division, client_of):
    contract, _ = stored(from_lines(), division)
    item, clerk = contract.items.get(), client_of(cast.clerk)
    cement, steel = (f"material_{contract.components.get(name=name).pk}" for name in ("Cement", "Steel"))
    heading = {"number": "2", "date": "20-05-2024", "basis": "since_previous", "measured_on": "20-05-2024"}
    new = contract.get_absolute_url() + "ra-bills/new/"
    page = clerk.post(new, heading | {f"quantity_{item.pk}_0": "400"}, follow=True)
    url = page.request["PATH_INFO"]

    def save(typed):
        for _ in range(2):  # The first time shows what the typed figures do.
            nonlocal page
            hidden = dict(re.findall(r'name="(\w*seen)" value="(\w*)"', page.content.decode()))
            page = clerk.post(url, typed | hidden, follow=True)
            if contract.running_bills.count() == 2:
                break
        return text_of(page)

    asked = save({cement: "2400", f"reason_{cement}": "Register", steel: "14500"})
    assert "Is it in bags? That would be 120 tonnes." in asked
    assert "Steel is 14,500 tonnes. Is it in kg? That would be 14.5 tonnes." in asked
    assert contract.running_bills.count() == 1
    assert "RA bill 2 is saved." in save({cement: "120", steel: "14.5"})


def test_work_that_the_opening_position_paid_for_is_not_this_bills(cast, division):
    opening = {"rows": [{"date": "2024-02-29", "value": "5000000"}], "paid": "425000"}
    data = clause_31(opening=opening | {"paid_through": "2024-02-29"}, ra_bills=[ra_bill(7, "2024-05-20")])
    particulars = price_draft(bill_at("draft", stored(data, division)[0], THROUGH)).particulars
    assert (particulars.work_billed.this_bill, particulars.percent, particulars.checks) == (
        1_000_000,
        Decimal("8.5"),
        [],
    )


def test_a_bill_sealed_without_checks_still_shows_its_work(cast, division, client_of):
    contract, _ = stored(clause_31(ra_bills=[ra_bill(1, "2024-02-20"), ra_bill(2, "2024-05-20")]), division)
    dump = Particulars.model_dump_json

    def as_released(particulars, exclude=frozenset()):
        return dump(particulars, exclude={"checks", "work_billed", *exclude})

    with patch.object(Particulars, "model_dump_json", as_released):
        bill_at("approved", contract, date(2024, 2, 29))
        bill = bill_at("submitted", contract, THROUGH)
    page = text_of(client_of(cast.ee).get(bill.get_absolute_url()))
    assert "Value of work ₹10,00,000.00 ₹20,00,000.00" in page
    assert "sealed before Samayojan checked bills" in page
    assert "No queries" not in page
    assert ledger_is_sound()


def test_an_ra_bill_that_was_never_entered(signer_sees, division):
    data = clause_31(ra_bills=[ra_bill(1, "2024-02-20"), ra_bill(3, "2024-05-20")])
    assert "RA bill 2 is not entered, though RA bill 3 is." in signer_sees(stored(data, division)[0])


def test_a_link_that_makes_the_index_jump(signer_sees, division):
    data = clause_31(ra_bills=[ra_bill(1, "2024-02-20"), ra_bill(2, "2024-05-20")])
    data["series"]["wpi"]["continued_by"] = {"series": "new", "from": "2024-04", "factor": "1.44"}
    data["series"]["new"] = monthly(125, 125)
    asked = signer_sees(stored(data, division)[0])
    assert "with the factor 1.44, moves the index at the linking month up by 63.6%: from 110 to 180." in asked
    # 0.85 × 10,00,000 × (180 − 110) / 100
    assert "Of the ₹7,65,000.00 up to date, about ₹5,95,000.00 comes from that change." in asked


def test_a_figure_typed_over_the_published_one(signer_sees, cast, division):
    contract, _ = stored(clause_31(), division)
    (series,) = series_for("wpi:all", "2011-12")
    contract.components.update(series=series)
    published = [Entry(series, date(2023, 10, 1), Decimal(140)), Entry(series, MARCH, Decimal("151.2"))]
    file = store_file("issue.csv", b"made up")
    record_figures(by=cast.admin, entries=published, reference="Issue 4", dated=date(2024, 6, 1), file=file)
    assert price_draft(bill_at("draft", contract, THROUGH)).particulars.checks == []
    other = post("far-admin", Office.objects.get(code="OD"), Role.ADMIN)
    for day, value in ((2, "128.4"), (3, "128.5")):  # Typing it twice does not hide the published one.
        typed = [Entry(series, MARCH, Decimal(value))]
        record_figures(by=other, entries=typed, reference="Erratum", dated=date(2024, 6, day))
    asked = signer_sees(contract)
    assert f"Mar 2024: 128.5 was typed by {other} (user name far-admin)" in asked
    assert "as “Erratum”, with no scan. It overrides 151.2" in asked


def test_cpoh_left_at_nil(signer_sees, division):
    asked = signer_sees(stored(go_62(ra_bills=[ra_bill(1, "2024-03-20")]), division)[0])
    assert "Nothing is taken off for the contractor's profit and overheads (CPOH) in RA bill 1." in asked


def test_a_final_bill_with_an_advance_and_no_completion(signer_sees, division):
    contract, _ = stored(clause_31(ra_bills=[ra_bill(1, "2024-03-20", advance_granted="1000000")]), division)
    assert price_draft(bill_at("draft", contract, THROUGH)).particulars.checks == []
    asked = signer_sees(contract, final=True)
    assert "₹10,00,000.00 of secured advance is not recovered" in asked
    assert "no date of completion" in asked


@pytest.mark.parametrize(("make", "wanted"), [(go_62, "wholesale"), (clause_31, "retail")])
@pytest.mark.slow
def test_retail_for_wholesale_or_the_reverse(signer_sees, cast, division, make, wanted):
    data = make()
    data["components"] = [{"name": "POL", "kind": "pol", "series": next(iter(data["series"])), "share": "15"}]
    data["contract"]["shares_authority"] = "Made up"
    data["ra_bills"][0].pop("materials", None)
    contract, _ = stored(data, division)

    def follow(retail):
        series = add_series(by=cast.admin, series=diesel_series("Town", retail=retail))
        prices = [Entry(series, date(2023, 9, 1), Decimal(90)), Entry(series, MARCH, Decimal(99))]
        record_figures(
            by=cast.admin, entries=prices, reference="List", dated=THROUGH, confirmed_until=THROUGH
        )
        contract.components.update(series=series)

    follow(retail=wanted == "retail")
    assert price_draft(bill_at("draft", contract, THROUGH)).particulars.checks == []
    follow(retail=wanted != "retail")
    assert f"The order takes the {wanted} price." in signer_sees(contract)


def test_one_amount_with_gst_everywhere(cast, division, client_of):
    contract, _ = stored(clause_31(), division)
    bill = bill_at("draft", contract, THROUGH, gst_percent=Decimal(18))
    url = bill.get_absolute_url()
    assert "Submit for approval: Pay ₹1,00,300.00" in text_of(client_of(cast.clerk).get(url))
    advance(bill, "submitted")
    give_key(cast.aen)
    aen = client_of(cast.aen)
    lists = ["/", "/bills/", f"/contracts/{contract.pk}/pa-bills/", f"/search/?q={bill.number}"]
    for path in [url, url + "sign/", f"/verify/{bill.token}/", *lists]:
        assert set(re.findall(r"Pay ₹[\d,.]+", text_of(aen.get(path)))) == {"Pay ₹1,00,300.00"}, path
    step = "Adjustment ₹85,000.00 + GST at 18% ₹15,300.00"
    for path in (url, url + "sign/"):
        assert "Sign the bill: Pay ₹1,00,300.00" in text_of(aen.get(path))
        assert step in text_of(aen.get(path))
    printed = words(bill_html(bill.seal.particulars, bill.seal.case, bill.seal.statement))
    assert "Now payable to the contractor: ₹1,00,300.00" in printed
    assert step in printed


def test_the_value_of_work_for_this_bill_and_up_to_date(cast, division, client_of):
    data = clause_31(ra_bills=[ra_bill(1, "2024-02-20"), ra_bill(2, "2024-05-20", "3000000")])
    data["series"]["wpi"]["monthly"]["2024-05"] = "112"
    contract, _ = stored(data, division)
    bill_at("approved", contract, date(2024, 2, 29))
    page = text_of(client_of(cast.ee).get(bill_at("submitted", contract, THROUGH).get_absolute_url()))
    assert "Value of work ₹30,00,000.00 ₹40,00,000.00 Adjustment ₹3,06,000.00 ₹3,91,000.00" in page
    assert "As % of the work 10.20% 9.78%" in page
    assert "No queries" in page
    assert "May 2024 30,00,000.00 3,06,000.00 3,06,000.00" in page
    assert "Other: 12% above base" in page


@pytest.fixture
def gap(cast, division):
    """RA bills 2 and 4 are missing; only the first gap is before March's end."""
    bills = [ra_bill(1, "2024-02-20"), ra_bill(3, "2024-04-20"), ra_bill(5, "2024-06-20")]
    return stored(clause_31(ra_bills=bills), division)[0]


def test_an_answer_carries_forward_while_its_facts_are_unchanged(gap):
    first = bill_at("approved", gap, date(2024, 3, 31))
    old, new = price_draft(bill_at("draft", gap, THROUGH)).particulars.queries
    assert [old] == first.seal.particulars.queries
    assert old.answer
    assert "RA bill 4" in new.text
    assert not new.answer
    gap.running_bills.filter(number="3").update(number="4")
    (changed,) = price_draft(bill_at("draft", gap, THROUGH)).particulars.queries
    assert "RA bills 2 to 3" in changed.text
    assert not changed.answer
    assert ledger_is_sound()


def test_an_answer_is_the_clerks_in_words_and_is_sealed(gap, cast):
    bill = bill_at("draft", gap, date(2024, 3, 31))
    (query,) = price_draft(bill).particulars.queries
    for text in (" ", ".", "long " * 200):
        with pytest.raises(ValidationError):
            answer_queries(bill=bill, answers={query.facts: text}, by=cast.clerk)
    with pytest.raises(PermissionDenied):
        answer_queries(bill=bill, answers={query.facts: ANSWER}, by=cast.outsider)
    answer_queries(bill=bill, answers={query.facts: "First thoughts"}, by=cast.clerk)
    checked = price_draft(bill).fingerprint
    answer_queries(bill=bill, answers={query.facts: ANSWER}, by=cast.clerk)
    with pytest.raises(ChangedSinceChecked):
        submit_bill(bill=bill, checked=checked, by=cast.clerk)
    advance(bill, "submitted")
    with pytest.raises(ValidationError, match="sealed"):
        answer_queries(bill=bill, answers={query.facts: "Second thoughts"}, by=cast.clerk)
    Answer.objects.all().delete()
    assert [one.answer for one in Contract.objects.get().bills.get().seal.particulars.queries] == [ANSWER]


def test_an_answer_is_not_taken_for_a_query_that_changed_meanwhile(gap, cast, client_of):
    bill = bill_at("draft", gap, date(2024, 3, 31))
    (query,) = price_draft(bill).particulars.queries
    gap.running_bills.filter(number="3").update(number="4")
    page = client_of(cast.clerk).post(bill.get_absolute_url() + "queries/", {query.facts: "It was cancelled"})
    assert "nothing is saved yet. You wrote: “It was cancelled”" in text_of(page)
    assert not Answer.objects.exists()


@pytest.mark.slow
def test_page_1_of_the_pdf(cast, division):
    bill = bill_at("submitted", stored(in_kg_and_bags(), division)[0], THROUGH, real_pdf=True)
    first = " ".join(PdfReader(BytesIO(pdf_of(bill))).pages[0].extract_text().split())
    for said in ("₹97,60,000.00", "Value of work ₹55,00,000.00", "177.45%", "in kg?", "Answer: Checked"):
        assert said in first

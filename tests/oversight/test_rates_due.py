from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from contracts.models import Contract
from indices.models import Publication
from indices.selectors.figures import confirmed_stretches, figures_in_force
from indices.services.figures import Entry, record_figures
from operations.scratch.visitor import Boxes
from tests.contracts import set_up_steps as steps
from tests.oversight.desks import on_day, simple

DUE = "/rates/due/"


def send(page, **typed):
    address = f"{page.request['PATH_INFO']}?{page.request['QUERY_STRING']}"
    return page.client.post(address, Boxes(page.text).values | typed, follow=True)


def box(page, *words):
    (name,) = (n for n, field in page.context["form"].fields.items() if all(w in field.label for w in words))
    return name


def confirmed(series):
    return [span.label for span in confirmed_stretches([series.pk]).get(series.pk, [])]


@pytest.fixture
def admin(cast, client_of):
    with on_day(date(2024, 5, 20)):
        yield client_of(cast.admin)


@pytest.fixture
def road(cast, client_of, admin):
    """With no work yet, and the series of its components. Bitumen was 40,000 on 1 February."""
    contract = steps.new_contract(cast)
    steps.submit(client_of(cast.clerk), steps.url_of("components", contract), steps.road_shares(contract))
    series = {one.kind: one.series for one in contract.components.all()}
    price = Entry(series["bitumen"], date(2024, 2, 1), Decimal(40_000))
    record_figures(by=None, entries=[price], reference="Made up", dated=price.at)
    return series


@pytest.mark.slow
def test_the_months_that_a_bill_waits_on_are_entered_right_there(cast, division, client_of, admin):
    contract = simple(division, [104, None, None])
    assert "Feb–Mar 2024 · 1 contract waits" in admin.get("/").text
    clerk = client_of(cast.clerk)
    assert contract.name in clerk.get(DUE).text
    assert 'name="value_' not in clerk.get(DUE).text
    assert clerk.post(DUE).status_code == 403
    page = admin.get(DUE)
    assert "Enter a figure" in send(page).text
    typed = {box(page, month, "Figure"): "105" for month in ("Feb 2024", "Mar 2024")}
    assert "Say where you read these" in send(page, **typed).text
    check = send(page, **typed, **{box(page, "Reference"): "Made up"})
    assert check.request["QUERY_STRING"] in admin.get("/").text
    assert "No contract in your offices is waiting" in send(check).text
    assert Contract.objects.get().accrual.amount == Decimal(119_000)
    assert "saved or discarded already" in send(check).text
    assert "Pay ₹1,19,000.00 without GST" in clerk.get("/").text


def test_only_the_days_that_are_typed_or_ticked_are_confirmed(admin, road):
    page = admin.get(DUE)
    assert [len(one.blocks) for one in page.context["form"].publishers.values()] == [4, 1, 2]
    assert not page.context["form"].errors
    assert box(page, "All commodities", "Mar 2024", "Provisional") in Boxes(page.text).values
    assert [box(page, "wage", day, "New price") for day in ("29-02-2024", "31-03-2024")]
    typed = {
        box(page, "Bitumen", "15-03-2024", "New price"): "42,000",
        box(page, "Bitumen", "15-04-2024", "No change"): "on",
        box(page, "Diesel", "15-04-2024", "New price"): "92",
        box(page, "PSU", "Reference"): "Price list (made up)",
    }
    both = send(page, **typed, **{box(page, "Bitumen", "15-03-2024", "No change"): "on"})
    assert "but not both" in both.text
    no_price = send(page, **typed, **{box(page, "Diesel", "15-03-2024", "No change"): "on"})
    assert "No earlier price is on record" in no_price.text
    assert "both the date and the price" in send(page, **{box(page, "Bitumen", ": Price"): "1"}).text

    check = send(page, **typed, **{box(page, "PSU", "Scan"): SimpleUploadedFile("list.txt", b"made up")})
    assert [(part.span.label, part.price) for _, part, _ in check.context["stretches"]] == [
        ("15-04-2024", 42_000)
    ]
    assert confirmed(road["bitumen"]) == ["01-02-2024"]
    send(send(admin.get(check.context["change_url"])))
    assert confirmed(road["bitumen"]) == ["01-02-2024", "15-03-2024", "15-04-2024"]
    assert (confirmed(road["pol"]), confirmed(road["labour"])) == (["15-04-2024"], [])
    saved = Publication.objects.filter(reference="Price list (made up)")
    assert [one.file.name for one in saved] == ["list.txt"] * 2


def test_a_price_entered_meanwhile_is_not_confirmed_unseen(admin, road):
    page = admin.get(DUE)
    typed = {box(page, "Bitumen", "15-04-2024", "No change"): "on", box(page, "PSU", "Reference"): "Made up"}
    check = send(page, **typed, **{box(page, "Diesel", "15-04-2024", "New price"): "92"})
    price = Entry(road["bitumen"], date(2024, 4, 1), Decimal(45_000))
    record_figures(by=None, entries=[price], reference="Made up", dated=price.at)
    again = send(check)
    assert "nothing was saved" in again.text
    assert figures_in_force([road["pol"].pk])[road["pol"].pk].figures == {}
    assert again.context["stretches"][0][1].price == 45_000
    send(again)
    assert "15-04-2024" in confirmed(road["bitumen"])


def test_a_file_that_raises_a_question_goes_on_to_the_import(admin, road):
    file = SimpleUploadedFile("list.csv", b"Date,Price\n01-04-2024,92\n")
    check = send(admin.get(DUE), wpi_file=file)
    assert "list.csv is not saved with these figures" in check.text
    assert send(check).request["PATH_INFO"].startswith("/rates/import/")
    assert Publication.objects.count() == 1


def test_a_changed_final_price_waits_for_a_second_person_and_confirms_no_day(admin, road):
    page = admin.get(DUE)
    typed = {
        box(page, "Bitumen", "With effect from"): "01-02-2024",
        box(page, "Bitumen", ": Price"): "41,000",
        box(page, "PSU", "Reference"): "Made up",
    }
    assert "a figure on record is being replaced" in send(page, **typed).text
    typed[box(page, "PSU", "Date of issue")] = "02-02-2024"
    ticked = send(page, **typed, **{box(page, "Bitumen", "15-03-2024", "No change"): "on"})
    assert "would not be in force yet" in send(ticked).text
    assert "waits for a second person" in send(send(page, **typed)).text
    standing = figures_in_force([road["bitumen"].pk])[road["bitumen"].pk]
    assert ([one.value for one in standing.figures.values()], len(standing.confirmed)) == ([40_000], 1)

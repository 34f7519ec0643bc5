"""The preview that the importers share: marks, questions, the office's memory, and scans."""

import tracemalloc

import pytest
from django.urls import reverse

from accounts.models import Role, User
from common.models import RememberedChoices
from common.sheets import SheetError, read_sheets
from contracts.models import PlanLine
from indices.models import Figure, Publication
from tests.contracts.planning import contract_with_boq
from tests.sheets.making import scan, send, upload
from tests.support import post

RATES = "Diesel|\nDate|Place|Basic price|Selling price\n{}|Sampletown|60|88\n{}|Trial pump|61|89"
PEOPLE = "Name|User name|Role\nSecond clerk|clerk2|Clerk\n"


@pytest.fixture
def admin(cast, client_of):
    return client_of(cast.admin)


def import_rates(client, page):
    client.post(reverse("indices:confirm", args=[page.context["held"].pk]), {"seen": page.context["seen"]})


def marks(page):
    return [row["select"].options[0][1] for block in page.context["grid"]["blocks"] for row in block["rows"]]


def test_choices_are_remembered_for_that_offices_next_file_of_the_same_shape(admin, cast, client_of):
    text = "Diesel\nPlace|{}\nSampletown|88\nTrial pump|89"
    page = upload(admin, "/rates/import/", text.format("16-04-2025"))
    page = send(admin, page, choose="marks", **{"row:0:3": "left_out"})
    assert marks(page) == ["Heading", "Heading", "Figures", "Left out"]
    assert not RememberedChoices.objects.exists()
    import_rates(admin, page)
    assert Figure.objects.get().value == 88

    later = "Made-up office\n" + text.format("17-04-2025") + "\nOtherville|91"
    page = upload(admin, "/rates/import/", later)
    assert marks(page)[-3:] == ["Figures", "Left out", "Figures"]
    assert "choices made then are used" in page.text
    assert marks(send(admin, page, choose="forget"))[-2] == "Figures"
    assert marks(upload(admin, "/rates/import/", later.replace("Place", "City")))[-2] == "Figures"
    elsewhere = client_of(post("admin2", cast.outsider.postings.get().office, Role.ADMIN))
    assert marks(upload(elsewhere, "/rates/import/", later))[-2] == "Figures"


def test_an_answer_is_remembered_but_a_place_is_only_offered(admin):
    text = "Diesel\nDate|Basic price|Selling price\n{}|60|88"
    page = upload(admin, "/rates/import/", text.format("16-04-2025"))
    assert "Import these figures" not in page.text
    page = send(admin, page, choose="answers", answer_0="Selling price")
    import_rates(admin, send(admin, page, place="Sampletown"))
    assert Figure.objects.get().value == 88
    page = upload(admin, "/rates/import/", text.format("17-04-2025"))
    assert (page.context["asked"].name, page.context["asked"].value()) == ("place", "Sampletown")


def test_a_pending_question_cannot_be_confirmed_past(admin):
    page = upload(admin, "/rates/import/", RATES.format("16-04-2025", "16-04-2025"))
    admin.post(reverse("indices:confirm", args=[page.context["held"].pk]), {"seen": ""})
    assert not Publication.objects.exists()


def test_going_on_without_a_row_is_asked_each_time(admin):
    text = PEOPLE + "Third|clerk3|Peon"
    page = send(admin, upload(admin, "/people/import/", text))
    assert (marks(page)[-1], User.objects.filter(username="clerk2").exists()) == ("Cannot be read", False)
    page = send(admin, page, choose="answers", answer_0="leave-out")
    assert send(admin, page, choose="marks").context["pending"]
    send(admin, send(admin, page, choose="answers", answer_0="leave-out"))
    assert list(User.objects.filter(username__regex=r"clerk\d").values_list("username", flat=True)) == [
        "clerk2"
    ]
    assert upload(admin, "/people/import/", text).context["pending"]


def test_several_sheets_are_ticked_as_parts(admin):
    page = upload(
        admin, "/people/import/", {"East": PEOPLE, "Notes": "Made up", "West": PEOPLE.replace("2", "3")}
    )
    assert list(page.context["pending"].choices) == ["East", "West"]
    assert "Tick at least one" in send(admin, page, choose="sheets", taken="none").text
    assert send(admin, page, choose="sheets", taken="none", sheet=[0, 2]).context["new_people"] == 2
    assert "No row has the headings" in send(admin, page, choose="marks", taken="0,2", sheet=[1]).text


def test_marks_changed_on_another_page_stop_the_import(admin):
    page = upload(admin, "/people/import/", PEOPLE + "Third|clerk3|Clerk")
    send(admin, page, choose="marks", **{"row:0:2": "left_out"})
    assert "changed on another page" in send(admin, page, choices_seen=page.context["choices_seen"]).text
    assert not User.objects.filter(username="clerk2").exists()


def test_marks_that_name_nothing_do_no_harm(admin):
    page = upload(admin, "/people/import/", PEOPLE)
    odd = {
        "row:0:999": "item",
        "row:7:1": "item",
        "row:0:1": "x",
        "column:0:0:99": "email",
        "column:0:5:0": "role",
    }
    assert send(admin, page, choose="marks", sheet="9", **odd).context["new_people"] == 1
    assert (
        admin.get(page.request["PATH_INFO"], {"sheet": "x", "rows": "-1", "columns": "9"}).status_code == 200
    )


def test_a_plan_is_checked_against_its_own_totals(division, cast, client_of):
    contract = contract_with_boq(division)
    clerk, url = client_of(cast.clerk), reverse("contracts:plan_upload", args=[contract.pk])
    text = "Activity|Item no|Description|Qty|Apr-24|May-24\n"
    text += "Digging|1.1|Earthwork|1000|60000|40000\nTotal||||60000|45000"
    page = upload(clerk, url, text)
    assert page.context["review"].differences == [
        "Row 3: the sheet's total for May 2024 is ₹45,000.00, but its lines come to ₹40,000.00."
    ]
    send(clerk, send(clerk, page, choose="marks", **{"column:0:0:5": "left_out"}), version=0)
    assert list(PlanLine.objects.get().values.values()) == [60000]


def test_a_scan_is_shown_beside_a_grid_and_attached(admin, cast, client_of):
    page = upload(admin, "/rates/import/", content := scan("PDF"))
    picture = reverse("common:scan_page", args=[page.context["held"].pk, 1])
    assert picture in page.text
    assert admin.get(picture).content.startswith(b"\xff\xd8")
    assert client_of(cast.clerk).get(picture).status_code == 404
    page = send(
        admin, page, typing="done", cell=["Diesel", "Sampletown", "", "16-04-2025", "88.10", *[""] * 5]
    )
    import_rates(admin, page)
    assert bytes(Figure.objects.get(value="88.1").publication.file.content) == content


@pytest.mark.parametrize(
    "line", [b"," * 2_000_000, b"a" + b"," * 2_000_000 + b"b", b"," * 999 + b"\n", b'"\n",' * 999], ids=len
)
def test_a_csv_of_commas_takes_little_memory(line):
    content = line * (2_000_000 // len(line) or 1)
    tracemalloc.start()
    with pytest.raises(SheetError):
        read_sheets(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 6 * len(content)

import threading
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from indices.catalogue import series_for
from indices.models import Figure, Publication, Series, Source
from indices.selectors.figures import figures_in_force
from tests.browsing import check_page, sign_in
from tests.indices.files import FEBRUARY, MARCH, exported, imported


@pytest.fixture
def admin(cast, client_of):
    return client_of(cast.admin)


def upload(client, content, **answers):
    file = SimpleUploadedFile("rates.csv", content.encode())
    return client.post(reverse("indices:import"), {"file": file, **answers}, follow=True)


def here(response):
    return response.request["PATH_INFO"]


def confirm(client, preview):
    return client.post(here(preview) + "confirm/", {"seen": preview.context["seen"]}, follow=True)


def test_upload_preview_confirm(admin, cast):
    imported(FEBRUARY)
    preview = upload(admin, MARCH, reference="Made-up release")
    assert preview.context["revisions"][series_for("wpi:all", "2011-12")[0].pk] == [date(2024, 2, 1)]
    assert Publication.objects.count() == 1
    assert "New figures: 3. Revised: 2." in confirm(admin, preview).text
    publication = Publication.objects.get(reference="Made-up release", entered_by=cast.admin)
    assert admin.get(reverse("indices:file", args=[publication.pk])).content == MARCH.encode()
    assert confirm(admin, preview).status_code == 404
    assert "on record already" in upload(admin, MARCH).text


def test_a_preview_gone_stale_saves_nothing(admin):
    preview = upload(admin, MARCH)
    imported(FEBRUARY)
    assert "changed since the preview" in confirm(admin, preview).text
    assert Publication.objects.count() == 1
    assert "Revised: 2." in confirm(admin, admin.get(here(preview))).text


@pytest.mark.django_db(transaction=True)
def test_two_imports_at_once_store_one_publication():
    together, outcomes = threading.Barrier(2), []

    def run():
        together.wait()
        try:
            outcomes.append(imported(MARCH + "Paddy,1101010101,1,170,171,172,173\n").is_repeat)
        finally:
            connection.close()

    threads = [threading.Thread(target=run) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(outcomes) == [False, True]
    assert Figure.objects.count() == 15


def test_pasted_cells_with_unknown_headings_go_through_columns_and_questions(admin):
    page = admin.post(reverse("indices:import"), {"pasted": "When\tHow much\n1-4-24\t90\n"}, follow=True)
    assert "Which column is which" in page.text
    page = admin.post(here(page), {"first_row": 2, "column_day": 0, "column_value": 1}, follow=True)
    assert page.context["question"].answer == "source"
    page = admin.post(here(page), {"source": "diesel"}, follow=True)
    assert page.context["question"].answer == "place"
    confirm(admin, admin.post(here(page), {"source": "diesel", "place": "guntur"}, follow=True))
    assert Figure.objects.get().series.name == "Diesel (HSD), Guntur"


def typed(series, *rows, **extra):
    data = {"reference": "Made-up order", "dated": "05-06-2024", **extra}
    for number, (when, value) in enumerate(rows):
        data |= {f"series_{number}": series.pk, f"when_{number}": when, f"value_{number}": value}
    return data


def test_typed_figures_are_checked_changed_and_saved_with_their_scan(admin):
    cement, url = series_for("boce:cement")[0], reverse("indices:enter", args=["boce"])
    scan = SimpleUploadedFile("order.pdf", b"%PDF made up")
    check = admin.post(
        url, typed(cement, ("Apr-24", "5,000/-"), ("May 2024", "51000"), scan=scan), follow=True
    )
    assert "920% above" in check.text
    assert not Figure.objects.exists()
    change_url = check.context["change_url"]
    assert 'value="51000"' in admin.get(change_url).text
    check = admin.post(
        change_url, typed(cement, ("Apr-24", "5000"), ("May 2024", "5100"), ("", "")), follow=True
    )
    admin.post(here(check), {"seen": check.context["seen"]})
    assert [figure.value for figure in cement.figures.order_by("at")] == [5000, 5100]
    assert Publication.objects.get().file.name == "order.pdf"


@pytest.mark.parametrize(
    ("rows", "extra", "message"),
    [
        ([("Apr-24", "")], {}, "at least one figure"),
        ([("", "5000")], {}, "Say when"),
        ([("15-04-24", "5000")], {}, "Give just the month"),
        ([("Apr-24", "0")], {}, "more than zero"),
        ([("Apr-24", "5000"), ("04/2024", "5001")], {}, "Two different figures"),
        ([("15-04-24", "5000")], {"until_0": "1-4-24"}, "ends before it begins"),
        ([("Apr-24", "5000")], {"dated": "1-1-2099"}, "after today"),
    ],
)
def test_the_grid_refuses_with_the_input_kept(admin, rows, extra, message):
    cement = series_for("boce:cement")[0]
    page = admin.post(reverse("indices:enter_series", args=[cement.pk]), typed(cement, *rows, **extra))
    assert message in page.text
    assert "Made-up order" in page.text


def test_a_program_that_posts_no_days_confirms_the_last_price(admin):
    imported("Diesel\ndate,Guntur\n1-1-22,90")
    series = Series.objects.get(source="diesel", stamp__gt=0)
    response = admin.post(
        reverse("indices:confirm_series", args=[series.pk]), {"next": "//elsewhere.invalid"}
    )
    assert response.url == series.get_absolute_url()
    assert figures_in_force([series.pk])[series.pk].confirmed_until == timezone.localdate()


def test_a_series_is_added_once_and_renamed(admin):
    url = reverse("indices:add_series") + "?source=bitumen"
    admin.post(url, {"depot": "vizag", "grade": "vg 30"})
    assert "already here" in admin.post(url, {"depot": "Visakhapatnam", "grade": "VG-30"}).text
    rename = reverse("indices:rename_series", args=[Series.objects.get(source="bitumen").pk])
    admin.post(rename, {"name": "First", "version": 1})
    assert "Someone else changed" in admin.post(rename, {"name": "Second", "version": 1}).text


def test_everyone_reads_and_only_admins_write(cast, client_of, admin):
    publication, series = imported(MARCH).publications[0], series_for("wpi:all", "2011-12")[0]
    token = here(upload(admin, FEBRUARY)).split("/")[-2]
    clerk = client_of(cast.clerk)
    reading = {
        "list": [],
        "bases": [],
        "publications": [],
        "series": [series.pk],
        "publication": [publication.pk],
    }
    for name, args in reading.items():
        for query in ("", "?export=csv", "?export=xlsx", "?source=x&page=x&sort=x&q=%00"):
            assert clerk.get(reverse(f"indices:{name}", args=args) + query).status_code == 200
    writing = {"import": [], "add_series": [], "enter": ["wpi"], "withdraw": [publication.pk]}
    writing |= {name: [series.pk] for name in ("enter_series", "rename_series", "confirm_series")}
    writing |= {name: [token] for name in ("preview", "columns", "confirm", "check")}
    for name, args in writing.items():
        assert clerk.post(reverse(f"indices:{name}", args=args)).status_code == 403


def test_every_column_sorts(admin):
    publication = imported(MARCH).publications[0]
    series = publication.listings.first().series
    for url in (
        reverse("indices:list"),
        reverse("indices:publications"),
        publication.get_absolute_url(),
        series.get_absolute_url(),
    ):
        for column in admin.get(url).context["table"].columns:
            assert admin.get(url, {"sort": f"-{column.name}"}).status_code == 200


def test_a_case_files_series_is_private_to_its_office(cast, client_of, division):
    series = Series.objects.create(
        source="other", code="x", name="Private", frequency="monthly", office=division
    )
    publication = Publication.objects.create(issued_on=date(2024, 1, 1), reference="Private", office=division)
    outsider = client_of(cast.outsider)
    for record in (series, publication):
        assert client_of(cast.clerk).get(record.get_absolute_url()).status_code == 200
        assert outsider.get(record.get_absolute_url()).status_code == 404
    assert "Private" not in outsider.get(reverse("indices:list"), {"source": "other"}).text


def test_each_sources_pages_open(admin):
    for source in Source:
        assert admin.get(reverse("indices:enter", args=[source]), {"base": "x", "q": "\0"}).status_code == 200
        assert admin.get(reverse("indices:template", args=[source])).status_code == 200
        assert admin.post(reverse("indices:add_series") + f"?source={source}").status_code == 200


def test_pages_use_a_fixed_number_of_queries(admin, django_assert_max_num_queries):
    days = "".join(f"{day}-1-22,{day},90,91\n" for day in range(1, 29))
    imported("Diesel\ndate,order,Guntur,Nellore\n" + days)
    series = Series.objects.filter(source="diesel", stamp__gt=0).first()
    for url in (reverse("indices:list"), reverse("indices:publications"), series.get_absolute_url()):
        with django_assert_max_num_queries(16):
            admin.get(url)


@pytest.mark.browser
def test_the_monthly_round_in_a_browser(page, cast):
    def press(name):
        page.get_by_role("button", name=name).first.click()

    imported(FEBRUARY)
    imported("Diesel\ndate,Guntur\n1-1-22,90\n9-2-22,95\n1-4-22,93")
    sign_in(page, cast.admin.username)
    page.goto("/rates/import/")
    check_page(page, "rates-upload")
    content = MARCH.replace("133", "233").encode()
    page.set_input_files("[name=file]", {"name": "wpi.csv", "mimeType": "text/csv", "buffer": content})
    press("Preview")
    page.get_by_text("Check this figure").wait_for()
    check_page(page, "rates-preview")
    press("Import these figures")
    page.get_by_text("New figures: 3").wait_for()
    check_page(page, "rates-publication")
    page.get_by_role("link", name="All commodities").first.click()
    check_page(page, "rates-series")
    assert exported()[-1] == "2024-03,153.0,provisional"

    page.goto("/rates/import/")
    page.fill("[name=pasted]", "When\tHow much\n1-4-24\t90\n")
    press("Preview")
    page.get_by_label("Figure").select_option("1")
    page.get_by_label("Date (optional)", exact=True).select_option("0")
    check_page(page, "rates-columns")
    press("Read these columns")
    page.get_by_text("One question").first.wait_for(state="attached")
    check_page(page, "rates-question")

    page.goto("/rates/enter/boce/")
    page.locator("[name=when_0]").evaluate(
        """box => { const clipboardData = new DataTransfer();
        clipboardData.setData("text", "Apr-24\\t5000\\r\\nApr-24\\t61000\\r\\n");
        box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true})) }"""
    )
    page.fill("[name=reference]", "Made-up order")
    page.fill("[name=dated]", "05-06-2024")
    check_page(page, "rates-grid")
    press("Check the figures")
    page.get_by_text("61,000").wait_for()
    check_page(page, "rates-check")
    press("Save these figures")
    page.get_by_text("New figures: 2").wait_for()
    check_page(page, "rates-list")
    page.get_by_role("link", name="Confirm days").first.click()
    check_page(page, "rates-unconfirmed")
    page.locator("ul.sample a").last.click()
    page.get_by_label("Where you checked").fill("Made-up list")
    check_page(page, "rates-confirm")
    press("Confirm these")
    page.get_by_text("Guntur: confirmed for").wait_for()
    page.goto(Series.objects.get(source="diesel", stamp__gt=0).get_absolute_url())
    page.get_by_role("link", name="Withdraw").first.click()
    check_page(page, "rates-unconfirm")
    for name, url in {
        "price": Series.objects.get(source="diesel", stamp__gt=0).get_absolute_url(),
        "bases": "/rates/bases/",
        "publications": "/rates/publications/",
        "add": "/rates/series/add/?source=cpi_iw",
        "withdraw": Publication.objects.last().get_absolute_url() + "withdraw/",
    }.items():
        page.goto(url)
        check_page(page, f"rates-{name}")

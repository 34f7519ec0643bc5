"""The shared preview, driven as a clerk would drive it."""

import pytest

from accounts.models import User
from indices.models import Figure
from tests.browsing import check_page, press, sign_in
from tests.sheets.making import scan, workbook

pytestmark = pytest.mark.browser


def upload(page, url, name, content, button):
    page.goto(url)
    page.set_input_files("[name=file]", {"name": name, "mimeType": "text/plain", "buffer": content})
    press(page, button)


def test_rates_from_a_workbook_and_from_a_scan_and_people(page, cast):
    sign_in(page, cast.admin.username)
    daily = "Made-up diesel prices, as the depots report them\nDate|Sampletown|Otherville|Exchange rate\n"
    daily += "NA|88|91|85\n2025-04-16|88.1|91.2|85.4\n2025-04-17|88.3|9l.4|85.6\n"
    daily += "2025-04-18|88.4|91.5|85.6\nAverage|88.3|91.4|85.5"
    book = workbook({"Daily": daily, "Monthly": "Month|Diesel Sampletown\nApr 2025|88.2"})
    upload(page, "/rates/import/", "prices.xlsx", book, "Preview")
    check_page(page, "sheets-rates-question")
    page.get_by_label("Go on without").check()
    press(page, "Read the file this way")
    page.get_by_label("Row 6", exact=True).select_option("left_out")
    assert page.get_by_role("button", name="Import these figures").is_disabled()
    press(page, "Read again with these marks")
    page.get_by_label("Go on without").check()
    press(page, "Read the file this way")
    page.get_by_text("Figures in the file").click()
    check_page(page, "sheets-rates")
    press(page, "Import these figures")
    page.get_by_text("New figures: 3").wait_for()

    upload(page, "/rates/import/", "order.pdf", scan("PDF"), "Preview")
    page.get_by_label("Item, 2", exact=True).evaluate(
        """box => { const clipboardData = new DataTransfer();
        clipboardData.setData("text", "Diesel\\tSampletown\\t\\t20-04-2025\\t88.90\\r\\n");
        box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true})) }"""
    )
    page.wait_for_function("() => document.querySelector('.scan img').naturalWidth > 0")
    check_page(page, "sheets-scan")
    press(page, "Check what was typed")
    press(page, "Import these figures")
    page.get_by_text("New figures: 1").wait_for()
    assert Figure.objects.get(value="88.9").publication.file.name == "order.pdf"

    people = "Name|User name|Role|Phone\nSecond clerk|clerk2|Clerk|2450012"
    book = workbook({"East": people, "West": people.replace("clerk2", "clerk3")})
    upload(page, "/people/import/", "staff.xlsx", book, "Check the list")
    page.get_by_label("West: 1 entry").check()
    press(page, "Read the file this way")
    check_page(page, "sheets-people")
    press(page, "Import these people")
    assert [User.objects.filter(username=name).exists() for name in ("clerk2", "clerk3")] == [False, True]

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import AuditEntry, Posting, User
from common.exports import table_as_xlsx
from tests.accounts.steps import CHOSEN, NEW_PASSWORD, can_sign_in, day

HEADINGS = "Staff list (made up)\n\nName,Login,Designation,Office,E-mail,From,Acting,Phone\n"
GOOD = (
    "सहायक अभियंता,aen2,AEn,td,aen2@example.org,04-05-2024,,1\nसहायक अभियंता,AEN2,Executive Engineer,,,,yes,\n"
)


@pytest.fixture
def admin(cast, client_of):
    return client_of(cast.admin)


def paste(admin, text):
    return admin.post("/people/import/", {"pasted": text}).url


def test_a_preview_saves_nothing_and_a_confirmation_saves_once(admin, client):
    path = paste(admin, HEADINGS + GOOD)
    page = admin.get(path)
    assert (page.context["new_people"], page.context["new_postings"], page.context["unread"]) == (
        1,
        2,
        ["Phone"],
    )
    assert (User.objects.filter(username="aen2").count(), AuditEntry.objects.count()) == (0, 0)
    assert "/password/" not in page.text
    link = admin.post(path).context["rows"][0].link
    assert admin.post(path).status_code == 404
    saved = (
        Posting.objects.filter(user__username="aen2").order_by("pk").values_list("role", "start", "acting")
    )
    assert list(saved) == [("aen", date(2024, 5, 4), False), ("ee", day(), True)]
    client.post(link, CHOSEN)
    assert can_sign_in("aen2", NEW_PASSWORD)
    assert admin.get(paste(admin, HEADINGS + GOOD)).context["new_postings"] == 0


def test_mail_goes_only_after_the_confirmation(
    admin, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST = "localhost"
    path = paste(admin, HEADINGS + GOOD)
    with django_capture_on_commit_callbacks(execute=True):
        admin.get(path)
        admin.post(path)
    assert len(mailoutbox) == 1


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("New,new,Peon,TD,,,,", "Row 6, column C: “Peon” is not a role"),
        ("New,new,Clerk,OD,,,,", "column D: “OD” is not the code or name of one of your offices"),
        ("New,new one,Clerk,TD,,,,", "column B: Use English letters"),
        ("New,new,Clerk,TD,nowhere,,,", "column E: Enter a valid email"),
        ("New,new,Clerk,TD,,31-02-2026,,", "column F: “31-02-2026” is not a date"),
        ("New,new,Clerk,TD,,,perhaps,", "column G: write yes or no"),
        ("Someone else,outsider,Clerk,TD,,,,", "column B: someone with another name"),
        ('"Admin, TD",admin,EE,TD,,,,', "cannot give themselves"),
        ('"Clerk, TD",clerk,Clerk,TD,,01-01-2020,,', "overlaps"),
    ],
)
def test_one_bad_row_stops_them_all(admin, row, problem):
    assert problem in admin.post(paste(admin, HEADINGS + GOOD + row)).context["problems"][0]
    assert not User.objects.filter(username="aen2").exists()


def test_a_workbook_with_unknown_headings_asks_which_column_is_which(admin):
    book = table_as_xlsx("Staff", ["Who", "Id", "Job"], [["Second clerk", 1042, "Clerk"]])
    path = admin.post("/people/import/", {"file": SimpleUploadedFile("staff.xlsx", book)}).url
    admin.post(
        admin.get(path).url, {"first_row": 2, "column_name": 0, "column_username": 1, "column_role": 2}
    )
    admin.post(path)
    assert User.objects.get(username="1042").name == "Second clerk"


def test_the_blank_sheet_is_understood_and_a_long_one_refused(admin):
    blank = SimpleUploadedFile("people.xlsx", admin.get("/people/import/?blank").content)
    assert "no people below" in admin.post("/people/import/", {"file": blank}, follow=True).text
    assert "up to 500 rows" in admin.get(paste(admin, HEADINGS + GOOD * 251)).text

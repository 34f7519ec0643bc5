import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Role, User
from accounts.selectors import require_vouched, roles_in
from tests.accounts.steps import CHOSEN, NEW_PASSWORD, can_sign_in, history, is_signed_in, typed
from tests.support import post


def newcomer(division, **changes):
    return {
        "name": "Second clerk",
        "username": "Clerk2",
        "office": division.pk,
        "role": "clerk",
        "start": typed(),
    } | changes


def test_a_new_person_chooses_their_own_password(cast, division, client, client_of):
    link = client_of(cast.admin).post("/people/add/", newcomer(division), follow=True).context["link"]
    person = User.objects.get(username="clerk2")
    assert not person.has_usable_password()
    client.post(link, CHOSEN)
    assert can_sign_in("clerk2", NEW_PASSWORD)
    assert roles_in(person, division) == {"clerk"}
    require_vouched(person)


@pytest.mark.parametrize(
    ("field", "value"),
    [("username", "CLERK"), ("username", "a b"), ("end", "01-01-2001"), ("office", 10**20)],
)
def test_a_refused_person_is_not_half_saved(cast, division, client_of, field, value):
    page = client_of(cast.admin).post("/people/add/", newcomer(division, **{field: value}))
    assert list(page.context["form"].errors) == [field]
    assert not User.objects.filter(name="Second clerk").exists()


def test_an_admin_keeps_to_their_own_offices(cast, division, client_of):
    admin = client_of(cast.admin)
    assert "office" in admin.post("/people/add/", newcomer(division.parent)).context["form"].errors
    assert "outsider" not in admin.get("/people/").text
    for page in ("", "edit/", "link/", "close/", "post/"):
        assert admin.post(f"/people/{cast.outsider.pk}/{page}").status_code == 404


def test_only_an_admin_manages_people(cast, division, client_of):
    ee, person, posting = client_of(cast.ee), cast.clerk.pk, cast.clerk.postings.get().pk
    paths = ["/people/", "/people/add/", "/people/post/", "/people/import/", "/offices/", "/offices/add/"]
    paths += [f"/offices/{division.pk}/{page}" for page in ("", "edit/", "emblem/")]
    paths += [f"/people/{person}/{page}" for page in ("", "edit/", "post/", "link/", "unlock/", "close/")]
    paths += [f"/people/postings/{posting}/{page}/" for page in ("end", "transfer", "correct", "withdraw")]
    assert {path: (ee.get(path).status_code, ee.post(path).status_code) for path in paths} == dict.fromkeys(
        paths, (403, 403)
    )


def test_closing_an_account_ends_its_sessions_and_rights(cast, division, client_of):
    admin, clerk = client_of(cast.admin), client_of(cast.clerk)
    admin.get(f"/people/{cast.clerk.pk}/close/")
    assert is_signed_in(clerk)
    admin.post(f"/people/{cast.clerk.pk}/close/")
    assert (is_signed_in(clerk), can_sign_in("clerk"), roles_in(cast.clerk, division)) == (
        False,
        False,
        set(),
    )
    admin.post(f"/people/{cast.clerk.pk}/reopen/")
    assert can_sign_in("clerk")
    assert history(cast.clerk)[0] == "account closed"
    assert admin.post(f"/people/{cast.admin.pk}/close/").status_code == 403


def test_an_edit_of_an_older_version_is_refused(cast, client_of):
    admin, path = client_of(cast.admin), f"/people/{cast.ee.pk}/edit/"
    admin.post(path, {"name": "First", "version": 1})
    assert "Someone else changed" in admin.post(path, {"name": "Second", "version": 1}).text
    assert User.objects.get(username="ee").name == "First"


def test_the_list_filters_exports_and_keeps_its_query_count(cast, division, client_of):
    admin, counts = client_of(cast.admin), []
    for number in range(2):
        post(f"more{number}", division, Role.EE)
        with CaptureQueriesContext(connection) as queries:
            page = admin.get("/people/", {"role": "ee", "office": division.pk})
        counts.append(len(queries))
    assert counts[0] == counts[1]
    assert {row.record.username for row in page.context["table"].rows} == {"ee", "more0", "more1"}
    assert '"Clerk, Test Division (made up)",In use' in admin.get("/people/?export=csv").text

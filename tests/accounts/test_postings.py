from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection

from accounts.audit import key_of, log
from accounts.models import APPROVING_ROLES, AuditEntry, Office, Posting, Role
from accounts.selectors import divisions_served, is_admin, roles_in, visible_offices
from accounts.services.postings import end_posting
from tests.accounts.steps import day, history, typed
from tests.proposals import decide
from tests.support import post


@pytest.fixture
def sibling(division):
    return Office.objects.create(name="Sibling Division (made up)", code="SD", parent=division.parent)


@pytest.fixture
def circle_admin(division):
    return post("circle-admin", division.parent, Role.ADMIN)


def change(client, posting, page, **form):
    return client.post(f"/people/postings/{posting.pk}/{page}/", {"version": posting.version} | form)


def add(client, person, office, role, **form):
    form = {"person": person.username, "office": office.pk, "role": role, "start": typed()} | form
    return client.post("/people/post/", form)


def test_a_transfer_ends_one_posting_and_begins_the_next(cast, sibling, circle_admin, client_of):
    old = cast.ee.postings.get()
    change(client_of(circle_admin), old, "transfer", office=sibling.pk, role="ee", joins=typed())
    assert [(p.office.code, p.end) for p in cast.ee.postings.order_by("pk")] == [
        ("TD", day(-1)),
        ("SD", None),
    ]
    assert list(visible_offices(cast.ee)) == [sibling]
    assert history(old) == ["transferred"]


def test_a_refused_transfer_leaves_the_old_posting(cast, sibling, circle_admin, client_of):
    admin, old = client_of(circle_admin), cast.ee.postings.get()
    add(admin, cast.ee, sibling, "ee")
    assert "overlaps" in change(admin, old, "transfer", office=sibling.pk, role="ee", joins=typed(3)).text
    old.refresh_from_db()
    assert old.end is None


def test_an_acting_charge_holds_for_its_days(cast, division, client_of):
    add(client_of(cast.admin), cast.aen, division, "ee", acting="on", end=typed(9))
    decide(cast.ee)
    assert roles_in(cast.aen, division) == {"aen", "ee"}
    assert [p.role for p in Posting.objects.current(day(10)).filter(user=cast.aen)] == ["aen"]


def test_a_consultant_serves_several_divisions(cast, sibling, client_of):
    add(client_of(post("sibling-admin", sibling, Role.ADMIN)), cast.dsc_engineer, sibling, "dsc_engineer")
    decide(cast.dsc_engineer)
    assert divisions_served(cast.dsc_engineer, Role.DSC_ENGINEER).count() == 2
    assert sibling.name not in client_of(cast.admin).get(f"/people/{cast.dsc_engineer.pk}/").text


@pytest.mark.parametrize("role", APPROVING_ROLES)
def test_an_admin_cannot_make_themselves_an_approver(cast, division, client_of, role):
    admin = client_of(cast.admin)
    past = Posting.objects.create(user=cast.admin, office=division, role=role, start=day(-9), end=day(-5))
    add(admin, cast.admin, division, role)
    change(
        admin, cast.admin.postings.get(role="admin"), "transfer", office=division.pk, role=role, joins=typed()
    )
    change(admin, past, "correct", start=typed(-9), reason="Extended")
    change(admin, past, "end", end=typed(30))
    assert roles_in(cast.admin, division) == {"admin"}


def test_a_correction_needs_a_reason_and_keeps_the_old_dates(cast, client_of):
    admin, posting = client_of(cast.admin), cast.ee.postings.get()
    assert "reason" in change(admin, posting, "correct", start="05-04-2020").context["form"].errors
    change(admin, posting, "correct", start="05-04-2020", reason="Mistyped")
    changes = AuditEntry.objects.get(record=key_of(posting)).changes
    assert changes == [["from", "01-01-2000", "05-04-2020"], ["order or reason", "", "Mistyped"]]
    assert "Someone else changed" in change(admin, posting, "end", end=typed()).text


def test_only_an_unused_posting_can_be_withdrawn(cast, division, client_of):
    admin = client_of(cast.admin)
    log(division, "worked", by=cast.aen, office=division)
    assert "End it instead" in change(admin, cast.aen.postings.get(), "withdraw", reason="Mistake").text
    add(admin, cast.clerk, division, "ee")
    mistake = cast.clerk.postings.get(role="ee")
    change(admin, mistake, "withdraw", reason="Wrong person")
    assert roles_in(cast.clerk, division) == {"clerk"}
    assert history(mistake) == ["posted, to be confirmed", "withdrawn", "deleted"]


def test_the_last_admin_cannot_go(cast, division, client_of):
    admin, posting = client_of(cast.admin), cast.admin.postings.get()
    invited = post("invited", division, Role.ADMIN)
    invited.set_unusable_password()
    invited.save()
    for page, form in {
        "end": {"end": typed(30)},
        "correct": {"start": typed(1), "reason": "Later"},
        "transfer": {"office": division.pk, "role": "clerk", "joins": typed()},
    }.items():
        assert "without an admin" in change(admin, posting, page, **form).text
    add(admin, cast.clerk, division, "admin")
    assert change(admin, posting, "end", end=typed(-1)).url == "/"
    assert not is_admin(cast.admin)


@pytest.mark.django_db(transaction=True)
def test_two_admins_cannot_remove_each_other_at_once(division):
    admins, together = [post(name, division, Role.ADMIN) for name in ("one", "two")], Barrier(2)

    def remove(by, other):
        posting = other.postings.get()
        together.wait()
        with suppress(PermissionDenied, ValidationError):
            end_posting(posting=posting, end=day(-1), remarks="", by=by)
        connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(remove, admins, admins[::-1]))
    assert sorted(map(is_admin, admins)) == [False, True]

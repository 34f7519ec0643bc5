from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from accounts.models import AuditEntry
from accounts.trail import visible_entries
from tests.accounts.steps import can_sign_in, history, is_signed_in, try_password
from tests.support import PASSWORD


@pytest.fixture
def minutes_pass(monkeypatch):
    def advance(minutes):
        then = timezone.now() + timedelta(minutes=minutes)
        monkeypatch.setattr(timezone, "now", lambda: then)

    return advance


def lock(username):
    return [try_password(Client(), name, "wrong").status_code for name in [username] * 4 + [username.upper()]]


def test_sign_ins_and_failures_are_recorded(cast, client):
    assert "is wrong" in try_password(client, "clerk", "wrong").text
    assert try_password(client, " Clerk ").url == "/"
    client.post("/sign-out/")
    assert not is_signed_in(client)
    assert history(cast.clerk) == ["sign-in failed", "signed in", "signed out"]


def test_an_unknown_name_looks_the_same_and_stays_out_of_the_trail(cast):
    assert lock("my-secret") == [200, 200, 200, 200, 429]
    assert visible_entries(cast.admin).filter(title="Unknown user name").count() == 5
    assert "my-secret" not in str(list(AuditEntry.objects.values()))


def test_five_failures_lock_that_account_alone_until_an_admin_unlocks_it(cast, client, client_of):
    assert lock("clerk") == [200, 200, 200, 200, 429]
    assert "Wait 15 minutes" in try_password(client, "clerk").text
    assert not is_signed_in(client)
    assert can_sign_in("ee")
    admin = client_of(cast.admin)
    assert "Locked" in admin.get("/people/").text
    admin.post(f"/people/{cast.clerk.pk}/unlock/")
    assert can_sign_in("clerk")
    assert {"locked out", "unlocked"} <= set(history(cast.clerk))


def test_a_lock_lifts_by_itself(cast):
    lock("clerk")
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert can_sign_in("clerk")


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/audit/", "/audit/"), ("//example.org/", "/"), ("nonsense", "/")]
)
def test_signing_in_leads_only_to_our_pages(cast, client, wanted, reached):
    assert client.post(f"/sign-in/?next={wanted}", {"username": "ee", "password": PASSWORD}).url == reached


def test_an_idle_session_ends_and_a_busy_one_does_not(cast, client, minutes_pass):
    try_password(client, "clerk")
    for _ in range(3):
        minutes_pass(20)
        assert is_signed_in(client)
    minutes_pass(31)
    assert "was not saved" in client.post("/profile/password/", follow=True).text
    assert not is_signed_in(client)
    assert history(cast.clerk)[-1] == "signed out when idle"


def test_polling_does_not_keep_a_session_open(cast, client, minutes_pass):
    try_password(client, "clerk")
    minutes_pass(20)
    client.get("/profile/", headers={"HX-Request": "true"})
    minutes_pass(20)
    assert client.get("/profile/", headers={"HX-Request": "true"}).headers["HX-Refresh"] == "true"
    assert not is_signed_in(client)


def test_a_script_can_check_a_password(cast, client):
    assert client.login(username="ee", password=PASSWORD)

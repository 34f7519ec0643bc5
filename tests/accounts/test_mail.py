from unittest.mock import Mock

from django.core.cache import cache
from django.core.mail.backends.locmem import EmailBackend

from accounts.mail import notify_by_email
from accounts.models import User

WILLING = User(username="a", email="a@example.org")


def notify(capture, *users):
    with capture(execute=True):
        notify_by_email(users, subject="A bill\nwaits", body="Please look.", path="/bills/1/")


def test_only_those_who_want_mail_get_it(db, settings, mailoutbox, django_capture_on_commit_callbacks):
    settings.EMAIL_HOST = "localhost"
    others = User(email="b@example.org", wants_email=False), User(email="c@example.org", is_active=False)
    notify(django_capture_on_commit_callbacks, WILLING, User(), *others)
    assert [(letter.to, letter.subject) for letter in mailoutbox] == [(["a@example.org"], "A bill waits")]
    assert f"{settings.SITE_URL}/bills/1/" in mailoutbox[0].body


def test_nothing_goes_without_a_mail_server(db, mailoutbox, django_capture_on_commit_callbacks):
    notify(django_capture_on_commit_callbacks, WILLING)
    assert mailoutbox == []


def test_nothing_goes_before_the_commit(db, settings, mailoutbox):
    settings.EMAIL_HOST = "localhost"
    notify_by_email([WILLING], subject="A bill waits", body="Please look.")
    assert mailoutbox == []


def test_a_failure_is_only_logged(db, settings, monkeypatch, caplog, django_capture_on_commit_callbacks):
    def refuse(_backend):
        raise ConnectionRefusedError("made-up failure")

    settings.EMAIL_HOST = "localhost"
    monkeypatch.setattr(EmailBackend, "open", refuse)
    notify(django_capture_on_commit_callbacks, WILLING)
    assert "made-up failure" in caplog.text


def test_a_silent_server_is_waited_for_once(db, settings, monkeypatch, django_capture_on_commit_callbacks):
    wait = Mock(side_effect=TimeoutError)
    settings.EMAIL_HOST, settings.EMAIL_TIMEOUT = "localhost", 0
    monkeypatch.setattr(EmailBackend, "open", wait)
    for _ in range(3):
        notify(django_capture_on_commit_callbacks, WILLING)
    cache.clear()
    assert wait.call_count == 1

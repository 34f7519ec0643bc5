from datetime import timedelta

import pytest
from django.contrib.messages import get_messages
from django.core.mail.backends.locmem import EmailBackend
from django.db import transaction

from accounts import mail
from accounts.mail import retry_mail, send_email
from accounts.models import User
from common.jobs import Done, start_job
from common.models import UnsentMail
from tests.operations.clocks import YEAR, clock_out_by


@pytest.fixture
def server(cast, settings, monkeypatch):
    """It refuses every letter while `down` holds anything."""

    def send(backend, letters, send=EmailBackend.send_messages):
        if down:
            raise ConnectionRefusedError("made-up refusal")
        return send(backend, letters)

    down, settings.EMAIL_HOST = [True], "localhost"
    monkeypatch.setattr(EmailBackend, "send_messages", send)
    monkeypatch.setattr(transaction, "on_commit", lambda deliver, **_: deliver())
    for user in cast.clerk, cast.outsider:
        user.email = f"{user.username}@example.org"
        user.save()
    return down


def write_to_all(job):
    send_email(User.objects.all(), subject="News", body="Made up")
    return Done("Written.")


def test_failed_mail_is_shown_to_the_sender_and_the_admin_and_goes_later(server, cast, client_of, mailoutbox):
    admin = client_of(cast.admin)
    page = admin.post(f"/people/{cast.clerk.pk}/link/", follow=True).text
    assert f"The e-mail to {cast.clerk} could not be sent" in page
    assert b"/password/" not in bytes(UnsentMail.objects.get().locked_body)
    assert "made-up refusal" in admin.get("/system/").text
    assert admin.get("/health/").json()["mail"] is False

    server.clear()
    retry_mail()
    assert mailoutbox == []
    with clock_out_by(timedelta(minutes=2)):
        retry_mail()
        retry_mail()
    (letter,) = mailoutbox
    assert letter.body.split("/password/")[1].strip() in page
    assert admin.get("/health/").json()["mail"] is True


def test_a_job_tells_its_user_and_an_admin_sees_only_their_own_people(server, cast, client_of):
    assert "could not be sent" in start_job(write_to_all, by=cast.clerk, title="Writing").message
    page = client_of(cast.admin).get("/system/").text
    assert ("clerk@example.org" in page, "outsider@example.org" in page) == (True, False)


def test_a_stranger_learns_nothing_from_a_failure(server, client):
    response = client.post("/password/", {"name_or_address": "clerk"})
    assert UnsentMail.objects.exists()
    assert "could not be sent" not in response.text + str(list(get_messages(response.wsgi_request)))


def test_mail_does_not_wait_for_a_fast_clocks_day_and_is_given_up_in_the_end(server, cast, monkeypatch):
    monkeypatch.setattr(mail, "MOST_TRIES", 2)
    with clock_out_by(YEAR):
        send_email([cast.clerk], subject="News", body="Made up")
    retry_mail()
    assert list(UnsentMail.objects.values_list("tries", "next_try")) == [(2, None)]

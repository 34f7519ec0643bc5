"""What the tests of accounts do again and again."""

import time
from datetime import timedelta

from django.test import Client
from django.utils import timezone
from django_otp.oath import TOTP

from accounts.audit import key_of
from accounts.models import AuditEntry
from tests.support import PASSWORD

NEW_PASSWORD = "another-made-up-one-2"
CHOSEN = {"password": NEW_PASSWORD, "password_again": NEW_PASSWORD}


def day(from_today=0):
    return timezone.localdate() + timedelta(from_today)


def typed(from_today=0):
    return f"{day(from_today):%d-%m-%Y}"


def try_password(client, username, password=PASSWORD):
    return client.post("/sign-in/", {"username": username, "password": password})


def is_signed_in(client):
    return client.get("/profile/").status_code == 200


def can_sign_in(username, password=PASSWORD):
    client = Client()
    try_password(client, username, password)
    return is_signed_in(client)


def history(record):
    return list(
        AuditEntry.objects.filter(record=key_of(record)).order_by("pk").values_list("action", flat=True)
    )


def app_code(key, steps_ahead=0):
    app = TOTP(key)
    app.time = time.time() + 30 * steps_ahead
    return f"{app.token():06}"


def link_for(admin_client, person):
    return admin_client.post(f"/people/{person.pk}/link/", follow=True).context["link"]

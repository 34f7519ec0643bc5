import base64

import pytest
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.models import RecoveryCode
from accounts.services.second_step import has_second_step
from tests.accounts.steps import (
    CHOSEN,
    NEW_PASSWORD,
    app_code,
    can_sign_in,
    is_signed_in,
    link_for,
    try_password,
)
from tests.support import PASSWORD

CONFIRMED = {"current_password": PASSWORD}


def set_up(client):
    key = base64.b32decode(client.get("/profile/two-step/").context["key"].replace(" ", ""))
    return client.post("/profile/two-step/", CONFIRMED | {"code": app_code(key)}).context["codes"]


def passes(code):
    client = Client()
    client.post(try_password(client, "ee").get("Location", "/sign-in/code/"), {"code": code})
    return is_signed_in(client)


@pytest.fixture
def recovery_codes(cast, client_of):
    return set_up(client_of(cast.ee))


def test_a_wrong_code_sets_nothing_up(cast, client_of):
    page = client_of(cast.ee).post("/profile/two-step/", CONFIRMED | {"code": "²x"})
    assert "code" in page.context["form"].errors
    assert not has_second_step(cast.ee)


def test_the_apps_code_is_needed_and_works_once(recovery_codes):
    assert not can_sign_in("ee")
    code = app_code(TOTPDevice.objects.get().bin_key, steps_ahead=1)
    assert [passes(code), passes(code)] == [True, False]


def test_a_code_alone_is_not_enough(recovery_codes, client):
    assert client.post("/sign-in/code/", {"code": recovery_codes[0]}).url == "/sign-in/"
    assert not is_signed_in(client)


def test_a_recovery_code_works_once_until_renewed(cast, recovery_codes, client_of):
    assert recovery_codes[0].replace("-", "") not in str(list(RecoveryCode.objects.values()))
    assert [passes(recovery_codes[0].upper()), passes(recovery_codes[0])] == [True, False]
    renewed = client_of(cast.ee).post("/profile/two-step/codes/", CONFIRMED).context["codes"]
    assert [passes(recovery_codes[1]), passes(renewed[0])] == [False, True]


def test_wrong_codes_lock_the_account_though_the_password_is_right(recovery_codes, client):
    try_password(client, "ee")
    assert not any(passes("wrong") for _ in range(5))
    assert client.post("/sign-in/code/", {"code": recovery_codes[0]}).status_code == 429
    assert not is_signed_in(client)


def test_a_password_reset_does_not_get_past_the_app(cast, recovery_codes, client, client_of):
    client.post(link_for(client_of(cast.admin), cast.ee), CHOSEN)
    assert not can_sign_in("ee", NEW_PASSWORD)
    client_of(cast.admin).post(f"/people/{cast.ee.pk}/remove-app/")
    assert can_sign_in("ee", NEW_PASSWORD)


def test_its_owner_can_turn_it_off(cast, recovery_codes, client_of):
    client_of(cast.ee).post("/profile/two-step/off/", CONFIRMED)
    assert can_sign_in("ee")


def test_an_installation_can_require_it(cast, client, settings):
    settings.REQUIRE_TOTP = True
    password_only = Client()
    for browser in (client, password_only):
        try_password(browser, "ee")
    assert client.get("/audit/").url == "/profile/two-step/"
    set_up(client)
    assert client.get("/audit/").status_code == 200
    assert client.post("/profile/two-step/off/", CONFIRMED).status_code == 403
    assert password_only.get("/profile/two-step/").url == "/sign-in/"

"""The office's address, and the proxy in front of it."""

from datetime import date

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from accounts.models import User
from accounts.services.first_admin import first_admin_path
from billing.selectors.drafts import price_draft
from common.address import public_address
from config.environment import proxies
from tests.accounts.test_first_admin import ADMIN, OFFICE
from tests.bills import bill_at

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def hosts(settings):
    settings.ALLOWED_HOSTS = list(settings.ALLOWED_HOSTS)


@pytest.fixture
def https(settings):
    settings.SECURE_SSL_REDIRECT, settings.TRUSTED_PROXY = True, "10.0.0.5, 10.42.0.0/16 fd00::/8"


def test_first_set_up_asks_for_the_address_which_is_then_answered(client):
    assert client.get("/sign-in/", headers={"Host": "office-pc:8000"}).status_code == 400
    client.post(first_admin_path(), ADMIN | OFFICE | {"address": "Office-PC:8000/"})
    assert public_address() == "http://office-pc:8000"
    assert Client().get("/sign-in/", headers={"Host": "office-pc:8000"}).status_code == 200
    assert Client().get("/sign-in/", headers={"Host": "other:8000"}).status_code == 400


def test_an_address_that_no_phone_could_open_is_refused(client):
    local = ["http://127.0.0.1:8000", "localhost", "0.0.0.0:8000", "http://[::1]"]
    wrong = ["12 Station Road", "ftp://pc", "pc/bills", "pc:99999", "192.168.1.300", "192.168.1", "a@pc", "*"]
    for typed in local + wrong:
        page = client.post(first_admin_path(), ADMIN | OFFICE | {"address": typed}).text
        assert ("only on the server itself" if typed in local else "Enter an address such as") in page, typed
    assert not User.objects.exists()


def test_a_bill_has_a_qr_code_only_with_an_address(road, head, client_of, settings):
    draft = bill_at("draft", road, date(2022, 10, 31))
    assert price_draft(draft).particulars.verify_url == ""
    client_of(head).post("/system/address/", {"address": "192.168.1.20:8000"})
    assert price_draft(draft).particulars.verify_url == f"http://192.168.1.20:8000/verify/{draft.token}/"
    settings.SITE_URL = "https://bills.example.org"
    assert public_address() == settings.SITE_URL


def test_one_divisions_admin_cannot_move_everyones_links(cast, client_of):
    assert client_of(cast.admin).post("/system/address/", {"address": "pc"}).status_code == 403


def test_health_answers_to_any_host_name(https, client):
    assert client.get("/health/", headers={"Host": "10.42.7.9:8000"}).status_code == 200


@pytest.mark.parametrize("proxy", ["10.0.0.5", "10.42.3.4", "::ffff:10.42.3.4", "fd00::1"])
def test_each_proxy_in_the_list_is_believed_about_whom_it_heard(https, client, proxy):
    headers = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1, 192.0.2.7:5000, 10.42.0.1"}
    response = client.get("/sign-in/", headers=headers, REMOTE_ADDR=proxy)
    assert (response.status_code, response.wsgi_request.META["REMOTE_ADDR"]) == (200, "192.0.2.7")


def test_a_proxy_that_is_not_listed_is_named_and_not_believed(https, client):
    headers = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}
    response = client.get("/sign-in/", headers=headers, REMOTE_ADDR="10.0.0.6")
    assert (response.status_code, response.wsgi_request.META["REMOTE_ADDR"]) == (400, "10.0.0.6")
    assert "10.0.0.6, to SAMAYOJAN_PROXY" in response.text


def test_a_proxy_that_names_no_scheme_gets_one_redirect_and_then_a_hint(https, client):
    assert client.get("/sign-in/", REMOTE_ADDR="10.0.0.5").status_code == 301
    assert "X-Forwarded-Proto: https" in client.get("/sign-in/", REMOTE_ADDR="10.0.0.5").text


def test_a_bad_proxy_is_refused_by_name():
    with pytest.raises(ImproperlyConfigured, match=r"SAMAYOJAN_PROXY.*10\.0\.0\.500"):
        proxies("10.0.0.5,10.0.0.500")

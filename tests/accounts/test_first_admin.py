import pytest

from accounts.models import Office, User
from accounts.selectors import administered_offices
from accounts.services.first_admin import first_admin_path
from tests.support import PASSWORD

pytestmark = pytest.mark.django_db
ADMIN = {"name": "Office admin", "username": "First", "password": PASSWORD, "password_again": PASSWORD}
OFFICE = {"office_name": "New Division (made up)", "office_code": "ND", "office_kind": "division"}


def test_the_link_makes_an_admin_and_an_office_once(client):
    path = first_admin_path()
    assert client.post(path, ADMIN | OFFICE).status_code == 302
    assert administered_offices(User.objects.get(username="first")).get().code == "ND"
    assert client.get("/audit/").status_code == 200
    assert first_admin_path() is None
    assert client.post(path, ADMIN | OFFICE | {"username": "second"}).status_code == 404


def test_a_wrong_link_is_not_found(client):
    assert client.post("/set-up/wrong/", ADMIN | OFFICE).status_code == 404


def test_a_weak_password_saves_nothing(client):
    weak = {"password": "password123", "password_again": "password123"}
    assert "too common" in client.post(first_admin_path(), ADMIN | OFFICE | weak).text
    assert not Office.objects.exists()


def test_the_first_admin_takes_charge_of_offices_loaded_earlier(client, division):
    client.post(first_admin_path(), ADMIN)
    assert division in administered_offices(User.objects.get())

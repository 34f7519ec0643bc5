import pytest
from django.test import Client


@pytest.mark.parametrize("path", ["/sign-in/", "/audit/", "/no-such-page/", "/static/css/site.css"])
def test_every_response_carries_the_content_policy(db, client, path):
    policy = client.get(path).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_a_missing_page_says_so(db, client):
    assert "no such page" in client.get("/no-such-page/").text


def test_a_form_without_its_token_is_explained(db):
    response = Client(enforce_csrf_checks=True).post("/sign-in/", {})
    assert response.status_code == 403
    assert "Nothing was saved" in response.text

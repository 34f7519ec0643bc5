import json
from datetime import timedelta

import pytest
from django.utils import timezone

from common.models import FormDraft, HeldUpload
from tests.contracts.set_up_steps import new_contract, url_of

PAGE = "/profile/"


def keep(client, visit="1", boxes=(("remarks", "Half a sentence", "Remarks"),), **more):
    fields = {"form": PAGE, "page": PAGE, "visit": visit, "title": "A form", "boxes": json.dumps(boxes)}
    return client.post("/activity/", fields | more)


@pytest.fixture
def clerk(cast, client_of):
    return client_of(cast.clerk)


def test_a_draft_is_its_owners_alone(clerk, cast, client_of):
    keep(clerk)
    other = client_of(cast.admin)
    other.post("/activity/", {"form": PAGE, "visit": "1", "discard": ""})
    assert "Half a sentence" not in other.get(PAGE).text
    assert "A form" not in other.get("/").text
    assert other.post("/activity/", headers={"X-User": str(cast.clerk.pk)}).status_code == 409
    assert "Half a sentence" in client_of(cast.clerk).get(PAGE).text
    assert "A form" in clerk.get("/").text


def test_no_secret_is_kept_and_nonsense_is_refused(clerk):
    names = ["password", "current_password", "passphrase", "code", "csrfmiddlewaretoken", "remarks"]
    keep(clerk, boxes=[[name, "x", ""] for name in names])
    assert json.loads(FormDraft.objects.get().boxes) == [["remarks", "x", ""]]
    for wrong in ({"page": "javascript:x"}, {"form": "//elsewhere"}, {"boxes": [[1, 2, 3]]}, {"boxes": 5}):
        assert keep(clerk, **wrong).status_code == 400


def test_a_draft_ends_when_its_form_is_taken_and_late_typing_does_not_revive_it(clerk, cast):
    url = url_of("boq_add", new_contract(cast))
    keep(clerk)
    clerk.post(url, {"_draft": f"1 {PAGE}"})
    assert "Half a sentence" in clerk.get(PAGE).text
    item = {"description": "Concrete", "quantity": "1", "rate": "1", "kind": "original", "version": "1"}
    assert clerk.post(url, item | {"_draft": f"1 {PAGE}"}).status_code == 302
    keep(clerk)
    assert "Half a sentence" not in clerk.get(PAGE).text
    keep(clerk, visit="2")
    assert "Half a sentence" in clerk.get(PAGE).text


def test_typing_is_activity_but_asking_is_not_and_the_draft_outlives_the_session(clerk, monkeypatch):
    start = timezone.now()

    def at(minutes):
        monkeypatch.setattr(timezone, "now", lambda: start + timedelta(minutes=minutes))

    at(25)
    assert keep(clerk).json() == {"left": 1800}
    at(54)
    assert clerk.get("/activity/", headers={"HX-Request": "true"}).json() == {"left": 60}
    at(56)
    assert "Your typing is kept" in clerk.post(PAGE, {"_draft": f"1 {PAGE}"}, follow=True).text
    assert "Half a sentence" in FormDraft.objects.get().boxes


def test_an_unsaved_ra_bill_is_kept_for_thirty_days(clerk, cast):
    url = url_of("ra_bill_totals", new_contract(cast))
    clerk.post(url, {"number": "7A"})
    for days, kept in ((29, True), (31, False)):
        HeldUpload.objects.update(held_at=timezone.now() - timedelta(days=days))
        clerk.post(url, {"number": "8"})
        assert ("RA bill 7A" in clerk.get("/").text) == kept

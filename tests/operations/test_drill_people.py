"""The drill's users can still work the pages. The drill itself needs PostgreSQL and some minutes."""

from threading import Event
from urllib.parse import urlsplit

import pytest

from accounts.models import User
from operations.drill import records
from operations.drill.people import Clerk, Officer
from tests.bills import blank_pdfs


class InProcess:
    def __init__(self, client):
        self.client, self.url = client, ""

    def get(self, path):
        return self._read(self.client.get(path, follow=True))

    def post(self, path, /, **fields):
        return self._read(self.client.post(path, fields, follow=True))

    def _read(self, response):
        self.url = urlsplit(response.request["PATH_INFO"]).path
        return response.status_code, response.text


@pytest.mark.slow
def test_each_deed_is_acknowledged_and_on_record(db, client_of):
    (division,) = records.make_divisions(1)
    clerk = Clerk(division["users"][0], ["/"], Event(), division["contracts"])
    officer = Officer(division["users"][1], ["/"], Event())
    for person in (clerk, officer):
        person._browser = InProcess(client_of(User.objects.get(username=person.username)))
    with blank_pdfs():
        for person in (clerk, clerk, officer):
            person.take_turn()
    assert sum("RA bill" in deed for deed in clerk.acknowledged) == 2
    assert sum("submitted" in deed for deed in clerk.acknowledged) == 2
    assert len(officer.acknowledged) == 2
    assert {*clerk.acknowledged, *officer.acknowledged} <= records.stored().keys()

from datetime import timedelta

import pytest
from django.db import connection
from django.template import Context, Template
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.audit import key_of, log, save_record
from accounts.models import Office
from accounts.trail import visible_entries


def shown(client, **query):
    return [row.record.action for row in client.get("/audit/", query).context["table"].paginated_rows]


def test_a_change_is_read_from_its_record_with_its_parts(cast, division, client_of):
    division.address = "जयपुर <script>"
    save_record(division, by=cast.admin, office=division)
    log(cast.clerk.postings.get(), "part", by=cast.admin, office=division, part_of=division)
    log(cast.ee.postings.get(), "unrelated", by=cast.admin, office=division)
    link = Template("{% history_link record %}").render(Context({"record": division}))
    page = client_of(cast.clerk).get(link.split('"')[1])
    assert [row.record.action for row in page.context["table"].rows] == ["part", "changed"]
    assert "जयपुर &lt;script&gt;" in page.text
    assert f'name="record" value="{key_of(division)}"' in page.text
    assert shown(client_of(cast.clerk), q="जयपुर") == ["changed"]


def test_another_division_reads_nothing_of_ours(cast, division, client_of):
    log(division, "changed", by=cast.admin, office=division)
    outsider = client_of(cast.outsider)
    assert shown(outsider) == []
    assert division.name not in outsider.get("/audit/", {"record": key_of(division)}).text
    assert division.name not in outsider.get("/audit/", {"export": "csv"}).text


def test_sign_ins_are_for_their_owner_the_admin_and_the_auditor(cast):
    entry = log(cast.ee, "signed in", by=cast.ee, office=None)
    readers = {name for name, user in vars(cast).items() if entry in visible_entries(user)}
    assert readers == {"ee", "admin", "auditor"}
    elsewhere = log(cast.outsider, "signed in", by=cast.outsider, office=None)
    assert elsewhere not in visible_entries(cast.admin)


def test_filters_by_day_and_subject(cast, division, client_of):
    log(division, "changed", by=cast.admin, office=division)
    log(cast.ee, "sign-in failed", by=None, office=None)
    client, today = client_of(cast.auditor), timezone.localdate()
    assert shown(client, subject="failures") == ["sign-in failed"]
    assert shown(client, subject="people", since=f"{today:%d-%m-%Y}", until=f"{today:%d-%m-%Y}") == [
        "changed"
    ]
    assert shown(client, until=f"{today - timedelta(1):%d-%m-%Y}") == []


def test_the_export_keeps_formulas_as_text(cast, division, client_of):
    log(Office(pk=division.pk, name="==1+1"), "changed", by=cast.ee, office=division, changes=[("a", 1, 2)])
    client = client_of(cast.auditor)
    assert "'==1+1,Office,changed,a: 1 → 2" in client.get("/audit/?export=csv").text
    assert client.get("/audit/?export=xlsx").content[:2] == b"PK"


def test_too_long_an_export_is_refused(cast, division, client_of, monkeypatch):
    monkeypatch.setattr("accounts.views.trail.MAX_EXPORT_ROWS", 0)
    log(division, "changed", by=cast.admin, office=division)
    assert "Narrow the dates" in client_of(cast.ee).get("/audit/?export=csv", follow=True).text


@pytest.mark.parametrize(
    "query",
    [
        "office=99999999999999999999",
        "since=x",
        "until=31-12-9999",
        "record=%00",
        "sort=kind",
        "page=9",
        "per_page=-1",
    ],
)
def test_a_hand_edited_query_is_harmless(cast, client_of, query):
    assert client_of(cast.auditor).get(f"/audit/?{query}").status_code == 200


def test_queries_do_not_grow_with_the_trail(cast, division, client_of):
    client, counts = client_of(cast.auditor), []
    for _ in range(2):
        for user in vars(cast).values():
            log(division, "changed", by=user, office=division)
        with CaptureQueriesContext(connection) as queries:
            client.get("/audit/")
        counts.append(len(queries))
    assert counts[0] == counts[1]

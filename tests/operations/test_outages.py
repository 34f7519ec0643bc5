import json
import re
import resource

import psycopg
import pytest
from django.contrib.sessions.exceptions import SessionInterrupted
from django.test import Client

from operations.views import status
from tests.installations import eventually


def test_with_the_database_down_pages_say_so_and_recover_by_themselves(install, cluster):
    server, visitor = install("postgresql").serve()
    link = re.search(r"http\S+", server.stdout.readline())[0]
    visitor.get(link)
    eventually(lambda: json.loads(visitor.get("/health/")[1])["worker"])
    cluster.stop()
    try:
        code, page = visitor.become_first_admin(link)
        assert (code, "The database cannot be reached" in page) == (503, True)
        assert visitor.get("/health/")[0] == 503
    finally:
        cluster.start()
    assert "Sign out" in visitor.become_first_admin(link)[1]


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="Only Linux can limit another process")
def test_with_no_room_to_write_the_page_says_so_and_nothing_is_half_saved(install):
    installation = install()
    server, visitor = installation.serve("--no-worker")
    link = re.search(r"http\S+", server.stdout.readline())[0]
    visitor.get(link)
    # Room for SQLite's index of its log, and for part of the transaction.
    before = resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (32 * 1024, resource.RLIM_INFINITY))
    code, page = visitor.become_first_admin(link)
    assert (code, "disk is full" in page) == (503, True)
    assert installation.python("print(User.objects.count(), AuditEntry.objects.count())") == "0 0"
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, before)
    assert "Sign out" in visitor.become_first_admin(link)[1]


def visit_while_raising(monkeypatch, cast, error):
    def fail(user):
        raise error

    monkeypatch.setattr(status, "require_admin", fail)
    client = Client(raise_request_exception=False)
    client.force_login(cast.admin)
    return client.get("/system/")


def test_a_fault_shows_only_a_reference_that_is_in_the_log(monkeypatch, cast, caplog):
    response = visit_while_raising(monkeypatch, cast, KeyError("secret detail"))
    assert response.status_code == 500
    assert "secret detail" not in response.text
    reference = re.search(r"Reference: (\w+)", response.text)[1]
    assert f"Reference {reference}: GET /system/" in caplog.text
    assert "KeyError: 'secret detail'" in caplog.text


def test_a_session_that_postgresql_has_no_room_for_is_not_blamed_on_the_user(monkeypatch, cast):
    error = SessionInterrupted()
    error.__context__ = psycopg.errors.DiskFull()
    response = visit_while_raising(monkeypatch, cast, error)
    assert (response.status_code, "disk is full" in response.text) == (503, True)

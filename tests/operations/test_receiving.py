"""Requests that never finish, sent to a server of the test's own on loopback."""

import re
import socket
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from waitress.adjustments import Adjustments

from operations import receiving
from operations.receiving import LIMITS, MB

HEAD = b"POST /sign-in/ HTTP/1.1\r\nHost: localhost\r\n%s\r\n\r\n"
LONG = HEAD % b"Content-Length: 30000000"


@pytest.fixture
def arrive():
    server = SimpleNamespace(active_channels={})
    receiving.limit_unfinished_requests(server)

    def begin(*parts):
        request = server.channel_class.parser_class(Adjustments(**LIMITS))
        server.active_channels[id(request)] = SimpleNamespace(request=request)
        for part in parts:
            request.received(part)
        request.close()
        return request.error

    return begin


def test_unfinished_uploads_share_a_limit_on_disk_and_small_forms_still_pass(arrive, monkeypatch):
    monkeypatch.setattr(receiving, "ON_DISK", 3 * MB)
    assert arrive(LONG, bytes(2 * MB)) is None
    assert arrive(LONG, bytes(2 * MB)).code == 503
    assert arrive(HEAD % b"Content-Length: 3", b"a=1") is None


def test_an_endless_chunk_heading_is_refused(arrive):
    assert arrive(HEAD % b"Transfer-Encoding: chunked", b"1" * 70_000).code == 400


def test_a_full_disk_is_explained(arrive, monkeypatch):
    def full():
        raise OSError

    monkeypatch.setattr("tempfile.TemporaryFile", lambda *_: full())
    assert "disk is full" in arrive(LONG, bytes(MB)).body


@pytest.mark.skipif(sys.platform != "linux", reason="Reads the server's memory from /proc")
def test_twenty_unfinished_uploads_take_little_memory(install):
    server, visitor = install().serve("--no-worker")

    def memory():
        assert visitor.get("/sign-in/")[0] == 200
        return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{server.pid}/status").read_text())[1]) * 1024

    before = memory()
    with ExitStack() as open_:
        for _ in range(20):
            sender = socket.create_connection(("127.0.0.1", urlsplit(visitor.address).port), timeout=120)
            open_.enter_context(sender).sendall(LONG + bytes(12 * MB))
        assert memory() - before < 20 * MB

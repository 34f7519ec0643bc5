"""The web server, and the worker that it keeps running beside it."""

import fcntl
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connection

from operations.launch import CODE_FOLDER, say

logger = logging.getLogger("samayojan.server")
GRACE_SECONDS = 10
MB = 2**20


@contextmanager
def in_use(*, alone: bool = False) -> Iterator[None]:
    """Servers and workers hold this together. A restore holds it alone, since it changes the secret key."""
    with (settings.DATA_DIR / "in-use.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB if alone else fcntl.LOCK_SH)
        except BlockingIOError:
            raise CommandError("This installation is running. Stop its server and workers first.") from None
        yield


def serve(listener: socket.socket, *, threads: int, worker: bool) -> None:
    import waitress

    server = waitress.create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=threads,
        ident="Samayojan",
        connection_limit=500,
        asyncore_use_poll=True,
        max_request_body_size=200 * MB,
        # In memory up to here, so that a full disk is met by Django, which can explain it.
        inbuf_overflow=32 * MB,
        outbuf_overflow=32 * MB,
        **_proxy(),
    )
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))  # waitress then waits for the requests in hand.
    with _worker_beside() if worker else nullcontext():
        _announce(listener)
        server.run()
    say("Samayojan has stopped.")


def _proxy() -> dict[str, Any]:
    if not settings.TRUSTED_PROXY:
        return {}
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    return {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": headers}


def _announce(listener: socket.socket) -> None:
    from accounts.services.first_admin import first_admin_path

    say(f"Data folder: {settings.DATA_DIR}")
    if listener.getsockname()[0] in {"0.0.0.0", "::"} and not os.environ.get("SAMAYOJAN_URL"):
        say("To let people reach it by another name, or by an IP address, put that in SAMAYOJAN_URL.")
    lines = [f"Samayojan is running at {settings.SITE_URL}/ (Ctrl-C stops it)"]
    if path := first_admin_path():
        lines.append(f"Create the first admin with this link, which works once: {settings.SITE_URL}{path}")
    print(*lines, sep="\n", flush=True)
    connection.close()


@contextmanager
def _worker_beside() -> Iterator[None]:
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_a_worker, args=[stopping])
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()


def _keep_a_worker(stopping: threading.Event) -> None:
    command = [sys.executable, "-m", "config.cli", "worker", "--until-input-ends"]
    env = os.environ | {"SAMAYOJAN_DATA": str(settings.DATA_DIR)}  # It may have been a relative path.
    while not stopping.is_set():
        # The pipe closes however this process ends, so no worker is left behind.
        with subprocess.Popen(command, stdin=subprocess.PIPE, cwd=CODE_FOLDER, env=env) as worker:
            while not stopping.wait(1) and worker.poll() is None:
                pass
            worker.terminate()
            try:
                worker.wait(GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                worker.kill()  # Its job goes on at the next start.
        if not stopping.wait(2):
            logger.error("The worker ended with status %s. Starting another.", worker.returncode)

"""The web server, and the worker that it keeps running beside it."""

import fcntl
import logging
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.db import Error, connection

from operations.launch import CODE_FOLDER, say

logger = logging.getLogger("samayojan.server")
GRACE_SECONDS = 10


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

    from operations.receiving import LIMITS, MB, limit_unfinished_requests

    # /tmp may be kept in memory.
    (arriving := settings.DATA_DIR / "arriving").mkdir(mode=0o700, exist_ok=True)
    tempfile.tempdir = str(arriving)
    server = waitress.create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=threads,
        ident="Samayojan",
        connection_limit=500,
        asyncore_use_poll=True,
        outbuf_overflow=32 * MB,  # In memory up to here, so that pages are served when the disk is full.
        clear_untrusted_proxy_headers=False,  # `front_door` decides whose to believe.
        **LIMITS,
    )
    limit_unfinished_requests(server)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))  # waitress then waits for the requests in hand.
    if not worker:
        threading.Thread(target=_keep_noting_the_run, daemon=True).start()
    with _worker_beside() if worker else nullcontext():
        _announce(listener)
        server.run()
    say("Samayojan has stopped.")


def _announce(listener: socket.socket) -> None:
    from accounts.services.first_admin import first_admin_path
    from common.address import public_address

    say(f"Data folder: {settings.DATA_DIR}")
    address, host = public_address(), listener.getsockname()[0]
    if host in {"0.0.0.0", "::"} and not address:
        say("To let people reach it by another name or an IP address, give that on the System page.")
    elif address not in ("", settings.SITE_URL) and host in {"127.0.0.1", "::1"}:
        say(f"Only this machine can reach it. To serve {address}, start it with --host 0.0.0.0.")
    lines = [f"Samayojan is running at {settings.SITE_URL}/ (Ctrl-C stops it)"]
    if path := first_admin_path():
        lines.append(f"Create the first admin with this link, which works once: {settings.SITE_URL}{path}")
    print(*lines, sep="\n", flush=True)
    connection.close()


def _keep_noting_the_run() -> None:
    """A worker would. Without one, a server that has run for weeks would take its clock to be far ahead."""
    from operations.services.clock import NOTED_EVERY, note_run

    while True:
        time.sleep(NOTED_EVERY.total_seconds())
        with suppress(Error):
            note_run()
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

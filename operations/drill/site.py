"""The processes of the drill, and killing them. Only those that it started itself are touched."""

import json
import os
import signal
import subprocess
import time
from collections.abc import Callable
from typing import Any, TypeVar

import psycopg

from operations.scratch.installation import Failed, Installation, Scratch
from operations.scratch.postgresql import free_port
from operations.scratch.visitor import Visitor

DOWN_SECONDS, PATIENCE_SECONDS = 5, 180
T = TypeVar("T")


class Site:
    """Two web processes and two workers on one PostgreSQL."""

    def __init__(self, place: Scratch) -> None:
        self._cluster = place.cluster()
        self._url = self._cluster.create(fsync=True)
        self.installation: Installation = place.installation("site", self._url)
        self._ports = [free_port(), free_port()]
        self.addresses = [f"http://127.0.0.1:{port}" for port in self._ports]

    def start(self, each: int = 2) -> None:
        self._webs = [self._start("serve", "--no-worker", f"--port={port}") for port in self._ports[:each]]
        self._workers = [self._start("worker") for _ in range(each)]
        wait_until(lambda: all(map(_answers, self.addresses[:each])), "the web processes to start")

    def stop(self) -> None:
        for process in [*self._webs, *self._workers]:
            process.terminate()
        for process in [*self._webs, *self._workers]:
            process.wait(PATIENCE_SECONDS)

    def health(self) -> Any:
        return json.loads(Visitor(self.addresses[0]).get("/health/")[1])

    def kill_a_web_process(self) -> None:
        os.kill(self._webs[0].pid, signal.SIGKILL)
        time.sleep(DOWN_SECONDS)
        self._webs[0] = self._start("serve", "--no-worker", f"--port={self._ports[0]}")
        wait_until(lambda: _answers(self.addresses[0]), "the web process to come back")

    def kill_a_worker(self) -> None:
        """One that is in the middle of a job."""
        victim = self._workers.pop(
            self._workers.index(wait_until(self._busy_worker, "a worker to take a job"))
        )
        os.kill(victim.pid, signal.SIGKILL)
        time.sleep(DOWN_SECONDS)
        self._workers.append(self._start("worker"))

    def kill_the_database(self) -> None:
        self._cluster.stop()
        time.sleep(DOWN_SECONDS)
        self._cluster.start()

    def _busy_worker(self) -> subprocess.Popen[str] | None:
        with psycopg.connect(self._url) as database:
            running = database.execute(
                "SELECT worker_ids ->> -1 FROM django_tasks_database_dbtaskresult WHERE status = 'RUNNING'"
            )
            busy = {int(name.partition("-")[0]) for (name,) in running}
        return next((worker for worker in self._workers if worker.pid in busy), None)

    def _start(self, *arguments: str) -> subprocess.Popen[str]:
        return self.installation.start(*arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def wait_until(condition: Callable[[], T | None], what: str) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        if found := condition():
            return found
        time.sleep(0.05)
    raise Failed(f"Waited {PATIENCE_SECONDS} seconds for {what}.")


def _answers(address: str) -> bool:
    try:
        return Visitor(address).get("/sign-in/")[0] == 200
    except OSError:
        return False

"""A throwaway PostgreSQL. CI runs `python -m operations.scratch.postgresql start|stop FOLDER`."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path


def programs() -> Path | None:
    """The folder that holds PostgreSQL's server programs, if it is installed."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(found).resolve().parent if found else None


class Cluster:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.

    def create(self, *, fsync: bool = False) -> str:
        """Start a new server, and give its address."""
        self.folder.mkdir(exist_ok=True)
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run(
            "initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "-N"
        )
        port = free_port()
        with (self.folder / "postgresql.conf").open("a") as settings:
            settings.write(f"port={port}\nlisten_addresses='127.0.0.1'\nunix_socket_directories=''\n")
            settings.write(f"fsync={'on' if fsync else 'off'}\n")
        self.start()
        return f"postgres://postgres@127.0.0.1:{port}/postgres"

    def start(self) -> None:
        self._run("pg_ctl", "start", "--wait", "--log", self.folder / "log")

    def stop(self) -> None:
        """At once, with no checkpoint: the next start is a crash recovery."""
        if (self.folder / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def _run(self, program: str, *arguments: str | Path) -> None:
        command = [(programs() or Path()) / program, "--pgdata", self.folder, *arguments]
        subprocess.run([*map(str, command)], user=self.user, cwd="/", stdout=subprocess.DEVNULL, check=True)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


if __name__ == "__main__":
    action, cluster = sys.argv[1], Cluster(Path(sys.argv[2]))
    if action == "start":
        print(cluster.create())
    else:
        cluster.stop()

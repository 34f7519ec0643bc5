"""A throwaway PostgreSQL on loopback. CI runs `python -m tests.postgresql start|stop FOLDER`."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path


def programs():
    """The folder that holds PostgreSQL's server programs, if it is installed."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class Cluster:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.

    def create(self):
        """Start a new server, and give its address."""
        self.folder.mkdir(exist_ok=True)
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run(
            "initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8", "-N"
        )
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        with (self.folder / "postgresql.conf").open("a") as settings:
            settings.write(
                f"port={port}\nlisten_addresses='127.0.0.1'\nunix_socket_directories=''\nfsync=off\n"
            )
        self.start()
        return f"postgres://postgres@127.0.0.1:{port}/postgres"

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log", self.folder / "log")

    def stop(self):
        """At once, as in a power cut."""
        if (self.folder / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def _run(self, program, *arguments):
        command = [programs() / program, "--pgdata", self.folder, *arguments]
        subprocess.run(command, user=self.user, cwd="/", stdout=subprocess.DEVNULL, check=True)


if __name__ == "__main__":
    action, cluster = sys.argv[1], Cluster(sys.argv[2])
    if action == "start":
        print(cluster.create())
    else:
        cluster.stop()

"""An installation run as its users run it: through the command, in processes of its own."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from operations.launch import CODE_FOLDER
from operations.scratch.postgresql import Cluster

COMMAND = [sys.executable, "-P", "-m", "config.cli"]
LONGEST_SECONDS = 1800


class Failed(Exception):
    pass


class Installation:
    """None of the calling installation's settings reach it."""

    def __init__(self, folder: Path, database_url: str = "") -> None:
        self.folder = folder
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(("SAMAYOJAN_", "DJANGO_"))}
        self.env |= {
            "SAMAYOJAN_DATA": folder.name,
            "DATABASE_URL": database_url,
            "PYTHONPATH": str(CODE_FOLDER),
        }
        self.processes: list[subprocess.Popen[str]] = []

    def start(self, *arguments: object, **options: Any) -> subprocess.Popen[str]:
        given: dict[str, Any] = {
            "env": self.env,
            "cwd": self.folder.parent,
            "stdout": subprocess.PIPE,
        } | options
        command = [*COMMAND, *map(str, arguments)]
        self.processes.append(subprocess.Popen(command, process_group=0, text=True, **given))
        return self.processes[-1]

    def finish(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        process = self.start(*arguments, stderr=subprocess.PIPE)
        out, err = process.communicate(timeout=LONGEST_SECONDS)
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        """Run one of our functions there, in a new process. Its arguments and result are plain JSON."""
        code = (
            f"import json, {function.__module__} as module; "
            f"print(json.dumps(module.{function.__name__}(*json.loads({json.dumps(arguments)!r}))))"
        )
        done = self.finish("shell", "--no-imports", "--command", code)
        if done.returncode:
            raise Failed(done.stderr)
        return json.loads(done.stdout.splitlines()[-1])

    def close(self) -> None:
        for process in self.processes:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            if process.stdout:
                process.stdout.close()


class Scratch:
    """A temporary folder. Whatever is started in it is stopped before it is removed."""

    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self.folder, self._stack = folder, stack

    def cluster(self) -> Cluster:
        cluster = Cluster(self.folder / "postgresql")
        self._stack.callback(cluster.stop)
        return cluster

    def installation(self, name: str, database_url: str = "") -> Installation:
        installation = Installation(self.folder / name, database_url)
        self._stack.callback(installation.close)
        return installation


@contextmanager
def scratch() -> Iterator[Scratch]:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    with tempfile.TemporaryDirectory(prefix="samayojan-scratch-") as folder, ExitStack() as stack:
        os.chmod(folder, 0o711)  # PostgreSQL may run as another user.
        yield Scratch(Path(folder), stack)

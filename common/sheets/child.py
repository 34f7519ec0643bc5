"""Opening a stranger's file in a child process, under limits of memory and time.

The child runs this file, and imports the module without `common.sheets` itself, which would load Django.
"""

import importlib
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any


def in_child(module: str, content: bytes, *numbers: int) -> Any:
    """What `module.work(content, *numbers)` returns, or "large" or "damaged"."""
    from common.sheets import limits

    command = [sys.executable, "-P", __file__, module, *map(str, (limits.MAX_UNPACKING_MB, *numbers))]
    try:
        child = subprocess.run(
            command, input=content, capture_output=True, timeout=limits.MAX_UNPACKING_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        return "large"
    if child.returncode:
        return "large" if child.returncode < 0 or b"MemoryError" in child.stderr else "damaged"
    return pickle.loads(child.stdout)


def _limit_memory(megabytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Not every system has these limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 2**20, megabytes * 2**20))


def _main(module: str, megabytes: int, *numbers: int) -> None:
    _limit_memory(megabytes)
    package = sys.modules["sheets"] = ModuleType("sheets")
    package.__path__ = [str(Path(__file__).parent)]
    work = importlib.import_module(f"sheets.{module}").work
    pickle.dump(work(sys.stdin.buffer.read(), *numbers), sys.stdout.buffer)


if __name__ == "__main__":
    _main(sys.argv[1], *map(int, sys.argv[2:]))

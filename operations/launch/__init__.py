"""What happens before Django starts. Importing any of this needs only the standard library."""

import fcntl
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

CODE_FOLDER = Path(__file__).resolve().parent.parent.parent


def say(message: str) -> None:
    """Set-up messages go to standard error, so that a command's own output can be piped."""
    print(message, file=sys.stderr, flush=True)


@contextmanager
def one_at_a_time(path: Path) -> Iterator[None]:
    """Wait for any other process that is doing the same set-up. The lock dies with its holder."""
    with path.open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield

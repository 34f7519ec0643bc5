"""`./run test`."""

import os
import sys
from pathlib import Path
from typing import NoReturn

from operations.launch import CODE_FOLDER, say
from operations.launch.packages import ensure_pango, ensure_test_tools


def run_tests(arguments: list[str]) -> NoReturn:
    if not (CODE_FOLDER / "tests" / "settings.py").exists():
        sys.exit("The tests come with the source, not with the package: use `./run test` in a clone.")
    if not ensure_pango():
        sys.exit(1)
    if not ensure_test_tools():
        if os.environ.get("CI"):
            sys.exit(1)
        say("Going on without them: the tests that need them are skipped.")
    if Path.cwd() != CODE_FOLDER:
        arguments = list(map(_from_here, ["", *arguments], arguments))
        os.chdir(CODE_FOLDER)
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)  # It would win over the tests' scratch settings.
    os.execv(sys.executable, [sys.executable, "-m", "pytest", *_processes(arguments), *arguments])


def _processes(arguments: list[str]) -> list[str]:
    """Several, unless a file is named or the tests' own output is wanted. A later -n wins."""
    if any(one == "-s" or one.partition("::")[0].endswith(".py") for one in arguments):
        return []
    return ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]


def _from_here(option: str, argument: str) -> str:
    is_path = option not in {"-k", "-m", "-p"} and os.path.exists(argument.partition("::")[0])
    return os.path.join(os.getcwd(), argument) if is_path else argument

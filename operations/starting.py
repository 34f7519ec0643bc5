"""Starting Django for the `samayojan` command, on a database that is up to date."""

import difflib
import gc
import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import (
    CommandError,
    call_command,
    execute_from_command_line,
    get_commands,
    load_command_class,
)

from operations.launch.packages import ensure_pango
from operations.outages import outage_behind
from operations.server import in_use, serve

# Django's own. A command of ours says so itself, with `needs_database = False`. One that mends a lost key
# says `needs_secret_key = False`, and one that must not create a database says `needs_installation = True`.
LEAVE_THE_DATABASE_ALONE = {
    *("check", "compilemessages", "dbshell", "diffsettings", "findstatic", "help", "makemessages"),
    *("makemigrations", "sendtestemail", "showmigrations", "sqlmigrate"),
}


def run_command(name: str, arguments: list[str]) -> None:
    with _django():
        from operations.services.upgrade import (
            back_up_before_migrating,
            bring_up_to_date,
            require_installation,
            require_our_key,
        )

        if name == "migrate" and arguments:
            if not {"--plan", "--check", "--help", "-h"}.intersection(arguments):
                require_our_key()
                back_up_before_migrating()
        elif name not in LEAVE_THE_DATABASE_ALONE and not {"--help", "-h"}.intersection(arguments):
            command = _command(name)
            ensure_pango()  # If it cannot be had, a command that makes no PDF still works.
            if getattr(command, "needs_installation", False):
                require_installation()
            if getattr(command, "needs_database", True):
                bring_up_to_date(any_key=not getattr(command, "needs_secret_key", True))
        with in_use() if name == "worker" else nullcontext():
            execute_from_command_line(["samayojan", name, *arguments])


def run_server(listener: socket.socket, *, demo: bool, threads: int, worker: bool) -> None:
    with _django(), in_use():
        from operations.services.upgrade import bring_up_to_date

        bring_up_to_date()
        if demo:
            call_command("load_demo")
        serve(listener, threads=threads, worker=worker)


def _command(name: str) -> object:
    commands = get_commands()
    if name not in commands:
        close = difflib.get_close_matches(name, [*commands, "serve", "demo", "calculate"], n=1)
        hint = f"Did you mean {close[0]}?" if close else "`help` lists the commands."
        raise CommandError(f"There is no command {name!r}. {hint}")
    return load_command_class(commands[name], name)


@contextmanager
def _django() -> Iterator[None]:
    """Set Django up, and end with a sentence, not a traceback, when the fault is not in the code."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        django.setup()
        # Pricing makes many small objects: by default a tenth of its time goes on looking for cycles.
        gc.freeze()
        gc.set_threshold(10_000)
        yield
    except (CommandError, ImproperlyConfigured) as error:
        sys.exit(str(error))
    except Exception as error:
        if outage := outage_behind(error):
            sys.exit(f"{outage.title}: {error}")
        raise

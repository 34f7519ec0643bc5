"""The `samayojan` command. `./run` comes here too, once it has a virtual environment.

Django is imported late: `calculate` and `test` run without it, and the others first choose its settings.
"""

import os
import sys

from config import __version__
from config.data_folder import data_folder
from operations.launch.listening import listen, parse_options
from operations.launch.packages import ensure_pango
from operations.launch.testing import run_tests

USAGE = """\
Samayojan: price-adjustment bills. Use `./run COMMAND` in a clone, or `samayojan COMMAND` once installed.

  (no command), serve   serve this installation, with a worker [--host H] [--port N] [--no-worker]
  demo                  serve a made-up division from a data folder of its own [--port N]
  calculate FILE...     price case files, with no database [--json]
  worker                run a worker alone
  backup FILE           write everything to one file, even while the server runs
  restore FILE          load a backup into an empty installation
  benchmark             measure speed and memory on made-up data [--json]
  test                  run the quick tests [--all]; further arguments go to pytest
  commands              list every other command; each takes --help
"""
# The demo's passwords are public: it must never reach a real database, address or mailbox.
NOT_FOR_THE_DEMO = ["DATABASE_URL", "SAMAYOJAN_URL", "SAMAYOJAN_HOST", "SAMAYOJAN_MAIL_HOST"]


def main() -> int:
    try:
        return _dispatch(sys.argv[1:])
    except KeyboardInterrupt:
        return 130


def _dispatch(arguments: list[str]) -> int:
    match arguments:
        case ["help" | "--help" | "-h"]:
            print(USAGE, end="")
        case ["version" | "--version"]:
            print(__version__)
        case ["calculate", *rest]:
            from billing.calculate import main as calculate

            return calculate(rest)
        case ["test", *rest]:
            run_tests(rest)
        case ["serve" | "demo" as command, *rest]:
            _serve(command, rest)
        case [command, *rest] if not command.startswith("-"):
            from operations.starting import run_command

            run_command("help" if command == "commands" else command, rest)
        case _:
            _serve("serve", arguments)
    return 0


def _serve(command: str, arguments: list[str]) -> None:
    from operations.starting import run_server

    if command == "demo":
        os.environ["SAMAYOJAN_DATA"] = str(data_folder() / "demo")
        for name in NOT_FOR_THE_DEMO:
            os.environ.pop(name, None)
    options = parse_options(command, arguments)
    listener = listen(options.host, options.port)
    if not ensure_pango():
        sys.exit(1)
    run_server(listener, demo=command == "demo", threads=options.threads, worker=not options.no_worker)


if __name__ == "__main__":
    sys.exit(main())

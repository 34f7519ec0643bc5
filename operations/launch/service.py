"""`samayojan service`: the systemd unit that starts this installation with the machine. It starts nothing."""

import argparse
import os
import pwd
import shlex
import sys
from pathlib import Path

from config.data_folder import data_folder, whole_file
from operations.launch import CODE_FOLDER, say
from operations.launch.listening import add_options

UNIT = """\
[Unit]
Description=Samayojan: price-adjustment bills
Wants=network-online.target
After=network-online.target time-sync.target postgresql.service
RequiresMountsFor={folder}
StartLimitIntervalSec=0

[Service]
User={user}
EnvironmentFile={settings}
ExecStart={command}
Restart=always
RestartSec=10
# The server stops its own worker.
KillMode=mixed
TimeoutStopSec=30

[Install]
WantedBy=multi-user.target
"""
NEXT = """\
Wrote {unit}, and today's settings to {settings}.
To start Samayojan now, and whenever this machine starts, stop any copy that is running, and run:

{copy}    sudo systemctl daemon-reload
    sudo systemctl enable --now samayojan

`journalctl -u samayojan` shows what it prints, such as the first admin's link."""
SYSTEM_FOLDER = Path("/etc/systemd/system")
NOT_SETTINGS = {"SAMAYOJAN_BACKUP_PASSPHRASE"}


def write_service(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="samayojan service", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="for the unit (this folder)")
    parser.add_argument("--user", help="whom it runs as (the data folder's owner)")
    parser.add_argument("--replace", action="store_true", help="write over an earlier unit and its settings")
    add_options(parser)
    options, data = parser.parse_args(arguments), data_folder()
    unit, settings = options.folder.resolve() / "samayojan.service", data / "service.env"
    if not options.replace and (found := [path for path in (unit, settings) if path.exists()]):
        sys.exit(f"{found[0]} exists already. Add --replace to write over it.")
    if not (options.folder.is_dir() and options.port):
        sys.exit("A service needs a fixed port." if not options.port else f"{options.folder} is no folder.")
    if is_new := not data.exists():
        say(f"There is no installation in {data} yet. Is SAMAYOJAN_DATA set as you meant?")
    try:
        data.mkdir(mode=0o700, parents=True, exist_ok=True)
        user = pwd.getpwnam(options.user) if options.user else pwd.getpwuid(data.stat().st_uid)
        if is_new:
            os.chown(data, user.pw_uid, user.pw_gid)
        with whole_file(settings, replace=True) as file:  # Private: it may hold passwords.
            file.write(_settings(data, options).encode())
        command = " ".join(_word(word).replace("$", "$$") for word in _command(options))
        named = {"folder": _word(data), "settings": str(settings).replace("%", "%%"), "command": command}
        unit.write_text(UNIT.format(user=user.pw_name, **named))
    except KeyError:
        sys.exit("This machine has no such user.")
    except OSError as error:
        sys.exit(f"The unit was not written. {error.filename}: {error.strerror}.")
    copy = f"    sudo cp {shlex.quote(str(unit))} {SYSTEM_FOLDER}/\n" * (unit.parent != SYSTEM_FOLDER)
    print(NEXT.format(unit=unit, settings=settings, copy=copy))


def _command(options: argparse.Namespace) -> list[object]:
    run = CODE_FOLDER / "run"  # In a clone. It installs what a `git pull` needs.
    program: list[object] = [run] if run.is_file() else [sys.executable, "-P", "-m", "config.cli"]
    return [*program, "serve", f"--threads={options.threads}", *["--no-worker"] * options.no_worker]


def _settings(data: Path, options: argparse.Namespace) -> str:
    given = {k: v for k, v in os.environ.items() if k.startswith("SAMAYOJAN_") or k == "DATABASE_URL"}
    for name in ("SAMAYOJAN_BACKUP_FOLDER", "SAMAYOJAN_WHEELS"):  # A service starts in another folder.
        if given.get(name):
            given[name] = Path(given[name]).expanduser().resolve().as_posix()
    given |= {
        "SAMAYOJAN_DATA": str(data),
        "SAMAYOJAN_HOST": options.host,
        "SAMAYOJAN_PORT": str(options.port),
    }
    given["SAMAYOJAN_VENV"] = sys.prefix
    return "".join(f"{k}={_quoted(v)}\n" for k, v in sorted(given.items()) if v and k not in NOT_SETTINGS)


def _word(word: object) -> str:
    return _quoted(str(word)).replace("%", "%%")


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'

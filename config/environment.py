"""Reading the settings that an installation gives in environment variables."""

import os
import socket
from contextlib import suppress
from functools import cache
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from config.data_folder import DATABASE_FILE

LOG_LEVELS = ["DEBUG", "INFO", "WARNING", "ERROR"]
NAMED_PROXIES = {"*": ["0.0.0.0/0", "::/0"], "localhost": ["127.0.0.1", "::1"]}


def site_url() -> str:
    if named := os.environ.get("SAMAYOJAN_URL"):
        return _origin(named)
    host = os.environ.get("SAMAYOJAN_HOST") or "127.0.0.1"
    if host in {"0.0.0.0", "::"}:
        host = socket.gethostname().lower()
    return f"http://{_bracketed(host)}:{os.environ.get('SAMAYOJAN_PORT') or 8000}"


def allowed_hosts(url: str) -> list[str]:
    others = os.environ.get("SAMAYOJAN_OTHER_HOSTS", "").replace(",", " ").split()
    return [_bracketed(urlsplit(url).hostname or ""), *others, "localhost", "127.0.0.1", "[::1]"]


@cache
def proxies(named: str) -> list[IPv4Network | IPv6Network]:
    words = [one for word in named.replace(",", " ").split() for one in NAMED_PROXIES.get(word, [word])]
    try:
        return [ip_network(word, strict=False) for word in words]
    except ValueError as error:
        raise ImproperlyConfigured(
            f"SAMAYOJAN_PROXY must be addresses or ranges, such as 10.0.0.5, 10.42.0.0/16: {error}."
        ) from None


def trusted_proxy(*, https: bool) -> str:
    named = os.environ.get("SAMAYOJAN_PROXY", "").strip() or ("127.0.0.1" if https else "")
    proxies(named)
    return named


def backup_folder(data: Path) -> Path:
    named = os.environ.get("SAMAYOJAN_BACKUP_FOLDER")
    return Path(named).expanduser().resolve() if named else data / "backups"


def backups_kept() -> int:
    if not (named := os.environ.get("SAMAYOJAN_BACKUPS_KEPT") or "14").isdecimal():
        raise ImproperlyConfigured(
            "SAMAYOJAN_BACKUPS_KEPT must be a whole number. 0 takes no nightly backup."
        )
    return int(named)


def database(folder: Path) -> dict[str, Any]:
    if not (url := os.environ.get("DATABASE_URL")):
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / DATABASE_FILE,
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    try:
        chosen = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    except ValueError:
        chosen = {}
    if chosen.get("ENGINE") != "django.db.backends.postgresql":
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgres://user:password@host:5432/name. Unset it to use SQLite."
        )
    options: Any = chosen.get("OPTIONS", {})
    return chosen | {"OPTIONS": {"connect_timeout": 5, **options}}


def logging(folder: Path) -> dict[str, Any]:
    """Everything goes to standard error. Errors are also kept in a file, which outlasts a closed terminal."""
    level = (os.environ.get("SAMAYOJAN_LOG_LEVEL") or "INFO").upper()
    if level not in LOG_LEVELS:
        raise ImproperlyConfigured(f"SAMAYOJAN_LOG_LEVEL must be one of {', '.join(LOG_LEVELS)}.")
    errors_only = ["fontTools", "waitress.queue", "weasyprint"]
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"format": "%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s"}},
        "handlers": {
            "console": {"class": "logging.StreamHandler", "formatter": "line", "level": level},
            "file": {
                "class": "logging.FileHandler",
                "filename": folder / "errors.log",
                "encoding": "utf-8",
                "formatter": "line",
                "level": "ERROR",
            },
        },
        "root": {"handlers": ["console", "file"], "level": "WARNING"},
        "loggers": {
            "django": {"handlers": [], "level": "WARNING"},
            "django.request": {"level": "CRITICAL"},  # Ours say the same, without one-time links' secrets.
            "samayojan": {"level": level},
            **{name: {"level": "ERROR"} for name in errors_only},
        },
    }


def _origin(text: str) -> str:
    with suppress(ValueError):
        url = urlsplit(text.strip().lower().rstrip("/"))
        bare = url.hostname and url.port != 0 and not (url.path or url.query or url.username)
        if url.scheme in {"http", "https"} and bare:
            return f"{url.scheme}://{url.netloc}"
    raise ImproperlyConfigured("SAMAYOJAN_URL must look like https://bills.example.org, with no path.")


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host

"""Telling trouble with the disk or the database from a fault in the code."""

import errno
import sqlite3
from typing import NamedTuple

import psycopg
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _


class Outage(NamedTuple):
    title: Promise
    advice: Promise


DISK_FULL = Outage(
    _("The server's disk is full"),
    _("Ask your admin to free some space on it. Then try again."),
)
DISK_FAULT = Outage(
    _("The server's disk is full or cannot be written to"),
    _("Ask your admin to check the disk. Then try again."),
)
DATABASE_DOWN = Outage(
    _("The database cannot be reached"),
    _("Try again in a minute. If this lasts, tell your admin."),
)
DATABASE_BUSY = Outage(
    _("The database is busy with other work"),
    _("Try again in a minute."),
)

SYSTEM = {errno.ENOSPC: DISK_FULL, errno.EDQUOT: DISK_FULL, errno.EFBIG: DISK_FULL, errno.EROFS: DISK_FAULT}
SQLITE = {
    sqlite3.SQLITE_FULL: DISK_FULL,
    sqlite3.SQLITE_IOERR: DISK_FAULT,
    sqlite3.SQLITE_READONLY: DISK_FAULT,
    sqlite3.SQLITE_CANTOPEN: DATABASE_DOWN,
    sqlite3.SQLITE_NOTADB: DATABASE_DOWN,
    sqlite3.SQLITE_BUSY: DATABASE_BUSY,
}
# By the start of the SQLSTATE. A lost connection has none.
POSTGRESQL = {"53100": DISK_FULL, "58": DISK_FAULT, "40": DATABASE_BUSY, "55P03": DATABASE_BUSY}


def outage_behind(error: BaseException | None) -> Outage | None:
    """The first cause counts: a failed write is often followed by a failed rollback."""
    if error is None:
        return None
    return outage_behind(error.__cause__ or error.__context__) or _outage(error)


def _outage(error: BaseException) -> Outage | None:
    if isinstance(error, OSError):
        return SYSTEM.get(error.errno or 0)
    if isinstance(error, sqlite3.Error):
        return SQLITE.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    if isinstance(error, psycopg.OperationalError):
        state = error.sqlstate or ""
        return next((kind for start, kind in POSTGRESQL.items() if state.startswith(start)), DATABASE_DOWN)
    return None

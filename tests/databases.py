"""The tests' database, without migrating it at every start."""

import hashlib
import sqlite3
import sys
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import patch

import pytest
from django.apps import apps
from django.core.management import call_command
from django.core.management.commands import flush, migrate
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from operations.launch import one_at_a_time
from tests.support import ROOT, drop_triggers

KEPT = ROOT / ".pytest_cache" / "migrated"


def _migrations_digest():
    digest = hashlib.sha256((ROOT / "requirements.txt").read_bytes() + sys.version.encode())
    for app in apps.get_app_configs():
        if package := find_spec(MigrationLoader.migrations_module(app.label)[0]):
            for path in sorted(Path(package.submodule_search_locations[0]).glob("*.py")):
                digest.update(f"{app.label}/{path.name}".encode() + path.read_bytes())
    return digest.hexdigest()[:20]


def _copy(source, target):
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)


def _fill_with_tables(path):
    """Triggers and seeded rows follow the code, not the migrations, so the kept copy has none."""
    KEPT.mkdir(parents=True, exist_ok=True)
    kept = KEPT / f"{_migrations_digest()}.sqlite3"
    with one_at_a_time(KEPT / "lock"):
        if kept.exists():
            return _copy(kept, path)
        with patch.object(migrate, "emit_post_migrate_signal"):
            call_command("migrate", verbosity=0)
        for stale in KEPT.glob("*.sqlite3*"):
            stale.unlink()
        _copy(path, unfinished := KEPT / "unfinished.sqlite3")
        unfinished.rename(kept)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings):
    """Django's empty SQLite file is replaced by a migrated one, which leaves `migrate` little to do."""
    if connection.vendor != "sqlite":
        yield
        return
    create = connection.creation._create_test_db

    def create_with_tables(*arguments):
        path = create(*arguments)
        connection.close()
        connection.settings_dict["NAME"] = path
        _fill_with_tables(path)
        return path

    with patch.object(connection.creation, "_create_test_db", create_with_tables):
        yield


@pytest.fixture(autouse=True, scope="session")
def _flush_past_triggers():
    """Emptying the database between tests must first lift the seals; `flush` then puts them back."""
    handle = flush.Command.handle

    def unsealed(self, **options):
        drop_triggers()
        return handle(self, **options)

    with patch.object(flush.Command, "handle", unsealed):
        yield

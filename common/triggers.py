"""Triggers that make the database itself refuse to change or delete an AppendOnly row.

They are installed after every `migrate`, not in a migration: SQLite drops a table's triggers whenever a
migration rebuilds it.
"""

from typing import Any

from django.apps import apps
from django.db import connections, models
from django.db.backends.base.base import BaseDatabaseWrapper

from common.models import AppendOnly

REFUSAL = "This record is sealed: it cannot be changed or deleted"


def sealed_models(connection: BaseDatabaseWrapper) -> list[type[models.Model]]:
    tables = set(connection.introspection.table_names())
    return [m for m in apps.get_models() if issubclass(m, AppendOnly) and m._meta.db_table in tables]


def install_after_migrating(using: str, **_: Any) -> None:
    install_triggers(connections[using])


def install_triggers(connection: BaseDatabaseWrapper) -> None:
    make = _sqlite_triggers if connection.vendor == "sqlite" else _postgresql_triggers
    with connection.cursor() as cursor:
        for model in sealed_models(connection):
            for statement in make(model):
                cursor.execute(statement)


def _postgresql_triggers(model: type[models.Model]) -> list[str]:
    table = model._meta.db_table
    return [
        "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION '{REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; END $$",
        f'CREATE OR REPLACE TRIGGER sealed_{table}_change BEFORE UPDATE OR DELETE ON "{table}" '
        "FOR EACH ROW EXECUTE FUNCTION refuse_change()",
        f'CREATE OR REPLACE TRIGGER sealed_{table}_truncate BEFORE TRUNCATE ON "{table}" '
        "EXECUTE FUNCTION refuse_change()",
    ]


def _sqlite_triggers(model: type[models.Model]) -> list[str]:
    table = model._meta.db_table
    # INSERT OR REPLACE deletes the row that it collides with, and fires no delete trigger.
    collides = " OR ".join(
        f'EXISTS (SELECT 1 FROM "{table}" WHERE ' + " AND ".join(f'"{c}" = NEW."{c}"' for c in key) + ")"
        for key in _unique_keys(model)
    )
    events = {
        "update": f'UPDATE ON "{table}"',
        "delete": f'DELETE ON "{table}"',
        "replace": f'INSERT ON "{table}" WHEN {collides}',
    }
    return [
        f"CREATE TRIGGER IF NOT EXISTS sealed_{table}_{name} BEFORE {event} "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for name, event in events.items()
    ]


def _unique_keys(model: type[models.Model]) -> list[list[str | None]]:
    columns = {field.name: field.column for field in model._meta.fields}
    return [[field.column] for field in model._meta.fields if field.unique] + [
        [columns[name] for name in constraint.fields] for constraint in model._meta.total_unique_constraints
    ]

"""The tables as they stood after given migrations.

A backup names its migrations. Restoring builds exactly those tables, fills them, and migrates on, so a later
version needs no code for old backups beyond its migrations.
"""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Key = tuple[str, str]  # (app, migration)


def applied_migrations() -> list[Key]:
    return sorted(MigrationRecorder(connection).applied_migrations())


class Schema:
    def __init__(self, migrations: Iterable[Key]) -> None:
        self._loader = MigrationLoader(None)
        self._named = set(migrations)
        self._steps: list[Migration] = [
            step
            for key, step in self._loader.graph.nodes.items()
            if step and (key in self._named or (step.replaces and self._named.issuperset(step.replaces)))
        ]

    def is_from_a_later_version(self) -> bool:
        known = {key for step in self._steps for key in [(step.app_label, step.name), *step.replaces]}
        return any(app in self._loader.migrated_apps for app, _ in self._named - known)

    def models(self) -> dict[str, type[Model]]:
        state = self._loader.project_state([(step.app_label, step.name) for step in self._steps])
        models = state.apps.get_models(include_auto_created=True)
        return {m._meta.db_table: m for m in models if m._meta.managed and not m._meta.proxy}

    def create(self) -> None:
        MigrationExecutor(connection).migrate([], plan=[(step, False) for step in self._steps])

    def drop(self) -> None:
        cascade = " CASCADE" if connection.vendor == "postgresql" else ""
        with connection.cursor() as cursor:
            for table in [*self.models(), "django_migrations"]:
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")

"""Until now these four were all the built-in clauses, and no office could take their keys."""

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps

KEYS = ["ap-go-62", "odisha-gcc-54", "odisha-om-15847", "rusdip-circular-40"]


def mark_built_in(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    postgresql = schema_editor.connection.vendor == "postgresql"
    # The rows are sealed. `common.triggers` seals them again after the migration.
    if postgresql:
        schema_editor.execute(
            "DROP TRIGGER IF EXISTS sealed_contracts_clauseversion_change ON contracts_clauseversion"
        )
    else:
        schema_editor.execute("DROP TRIGGER IF EXISTS sealed_contracts_clauseversion_update")
    apps.get_model("contracts", "ClauseVersion").objects.filter(office=None, key__in=KEYS).update(
        built_in=True
    )
    if postgresql:  # Checks left pending would stop a later migration in a restore's one transaction.
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("contracts", "0005_classes_of_work")]

    operations = [migrations.RunPython(mark_built_in, migrations.RunPython.noop)]

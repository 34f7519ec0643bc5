"""A confirmation used to cover every day up to its last. Each now says so, from its series' first price.

So no amount moves, and a price entered later for a still earlier day is not taken as confirmed.
"""

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.db.models import Min, Value
from django.db.models.functions import Least


def give_first_days(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    Confirmation, Figure = apps.get_model("indices", "Confirmation"), apps.get_model("indices", "Figure")
    postgresql = schema_editor.connection.vendor == "postgresql"
    # The rows are sealed. `common.triggers` seals them again after the migration.
    if postgresql:
        schema_editor.execute(
            "DROP TRIGGER IF EXISTS sealed_indices_confirmation_change ON indices_confirmation"
        )
    else:
        schema_editor.execute("DROP TRIGGER IF EXISTS sealed_indices_confirmation_update")
    prices = Figure.objects.filter(series__in=Confirmation.objects.values("series"))
    for series, earliest in list(prices.values_list("series").annotate(Min("at"))):
        Confirmation.objects.filter(series=series, first=None).update(first=Least("until", Value(earliest)))
    if postgresql:  # Checks left pending would stop a later migration in a restore's one transaction.
        schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [("indices", "0002_stretches_of_days")]

    operations = [migrations.RunPython(give_first_days, migrations.RunPython.noop)]

"""An amendment is approved only if it still does what it shows, word for word."""

from typing import Any

from django.db import migrations

REWORDED = {
    "Late work": "Delayed work",
    "Reason for the settings": "Reason for the interpretations",
    "Use them, and put them right in a later bill": "Use them, and correct them in a later bill",
}


def reword(apps: Any, _editor: Any) -> None:
    waiting = apps.get_model("contracts", "Amendment").objects.filter(status="pending", section="settings")
    for amendment in waiting:
        amendment.differences = [[REWORDED.get(cell, cell) for cell in row] for row in amendment.differences]
        amendment.save(update_fields=["differences"])


class Migration(migrations.Migration):
    dependencies = [("contracts", "0007_plainer_labels")]

    operations = [migrations.RunPython(reword, migrations.RunPython.noop)]

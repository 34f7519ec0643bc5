"""What release 0.1.0 stored means the same today."""

import json
import zipfile

from tests.support import ROOT

BACKUP = ROOT / "tests" / "backups" / "0.1.0.zip"
CONFIRMED = """
import json
from django.db import DatabaseError
from indices.selectors.figures import standing_figures
from indices.selectors.stretches import unconfirmed_days
found = standing_figures(set(Confirmation.objects.values_list("series", flat=True)))
try:
    Confirmation.objects.update(checked_in="changed")
    sealed = False
except DatabaseError:
    sealed = True
print(json.dumps({
    "until": {pk: str(one.confirmed_until) for pk, one in found.items()},
    "gaps": sum(len(unconfirmed_days(one, one.confirmed_until)) for one in found.values()),
    "rows": Confirmation.objects.exclude(first=None).count(),
    "sealed": sealed,
}))
"""


def test_every_day_that_was_confirmed_still_is(install, database):
    with zipfile.ZipFile(BACKUP) as file:
        columns = json.loads(file.read("manifest.json"))["tables"]["indices_confirmation"]["columns"]
        lines = file.read("tables/indices_confirmation.jsonl").splitlines()
    rows = [dict(zip(columns, json.loads(line), strict=True)) for line in lines]
    until = {str(row["series_id"]): row["until"] for row in sorted(rows, key=lambda row: row["until"])}
    installation = install(database)
    installation.run("restore", BACKUP)
    assert until
    assert json.loads(installation.python(CONFIRMED)) == {
        "until": until,
        "gaps": 0,
        "rows": len(rows),
        "sealed": True,
    }

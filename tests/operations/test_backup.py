import json
import stat
import threading
import zipfile
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from accounts.models import Office
from operations.backup import BackupError, archive, rows
from operations.models import Backup
from operations.services.backup import restore_backup, write_backup

RECORDS = "from tests.operations.records import *; "
# Made by each release with `./run load_demo && ./run backup tests/backups/VERSION.zip`. Never remade.
# Its keys are those of a made-up installation, and guard nothing.
KEPT = sorted((Path(__file__).parent.parent / "backups").glob("*.zip"))


def digests(installation):
    return json.loads(installation.python(RECORDS + "print_digests()"))


def rewritten(source, change):
    """A sound file whose manifest has been changed."""
    path = source.with_name("rewritten.zip")
    with archive.reading(source) as old, archive.writing(path) as new:
        manifest = old.read_manifest()
        for table in manifest.tables:
            new.write_rows(table, old.read_rows(table))
        change(manifest)
        new.write_manifest(manifest)
    return path


@pytest.fixture
def backup(transactional_db, tmp_path):
    write_backup(path=tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_every_value_survives_a_move_from_one_database_to_the_other(install, database):
    old, new = install(database), install("postgresql" if database == "sqlite" else "sqlite")
    old.python(RECORDS + "make_awkward_records()")
    old.run("backup", "move.zip")
    new.run("restore", "move.zip")
    assert digests(new) == digests(old)

    assert new.python("print(Office.objects.create(code='N').pk)") == "4", "the deleted office was 3"
    sealed = "try: Attachment.objects.update(name='x')\nexcept Exception as refusal: print(refusal)"
    assert "sealed" in new.python(sealed)
    assert "is not empty" in new.run("restore", "move.zip", succeeds=False).stderr


def test_a_later_version_restores_a_backup_and_upgrades_an_installation(install, database, tmp_path):
    old, new = install(), install(database)
    old.python(RECORDS + "make_awkward_records()")
    old.run("backup", "old.zip")

    (tmp_path / "later_settings.py").write_text(
        "from config.settings import *\nMIGRATION_MODULES = {'sessions': 'later_migrations'}"
    )
    (tmp_path / "later_migrations").mkdir()
    for name, text in {"__init__": "", "0001_initial": FIRST, "0002_later": LATER}.items():
        (tmp_path / "later_migrations" / f"{name}.py").write_text(text)
    today = dict(old.env)
    for installation in old, new:
        installation.env["PYTHONPATH"] += f":{tmp_path}"
        installation.env["DJANGO_SETTINGS_MODULE"] = "later_settings"

    new.run("restore", "old.zip")
    assert new.python("print(Office.objects.get(code='D').address)") == "migrated"
    assert old.python("print(Office.objects.get(code='D').address)") == "migrated"
    (automatic,) = (old.folder / "backups").iterdir()
    assert b"migrated" not in zipfile.ZipFile(automatic).read("tables/accounts_office.jsonl")
    old.env = today
    assert "A later version" in old.run("backup", "new.zip", succeeds=False).stderr


FIRST = """
from importlib import import_module
Migration = import_module("django.contrib.sessions.migrations.0001_initial").Migration
"""
LATER = """
from django.db import migrations, models
class Migration(migrations.Migration):
    dependencies = [("sessions", "0001_initial"), ("accounts", "0001_initial")]
    operations = [
        migrations.AddField("session", "later", models.IntegerField(default=0)),
        migrations.RunSQL("UPDATE accounts_office SET address = 'migrated'"),
    ]
"""


@pytest.mark.parametrize("kept", KEPT, ids=lambda path: path.stem)
def test_the_backup_of_every_release_restores(install, database, kept):
    installation = install(database)
    installation.run("restore", kept)
    installation.run("check_ledger")
    assert installation.python("print(Attachment.objects.exists())") == "True"


def test_any_damage_is_refused(backup):
    sound = backup.read_bytes()
    places = [*range(0, len(sound), len(sound) // 50), *range(len(sound) - 90, len(sound))]
    flipped = [sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :] for at in places]
    for damaged in [b"", b"not a backup", sound[:-1], sound[: len(sound) // 2], sound + b"\n", *flipped]:
        backup.write_bytes(damaged)
        with pytest.raises(BackupError, match="is damaged"):
            restore_backup(path=backup)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest: manifest.migrations.append(("accounts", "9999_later")), "later Samayojan"),
        (lambda manifest: setattr(manifest, "format", 2), "Upgrade Samayojan"),
        (lambda manifest: setattr(manifest.tables["accounts_office"], "rows", 7), "0 of the 7 rows"),
    ],
)
def test_a_refused_restore_leaves_the_installation_as_it_was(backup, settings, change, message):
    tables, key = connection.introspection.table_names(), settings.SECRET_KEY
    with pytest.raises(BackupError, match=message):
        restore_backup(path=rewritten(backup, change))
    assert (connection.introspection.table_names(), settings.SECRET_KEY) == (tables, key)


def test_a_backup_is_of_one_instant_and_holds_up_no_writer(transactional_db, tmp_path, monkeypatch):
    def write_meanwhile():
        Office.objects.create(code=f"late-{Office.objects.count()}")
        connection.close()

    def read_after_a_write(model, read=rows.read):
        writer = threading.Thread(target=write_meanwhile)
        writer.start()
        writer.join()
        return read(model)

    Office.objects.create(code="early")
    monkeypatch.setattr(rows, "read", read_after_a_write)
    assert write_backup(path=tmp_path / "backup.zip").tables["accounts_office"].rows == 1
    assert Office.objects.count() > 1


def test_a_backup_is_private_is_noted_and_replaces_no_file_unasked(db, tmp_path):
    call_command("backup", tmp_path)
    (path,) = tmp_path.iterdir()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert Backup.objects.get().size == path.stat().st_size
    with pytest.raises(CommandError, match="exists already"):
        call_command("backup", path)
    with pytest.raises(CommandError, match="No such file or directory"):
        call_command("backup", tmp_path / "no folder" / "backup.zip")
    assert list(tmp_path.iterdir()) == [path]

import json
import zipfile
from datetime import timedelta
from io import BytesIO

import pytest
from django.core.management import CommandError, call_command

from accounts.audit import log
from accounts.models import AuditEntry
from operations.backup import BackupError, archive, locking
from operations.backup.asking import unlocked
from operations.models import Backup, Installation
from operations.services import backup, nightly
from operations.services.clock import note_run
from operations.services.nightly import back_up_if_due
from tests.operations.clocks import YEAR, clock_out_by
from tests.support import PASSWORD

PHRASE = "a made-up backup phrase"
ASKED = {"current_password": PASSWORD, "passphrase": PHRASE, "passphrase_again": PHRASE}


@pytest.fixture
def nights(cast, folder, settings):
    settings.BACKUPS_KEPT = 2
    Installation.objects.create()
    log(cast.admin, "signed in", by=cast.admin, office=None)
    note_run()
    return settings.BACKUP_FOLDER


@pytest.fixture
def any_key(monkeypatch):
    monkeypatch.setattr(backup, "is_our_key", bool)


def test_one_a_day_is_taken_the_stated_number_kept_and_none_erased_by_a_wrong_clock(nights, monkeypatch):
    def write_little(*, path):
        path.write_text("made up")
        return archive.Manifest(
            version="", taken_at=nightly.timezone.now(), secret_key="", migrations=[], tables={}
        )

    monkeypatch.setattr(nightly, "write_proven_backup", write_little)
    nights.mkdir()
    (nights / "nightly-of-someone-else.zip").touch()
    for days in (0, 0, 1, 2, 2, 3):
        with clock_out_by(timedelta(days=days)):
            back_up_if_due()
    taken = [row.path for row in Backup.objects.all()]
    assert len(taken) == 4
    assert set(map(str, nights.iterdir())) == {*taken[:2], str(nights / "nightly-of-someone-else.zip")}
    with clock_out_by(YEAR):
        back_up_if_due()
    assert len(list(nights.iterdir())) == 4
    with clock_out_by(timedelta(days=4)):
        back_up_if_due()
    assert Backup.objects.count() == 6


def test_a_failure_is_shown_until_a_backup_is_proven(nights, any_key, cast, client_of, settings, tmp_path):
    admin, settings.BACKUP_FOLDER = client_of(cast.admin), tmp_path / "unplugged" / "disk"
    back_up_if_due()
    assert "unplugged/disk: No such file" in admin.get("/system/").text
    assert admin.get("/health/").json().items() >= {("backup", False), ("last_proven_backup", None)}
    settings.BACKUP_FOLDER = nights
    back_up_if_due()
    page = admin.get("/system/").text
    assert "nightly backup failed" not in page
    assert str(next(nights.iterdir())) in page
    assert admin.get("/health/").json()["backup"]


def test_a_backup_that_does_not_read_back_replaces_nothing(db, tmp_path, monkeypatch):
    write_rows, path = archive.Archive.write_rows, tmp_path / "only-copy.zip"
    path.write_text("older")
    monkeypatch.setattr(archive.Archive, "write_rows", lambda *given: write_rows(*given) + 1)
    with pytest.raises(CommandError, match="did not read back"):
        call_command("backup", path, replace=True)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "older")


def test_only_an_admin_of_every_division_downloads(cast, client_of):
    assert client_of(cast.admin).post("/system/backup/", ASKED).status_code == 403


def test_a_download_opens_only_with_its_passphrase(head, folder, client_of, settings, monkeypatch):
    admin, path = client_of(head), folder / "taken.locked"
    assert "not your password" in admin.post("/system/backup/", ASKED | {"current_password": "x"}).text
    assert "passphrases differ" in admin.post("/system/backup/", ASKED | {"passphrase_again": "x"}).text
    response = admin.post("/system/backup/", ASKED, headers={"Accept-Encoding": "gzip"})
    path.write_bytes(content := b"".join(response.streaming_content))
    assert len(content) == int(response["Content-Length"])
    assert b"manifest.json" not in content
    assert AuditEntry.objects.get(action="backup downloaded").by == head

    monkeypatch.setenv("SAMAYOJAN_BACKUP_PASSPHRASE", "a wrong one")
    with pytest.raises(CommandError, match="not the passphrase"):
        call_command("restore", path)
    monkeypatch.setenv("SAMAYOJAN_BACKUP_PASSPHRASE", PHRASE)
    with unlocked(path) as plain:
        assert json.loads(zipfile.ZipFile(plain).read("manifest.json"))["secret_key"] == settings.SECRET_KEY
    with pytest.raises(CommandError, match="is not empty"):  # So it was opened, and found sound.
        call_command("restore", path)
    assert not list(folder.glob(".unfinished*"))


def test_any_damage_to_a_locked_backup_is_refused(tmp_path):
    sound, path = b"".join(locking.locked(BytesIO(b"made up"), PHRASE, 1)), tmp_path / "locked"
    places = range(len(locking.MAGIC), len(sound))
    flipped = [sound[:at] + bytes([sound[at] ^ 128]) + sound[at + 1 :] for at in places]
    for damaged in [*flipped, *(sound[:at] for at in places), sound + b"\n"]:
        path.write_bytes(damaged)
        with pytest.raises(BackupError, match="or the file is damaged"):
            locking.unlock(path, PHRASE, BytesIO())

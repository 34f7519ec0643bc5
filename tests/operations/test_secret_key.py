from datetime import date
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from accounts.models import AuditEntry
from billing.checks.ledger import ledger_faults
from billing.models import Authority, Bill, State, Step
from billing.selectors.bills import sealed_pdf
from billing.triggers import bills_unguarded
from config.data_folder import DATABASE_FILE, secret_key
from tests.bills import advance, bill_at, give_key, ledger_is_sound, sign_as
from tests.operations.test_backup import KEPT

OCTOBER, DECEMBER = date(2022, 10, 31), date(2022, 12, 31)


def lose(folder, settings):
    (folder / "secret_key").unlink()
    settings.SECRET_KEY = ""


def test_a_folder_with_a_database_gets_no_new_key_and_takes_one_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    (tmp_path / DATABASE_FILE).touch()
    assert secret_key(tmp_path) == ""
    monkeypatch.setenv("SAMAYOJAN_SECRET_KEY", "k" * 40 + "\n")
    assert secret_key(tmp_path) == "k" * 40
    assert not (tmp_path / "secret_key").exists()
    monkeypatch.setenv("SAMAYOJAN_SECRET_KEY", "short")
    with pytest.raises(SystemExit, match="at least 32"):
        secret_key(tmp_path)


def test_a_lost_key_is_reported_stops_backups_and_comes_back_from_one(
    cast, migrated, folder, settings, client_of
):
    give_key(cast.ee)
    key, admin = settings.SECRET_KEY, client_of(cast.admin)
    call_command("backup", folder / "good.zip")
    assert admin.get("/health/").json()["key"]
    (folder / "secret_key").write_text("another")
    assert admin.get("/health/").json().items() >= {("status", "attention"), ("key", False)}
    assert "will not start again" in admin.get("/system/").text
    with pytest.raises(CommandError, match="has its right key"):
        call_command("secret_key", new="By mistake")

    settings.SECRET_KEY = "another"
    with pytest.raises(CommandError, match="not the database's secret key"):
        call_command("backup", folder / "good.zip", replace=True)
    with pytest.raises(CommandError, match="does not hold this database's key"):
        call_command("secret_key", backup=KEPT[0])
    call_command("secret_key", backup=folder / "good.zip")
    assert secret_key(folder) == key


@pytest.fixture
def migrated(monkeypatch):
    """Upgrading would close the test's connection."""
    monkeypatch.setattr("operations.management.commands.secret_key.bring_up_to_date", lambda any_key: None)


@pytest.mark.slow
def test_under_a_new_key_old_bills_verify_and_go_on(
    folder, migrated, road, cast, client_of, settings, monkeypatch
):
    old, in_approval = bill_at("approved", road, OCTOBER), bill_at("submitted", road, DECEMBER)
    sign_as(cast.aen, in_approval)
    steps = list(Step.objects.values())
    lose(folder, settings)
    with pytest.raises(CommandError, match="Say how"):
        call_command("secret_key", new=" ")
    call_command("secret_key", new="The disk failed (made up)")

    assert secret_key(folder) == settings.SECRET_KEY
    assert list(Step.objects.values()) == steps
    assert "The disk failed" in str(AuditEntry.objects.get(action="secret key replaced").changes)
    assert ledger_is_sound()
    with pytest.raises(DatabaseError, match="sealed"), transaction.atomic():
        Bill.objects.update(mark="")
    advance(in_approval, "approved")
    assert advance(old, "paid").state == State.PAID
    assert bill_at("submitted", road, date(2023, 1, 31)).serial == 3
    assert ledger_is_sound()
    monkeypatch.setattr("billing.management.commands.verify_bill._our_authority", Authority.objects.first)
    (folder / "ours.cer").write_bytes(client_of(cast.ee).get("/signature/authority/").content)
    for bill in old, in_approval:
        (folder / "bill.pdf").write_bytes(sealed_pdf(bill))
        call_command("verify_bill", folder / "bill.pdf")
        call_command("verify_bill", folder / "bill.pdf", authority=folder / "ours.cer")


@pytest.mark.slow
def test_a_new_key_hides_no_damage(folder, migrated, road, settings):
    bill, said = bill_at("submitted", road, OCTOBER), StringIO()
    with bills_unguarded(connection):
        Bill.objects.update(net=1)
    lose(folder, settings)
    call_command("secret_key", new="Lost (made up)", stderr=said)
    assert f"{bill.number}: its net amount is" in said.getvalue()
    assert list(ledger_faults())


def test_an_old_backup_works_at_once_and_its_lost_key_stops_every_start(install, database):
    installation = install(database)
    assert "There is no installation" in installation.run("backup", "empty.zip", succeeds=False).stderr
    assert not list(installation.folder.glob("*.sqlite3"))
    months_later = installation.env | {"DJANGO_SETTINGS_MODULE": "operations.drill.fast_clock"}
    installation.env = months_later
    installation.run("restore", KEPT[0])
    assert installation.python("from common.clock import *; print(clock_fault())") == "None"

    key = (installation.folder / "secret_key").read_text()
    (installation.folder / "secret_key").unlink()
    assert "secret_key --from BACKUP" in installation.run("--port=0", succeeds=False).stderr
    installation.env |= {"SAMAYOJAN_SECRET_KEY": key}
    installation.run("check_ledger")
    assert not (installation.folder / "secret_key").exists()

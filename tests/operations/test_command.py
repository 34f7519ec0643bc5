import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys

import pytest

from operations.launch import packages
from operations.server import in_use
from tests.installations import eventually
from tests.support import ROOT


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_a_new_installation_serves_with_a_worker_that_ends_with_it(install, database, settings, stop):
    installation = install(database)
    server, visitor = installation.serve(stderr=subprocess.PIPE)
    link = re.search(r"http\S+", server.stdout.readline())[0]
    visitor.get(link)
    assert "Sign out" in visitor.become_first_admin(link)[1]
    assert visitor.get(link)[0] == 404
    eventually(lambda: json.loads(visitor.get("/health/")[1])["worker"])
    assert "Stop its server" in installation.run("restore", "any.zip", succeeds=False).stderr

    server.send_signal(stop)
    log = server.communicate(timeout=120)[1]  # The worker shares these pipes, so it has ended too.
    assert server.returncode == (0 if stop == signal.SIGTERM else -stop)
    assert "Traceback" not in log
    assert re.search(r"POST /set-up/\S+ 302", log)
    assert link.split("/")[-2] not in log
    settings.DATA_DIR = installation.folder
    with in_use(alone=True):
        pass


def test_first_starts_at_once_migrate_once_and_a_later_start_says_nothing(install, database):
    installation = install(database)
    together = [installation.start("clearsessions", stderr=subprocess.PIPE) for _ in range(3)]
    assert sorted(each.communicate()[1] for each in together) == ["", "", "Creating the database.\n"]
    assert installation.run("clearsessions").stderr == ""


def test_a_killed_worker_neither_loses_nor_repeats_a_write(install, database):
    installation = install(database)
    installation.python("from tests.operations.records import *; start_fatal_job()")
    assert installation.start("worker").wait(120) == -signal.SIGKILL
    installation.python("Heartbeat.objects.all().delete()")  # Instead of waiting for its lease to run out.
    worker = installation.start("worker")
    eventually((installation.folder / "finished").exists)
    worker.terminate()
    assert worker.wait(120) == 0
    found = "print(Job.objects.get().status, *Attachment.objects.order_by('pk')[2:])"
    assert installation.python(found) == "done first second"


def test_a_port_in_use_is_named_before_any_set_up(install):
    installation = install()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = installation.env["SAMAYOJAN_PORT"] = str(taken.getsockname()[1])
        assert f"Port {port} is already in use" in installation.run(succeeds=False).stderr
    assert not installation.folder.exists()


def test_a_misspelt_command_gets_a_hint_and_no_database(install):
    installation = install()
    assert "Did you mean backup?" in installation.run("bakup", succeeds=False).stderr
    assert not list(installation.folder.glob("*.sqlite3"))


def test_run_calculates_from_any_folder_with_no_set_up_and_no_data_folder(install, tmp_path):
    installation, venv = install(), tmp_path / "venv"
    (venv / "bin").mkdir(parents=True)
    (venv / "bin" / "python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    (venv / "bin" / "python").chmod(0o755)
    shutil.copy(ROOT / "requirements.txt", venv)
    shutil.copy(min((ROOT / "tests" / "cases").glob("*.json")), tmp_path / "a case.json")
    (tmp_path / "config.py").write_text("raise SystemExit('a file in the working folder was imported')")
    done = subprocess.run(
        [ROOT / "run", "calculate", "--json", "a case.json"],
        env=installation.env | {"SAMAYOJAN_VENV": str(venv)},
        cwd=tmp_path,
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert "status" in json.loads(done.stdout)
    assert not installation.folder.exists()


def test_without_the_right_to_install_pango_the_one_command_is_printed(monkeypatch, capsys):
    monkeypatch.setattr(packages, "PDF_LIBRARIES", {"libpango-1.0-0": "libmade-up.so.0"})
    monkeypatch.setattr(shutil, "which", {"apt-get": "/usr/bin/apt-get"}.get)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    assert not packages.ensure_pango()
    assert "sudo apt-get install libpango-1.0-0\n" in capsys.readouterr().err

import shutil
import stat
import subprocess

import pytest

from operations.launch.service import write_service


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("SAMAYOJAN_DATA", str(tmp_path / "100% data"))
    monkeypatch.setenv("SAMAYOJAN_MAIL_PASSWORD", 'made "up"')
    write_service([str(tmp_path), "--host=0.0.0.0", "--port=8080"])
    return tmp_path / "100% data"


def test_the_unit_starts_with_the_machine_and_keeps_passwords_private(data, tmp_path):
    unit, settings = (tmp_path / "samayojan.service").read_text(), data / "service.env"
    assert {"Restart=always", "WantedBy=multi-user.target"} <= set(unit.splitlines())
    assert f"EnvironmentFile={tmp_path}/100%% data/service.env\n" in unit
    assert "made" not in unit
    assert stat.S_IMODE(settings.stat().st_mode) == 0o600
    given = {r'SAMAYOJAN_MAIL_PASSWORD="made \"up\""', 'SAMAYOJAN_PORT="8080"', f'SAMAYOJAN_DATA="{data}"'}
    assert given <= set(settings.read_text().splitlines())
    with pytest.raises(SystemExit, match="--replace"):
        write_service([str(tmp_path)])


def test_systemd_finds_no_fault_in_it(data, tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("This machine has no systemd")
    command = ["systemd-analyze", "verify", "--man=no", tmp_path / "samayojan.service"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "samayojan.service" in done.stderr) == (0, False), done.stderr

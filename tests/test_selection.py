"""A test that no run takes would fail unnoticed."""

import re
import subprocess
import sys

import pytest

from tests.support import ROOT

TESTS = """
import pytest
chromium = pytest.fixture(lambda: None, name="chromium")
install = pytest.fixture(lambda: None, name="install")
def test_plain(): pass
@pytest.mark.slow
def test_sweep(): pass
def test_browser(chromium): pass
def test_installation(install): pass
@pytest.mark.always
def test_journey(chromium): pass
@pytest.mark.django_db
def test_stored(): pass
"""
QUICK, SLOW = "plain journey stored", "sweep browser installation"


@pytest.mark.parametrize(
    ("arguments", "taken"),
    [
        ("", QUICK),
        ("-m slow", SLOW),
        ("--all", f"{QUICK} {SLOW}"),
        ("test_made_up.py", f"{QUICK} {SLOW}"),
        ("-k sweep", "sweep"),
        ("-m database", "stored"),
    ],
)
@pytest.mark.slow
def test_which_tests_a_run_takes(tmp_path, arguments, taken):
    (tmp_path / "test_made_up.py").write_text(TESTS)
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "tests.selection", "-q", "--collect-only", *arguments.split()],
        env={"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    assert set(re.findall(r"\.py::test_(\w+)", done.stdout)) == set(taken.split())

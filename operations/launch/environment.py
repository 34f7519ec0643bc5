"""Makes the virtual environment for `./run`, and installs one list of requirements in it."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from operations.launch import one_at_a_time, say
from operations.launch.packages import install


def prepare(venv: Path, requirements: Path) -> None:
    python, installed = venv / "bin" / "python", venv / requirements.name
    venv.mkdir(parents=True, exist_ok=True)
    with one_at_a_time(venv / "setup.lock"):
        if not (python.exists() and (venv / "bin" / "pip").exists()):
            _create(venv)
        wanted = requirements.read_bytes()
        if installed.exists() and installed.read_bytes() == wanted:
            return
        say(f"Installing the Python packages in {requirements.name}. The first time takes a minute or two.")
        pip = ["-I", "-m", "pip", "install", "-qq", "--disable-pip-version-check"]
        check = "the network"
        if wheels := os.environ.get("SAMAYOJAN_WHEELS"):
            pip += ["--no-index", "--find-links", wheels]
            check = f"that {wheels} holds wheels for this version and this Python"
        if subprocess.call([python, *pip, "-r", requirements]):
            sys.exit(f"The packages could not be installed. Check {check}, then try again.")
        installed.write_bytes(wanted)  # Last, so that an interrupted installation is tried again.


def _create(venv: Path) -> None:
    # Debian's Python comes without what a virtual environment needs.
    if not find_spec("ensurepip") and not install([f"python3.{sys.version_info.minor}-venv"]):
        sys.exit(1)
    say(f"Making a virtual environment in {venv}.")
    for stale in [*venv.glob("requirements*.txt"), *venv.glob("bin/python*")]:
        stale.unlink()
    if subprocess.call([sys.executable, "-m", "venv", venv]):
        sys.exit("The virtual environment could not be made.")


if __name__ == "__main__":
    try:
        prepare(Path(sys.argv[1]), Path(sys.argv[2]))
    except OSError as error:
        sys.exit(f"{error}. SAMAYOJAN_VENV can name another folder for the virtual environment.")
    except KeyboardInterrupt:
        sys.exit(130)

"""The system packages that pip cannot bring."""

import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from operations.launch import one_at_a_time, say

# Debian's package, and the library or the programs by which we know that it is there.
PDF_LIBRARIES = {
    "libpango-1.0-0": "libpango-1.0.so.0",
    "libpangoft2-1.0-0": "libpangoft2-1.0.so.0",
    "libharfbuzz-subset0": "libharfbuzz-subset.so.0",
}
BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]  # Quickest first.
TEST_TOOLS = {
    "chromium": BROWSERS,
    "poppler-utils": ["pdfsig"],
    "libnss3-tools": ["certutil"],
    "libreoffice-calc": ["localc"],
}
OTHER_SYSTEMS = {
    "dnf": "sudo dnf install pango",
    "pacman": "sudo pacman -S pango",
    "zypper": "sudo zypper install pango libharfbuzz-subset0",
    "apk": "apk add pango harfbuzz-subset",
}


def ensure_pango() -> bool:
    if sys.platform == "linux":
        missing = [package for package, library in PDF_LIBRARIES.items() if not _loads(library)]
    else:
        missing = [] if shutil.which("pango-view") else ["pango"]
    if missing and not shutil.which("apt-get"):
        advice = next(
            (how for tool, how in OTHER_SYSTEMS.items() if shutil.which(tool)), "brew install pango"
        )
        say(f"PDFs need Pango, which is missing. Install it with:\n\n    {advice}\n")
        return False
    return install(missing)


def ensure_test_tools() -> bool:
    return install([package for package, names in TEST_TOOLS.items() if not any(map(shutil.which, names))])


def install(packages: Sequence[str]) -> bool:
    """Install Debian packages if we may without asking for a password; otherwise print the command."""
    if not packages:
        return True
    names = " ".join(packages)
    if shutil.which("apt-get") and (as_root := _as_root()) is not None:
        say(f"Installing {names}.")
        apt = [
            *as_root,
            "env",
            "DEBIAN_FRONTEND=noninteractive",
            "apt-get",
            "-qq",
            "-oDPkg::Lock::Timeout=300",
        ]
        with one_at_a_time(Path(tempfile.gettempdir()) / f"samayojan-apt-{os.geteuid()}.lock"):
            _quietly([*apt, "update"])  # One unreachable source must not stop the rest.
            if _quietly([*apt, "install", "-y", "--no-install-recommends", *packages]):
                return True
    say(
        "Some system packages are missing, and could not be installed from here. Run:\n\n"
        f"    sudo apt-get update && sudo apt-get install {names}\n"
    )
    return False


def _as_root() -> list[str] | None:
    if os.geteuid() == 0:
        return []
    return ["sudo", "-n"] if shutil.which("sudo") and _quietly(["sudo", "-n", "true"]) else None


def _quietly(command: list[str]) -> bool:
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) == 0


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True

"""The product's settings, on a scratch data folder."""

import atexit
import os
import shutil
import tempfile

_scratch = tempfile.mkdtemp(prefix="samayojan-test-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ["SAMAYOJAN_DATA"] = _scratch
# Playwright's event loop runs in the test's thread, where Django would otherwise refuse queries.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
PASSPHRASE_COST = 4
BACKUPS_KEPT = 0  # Or every test of a worker would take one.
TASKS = {"default": {"BACKEND": "django_tasks.backends.immediate.ImmediateBackend"}}
DATABASES["default"]["CONN_MAX_AGE"] = 0  # Or a live server's thread keeps the test database open.
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, not memory, so that threads and child processes meet real locks.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_scratch, "samayojan.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"

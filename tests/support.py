"""What tests share. All data that tests make is made up."""

from datetime import date
from pathlib import Path

import pytest
from django.db import connection

from accounts.models import Posting, User

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = "made-up-password-1"


def real_file(name):
    """A publisher's own file from beside the project. Skips the test in a bare clone."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not beside the project")
    return path


def post(username, office, role):
    user = User.objects.create_user(username, password=PASSWORD, name=f"{role.label}, {office.code}")
    Posting.objects.create(user=user, office=office, role=role, start=date(2000, 1, 1))
    return user


def drop_triggers():
    """What someone who owns the database could do before tampering with it."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
            for (name,) in cursor.fetchall():
                cursor.execute(f"DROP TRIGGER {name}")
        else:
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
            cursor.execute("DROP FUNCTION IF EXISTS refuse_change CASCADE")

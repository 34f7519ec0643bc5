import gc
import os
from types import SimpleNamespace

import pytest
from django.test import Client
from hypothesis import HealthCheck, settings

from accounts.models import Office, Role
from tests.browsing import chromium, page  # noqa: F401
from tests.databases import _flush_past_triggers, django_db_modify_db_settings  # noqa: F401
from tests.support import post

pytest_plugins = ["tests.selection"]

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool, so there a skip that says "… is not installed" is a failure."""
    report = yield
    if os.environ.get("CI") and report.skipped and "not installed" in str(report.longrepr):
        report.outcome, report.longrepr = "failed", str(report.longrepr)
    return report


def pytest_collection_finish():
    """As the product does when it starts: by default much time goes on looking for cycles."""
    gc.freeze()
    gc.set_threshold(10_000)


@pytest.fixture
def division(db):
    circle = Office.objects.create(name="Test Circle (made up)", code="TC", kind=Office.Kind.CIRCLE)
    return Office.objects.create(name="Test Division (made up)", code="TD", parent=circle)


@pytest.fixture
def cast(division):
    """One user for each role, named after it (`cast.clerk`), and `cast.outsider`, a clerk elsewhere."""
    other = Office.objects.create(name="Other Division (made up)", code="OD")
    people = {role.value: post(role.value, division, role) for role in Role}
    return SimpleNamespace(**people, outsider=post("outsider", other, Role.CLERK))


@pytest.fixture
def client_of():
    def signed_in(user):
        client = Client()
        client.force_login(user)
        return client

    return signed_in

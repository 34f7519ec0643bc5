import shutil
import tempfile
from datetime import date
from itertools import count
from pathlib import Path

import psycopg
import pytest

from accounts.models import Posting, Role
from config.data_folder import secret_key
from operations.scratch.postgresql import Cluster, programs
from tests.case_files import stored
from tests.installations import Installation


@pytest.fixture(scope="session")
def cluster():
    """A PostgreSQL of these tests' own, since they stop it."""
    if not programs():
        pytest.skip("PostgreSQL is not installed")
    cluster = Cluster(Path(tempfile.mkdtemp(prefix="samayojan-postgresql-")))
    cluster.url, cluster.names = cluster.create(), count()
    yield cluster
    cluster.stop()
    shutil.rmtree(cluster.folder)


@pytest.fixture
def install(request, tmp_path):
    """`install()` is a new installation on SQLite, and `install("postgresql")` one on PostgreSQL."""
    made = []

    def new(database="sqlite"):
        url = ""
        if database == "postgresql":
            cluster = request.getfixturevalue("cluster")
            name = f"test_{next(cluster.names)}"
            with psycopg.connect(cluster.url, autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name}")
            url = cluster.url.removesuffix("postgres") + name
        made.append(Installation(tmp_path / f"data-{len(made)}", url))
        return made[-1]

    yield new
    for installation in made:
        installation.close()


@pytest.fixture
def database(settings):
    """The kind of database that this run of the suite is on."""
    return "sqlite" if "sqlite" in settings.DATABASES["default"]["ENGINE"] else "postgresql"


@pytest.fixture
def road(cast, division):
    return stored("om-road", division)[0]


@pytest.fixture
def head(cast):
    """An admin of every division."""
    Posting.objects.create(
        user=cast.admin, office=cast.outsider.postings.get().office, role=Role.ADMIN, start=date(2000, 1, 1)
    )
    return cast.admin


@pytest.fixture
def folder(settings, tmp_path):
    """A data folder of the test's own, with the key in it."""
    settings.DATA_DIR, settings.BACKUP_FOLDER = tmp_path, tmp_path / "backups"
    settings.SECRET_KEY = secret_key(tmp_path)
    return tmp_path

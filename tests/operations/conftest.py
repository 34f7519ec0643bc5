import shutil
import tempfile
from itertools import count
from pathlib import Path

import psycopg
import pytest

from operations.scratch.postgresql import Cluster, programs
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

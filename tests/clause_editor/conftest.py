from tests.oversight.conftest import _no_rendering  # noqa: F401

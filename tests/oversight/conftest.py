import pytest

from tests.bills import blank_pdfs


@pytest.fixture(autouse=True)
def _no_rendering():
    with blank_pdfs():
        yield

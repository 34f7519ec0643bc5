import pytest

from tests.access.world import make_world
from tests.bills import blank_pdfs


@pytest.fixture
def world(cast, division, client_of):
    with blank_pdfs():
        return make_world(cast, division, client_of)

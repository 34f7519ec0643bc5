import pytest

from tests.bills import blank_pdfs
from tests.case_files import stored


@pytest.fixture
def road(cast, division):
    """A monthly contract, with `.through`, by which all its work is done."""
    contract, through = stored("om-road", division)
    contract.through = through
    return contract


@pytest.fixture
def sewer(cast, division):
    """A contract under circular 40."""
    contract, through = stored("rusdip-sewerage", division)
    contract.through = through
    return contract


@pytest.fixture
def no_rendering():
    with blank_pdfs():
        yield

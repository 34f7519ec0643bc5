import pytest

from billing.chain import Chain
from billing.services.chains import set_chain
from tests.bills import blank_pdfs
from tests.oversight.desks import simple


@pytest.fixture(autouse=True)
def _no_rendering():
    with blank_pdfs():
        yield


@pytest.fixture
def seesaw(cast, division):
    """January pays ₹85,000, February recovers ₹42,500, and March pays ₹17,000. Only the EE signs."""
    set_chain(office=division, chain=Chain.parse("ee"), reason="Made up", by=cast.admin)
    return simple(division, [110, 95, 102])

import pytest

from tests.records.clerk import Clerk, empty_case


@pytest.fixture
def clerk_on(cast, division, client_of):
    def at_the_pages(case, **terms):
        return Clerk(
            client_of(cast.clerk), division, empty_case(case, **terms) if isinstance(case, str) else case
        )

    return at_the_pages

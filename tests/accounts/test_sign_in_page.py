import pytest

from tests.browsing import check_page, sign_in


@pytest.mark.browser
def test_sign_in(page, cast):
    page.goto("/")
    check_page(page, "sign-in")
    sign_in(page, "clerk")
    assert page.get_by_role("link", name="Clerk, TD").is_visible()

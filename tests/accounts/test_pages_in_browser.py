import base64

import pytest

from accounts.services.first_admin import first_admin_path
from tests.accounts.steps import NEW_PASSWORD, app_code
from tests.browsing import check_page, follow, sign_in
from tests.support import PASSWORD

pytestmark = pytest.mark.browser


def send(page, button, **boxes):
    for name, text in boxes.items():
        page.fill(f"main [name={name}]", text)
    page.get_by_role("button", name=button).click()


def test_a_new_admin_is_led_to_a_staffed_division(page):
    page.goto(first_admin_path())
    check_page(page, "first-admin")
    office = {"office_name": "New Division (made up)", "office_code": "ND"}
    passwords = {"password": PASSWORD, "password_again": PASSWORD}
    send(page, "Create the first admin", name="Office admin", username="admin", **passwords, **office)
    check_page(page, "first-steps")
    follow(page, "Add a clerk")
    check_page(page, "add-person")
    send(page, "Add the person", name="Bill clerk", username="clerk")
    check_page(page, "person")
    link = page.inner_text(".secret")
    follow(page, "Transfer")
    send(page, "Transfer")
    check_page(page, "transfer-refused")
    follow(page, "People")
    follow(page, "Import people")
    check_page(page, "import")
    send(page, "Check the list", pasted="Name\tUser name\tRole\nDivisional officer\tee\tEE")
    check_page(page, "import-preview")
    send(page, "Import these people")
    check_page(page, "import-done")
    for name in ("People", "Offices", "New Division", "Audit trail"):
        follow(page, name)
        check_page(page, name.lower().replace(" ", "-"))
    send(page, "Sign out")
    page.goto(link)
    send(page, "Set the password", password=NEW_PASSWORD, password_again=NEW_PASSWORD)
    check_page(page, "sign-in")
    sign_in(page, "clerk", NEW_PASSWORD)
    page.goto("/people/")
    check_page(page, "not-allowed")


def test_an_officer_turns_on_two_step_sign_in(page, cast):
    sign_in(page, "ee")
    follow(page, "Executive Engineer, TD")
    follow(page, "Set up an app")
    check_page(page, "two-step")
    key = base64.b32decode(page.inner_text(".secret").replace(" ", ""))
    send(page, "Turn on two-step sign-in", code=app_code(key), current_password=PASSWORD)
    check_page(page, "recovery-codes")
    recovery_code = page.locator(".secret").first.inner_text()
    send(page, "Sign out")
    page.goto("/profile/")
    send(page, "Sign in", username="ee", password=PASSWORD)
    send(page, "Sign in", code=recovery_code)
    check_page(page, "profile")
    assert "9 recovery codes left" in page.inner_text("main")

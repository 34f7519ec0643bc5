from io import BytesIO

from PIL import Image
from playwright.sync_api import expect

from accounts.models import Proposal
from billing.services.trust import load_trust_file
from tests.accounts.test_two_people import shorten
from tests.billing.tokens import Holder
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.indices.test_second_person import SimpleUploadedFile, in_force, shared  # noqa: F401
from tests.indices.test_second_person import type_in as type_figures


def test_an_admin_asks_and_a_second_person_confirms(page, cast, division, client_of, shared):  # noqa: F811
    scan = BytesIO()
    Image.new("RGB", (500, 120), "beige").save(scan, "PNG")
    admin, root = client_of(cast.admin), Holder("Root", authority=True)
    type_figures(admin, shared, ("Jan-24", "120"), scan=SimpleUploadedFile("erratum.png", scan.getvalue()))
    shorten(admin, division, aen=1, accountant=2)
    for content in (root.der, Holder("Issuer", root, authority=True).der, root.revoking(days_ago=3)):
        load_trust_file(content=content, by=cast.admin)

    sign_in(page, "admin")
    page.goto("/people/add/")
    type_in(page, {"Name": cast.ee.name, "User name": "double"})
    page.get_by_label("Role").select_option("ee")
    press(page, "Add the person")
    check_page(page, "two-person")
    for name, path in [("chain", "chain/"), ("titles", "titles/")]:
        page.goto(f"/offices/{division.pk}/{path}")
        check_page(page, f"two-{name}")
    follow(page, "People")
    follow(page, "Tokens and timestamps")
    check_page(page, "two-trust")

    sign_in(page, "ee")
    check_page(page, "two-home")
    follow(page, "Post Executive Engineer")
    check_page(page, "two-posting")
    type_in(page, {"Reason": "This is not me (made up)"})
    page.keyboard.press("Enter")
    press(page, "Decline it")
    expect(page.locator("main")).to_contain_text("Declined by")
    for link, name in [("Shorten the chain", "shorter"), ("Change final figures", "figures")]:
        follow(page, "Home")
        follow(page, link)
        check_page(page, f"two-{name}")
        press(page, "Confirm the change")
    assert sorted(Proposal.objects.values_list("status", flat=True)) == ["confirmed", "confirmed", "declined"]
    assert in_force(shared) == 120

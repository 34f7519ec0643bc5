import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from accounts.models import Office, Role
from accounts.selectors import administered_offices, roles_in, visible_offices
from tests.accounts.steps import history
from tests.support import post


def picture(kind="JPEG", size=(900, 600), mode="RGB"):
    content = io.BytesIO()
    Image.new(mode, size).save(content, kind)
    return content.getvalue()


def upload(client, office, content):
    return client.post(
        f"/offices/{office.pk}/emblem/", {"picture": SimpleUploadedFile("emblem.png", content)}
    )


def test_a_lone_division_grows_into_a_circle(db, client_of):
    division = Office.objects.create(name="Lone Division (made up)", code="LD")
    admin = post("admin", division, Role.ADMIN)
    client = client_of(admin)
    client.post("/offices/add/", {"name": "New Circle (made up)", "code": "NC", "kind": "circle"})
    circle = Office.objects.get(code="NC")
    form = {"name": division.name, "code": "LD", "parent": circle.pk, "version": 1, "kind": "department"}
    client.post(f"/offices/{division.pk}/edit/", form)
    assert client.get("/offices/").context["branches"] == [(circle, [(division, [])])]
    assert Office.objects.get(code="LD").kind == "division"
    officer = post("officer", circle, Role.EE)
    assert division in visible_offices(officer)
    assert roles_in(officer, division) == set()


def test_a_divisions_admin_cannot_leave_the_circle_or_add_offices(cast, division, client_of):
    post("circle-admin", division.parent, Role.ADMIN)
    client = client_of(cast.admin)
    client.post(
        f"/offices/{division.pk}/edit/", {"name": "Renamed", "code": "TD", "parent": "", "version": 1}
    )
    client.post("/offices/add/", {"name": "Another", "code": "A", "kind": "division"})
    assert [(o.name, o.parent.code) for o in administered_offices(cast.admin)] == [("Renamed", "TC")]
    assert client.get(f"/offices/{division.parent.pk}/").status_code == 404


@pytest.mark.parametrize(("field", "form"), [("parent", {"kind": "circle"}), ("code", {"code": "td"})])
def test_a_misplaced_office_or_a_taken_code_is_refused(division, client_of, field, form):
    client = client_of(post("admin", division.parent, Role.ADMIN))
    good = {"name": "New", "code": "N", "kind": "division", "parent": division.parent.pk}
    assert list(client.post("/offices/add/", good | form).context["form"].errors) == [field]


def test_an_emblem_is_kept_as_a_small_png_of_its_pixels(cast, division, client_of):
    client = client_of(cast.admin)
    upload(client, division, picture() + b"<script>")
    division.refresh_from_db()
    emblem = Image.open(io.BytesIO(division.emblem))
    assert (emblem.format, emblem.size) == ("PNG", (400, 267))
    assert b"<script>" not in bytes(division.emblem)
    client.post(f"/offices/{division.pk}/emblem/remove/")
    assert history(division) == ["emblem changed", "emblem removed"]


@pytest.mark.parametrize(
    "content",
    [b"<svg/>", picture("PNG")[:100], picture("PNG", (6000, 6000), "1")],
    ids=["svg", "cut", "huge"],
)
def test_a_bad_picture_is_refused(cast, division, client_of, content):
    assert "picture" in upload(client_of(cast.admin), division, content).context["form"].errors

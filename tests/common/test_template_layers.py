"""Templates go one way, as imports do."""

import re
import tomllib

from django.conf import settings

ROOT = settings.BASE_DIR
LAYERS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0][
    "layers"
]
HEIGHT = {app.strip(): n for n, layer in enumerate(reversed(LAYERS)) for app in layer.split("|")}
LIBRARIES = {path.stem: path.parts[-3] for path in ROOT.glob("*/templatetags/[a-z]*.py")}


def apps_used(text):
    loaded = [name for names in re.findall(r"{% load (.*?) %}", text) for name in names.split()]
    return {*map(LIBRARIES.get, loaded), *re.findall(r"""{% (?:include|extends) ["'](\w+)/""", text)} & set(
        HEIGHT
    )


def test_a_tag_library_and_an_included_template_are_traced_to_their_apps():
    assert apps_used('{% load static means %}{% include "linking/step.html" %}') == {"billing", "linking"}


def test_no_template_uses_an_app_above_its_own():
    upward = [
        (path.name, used)
        for app, height in HEIGHT.items()
        for path in (ROOT / "templates" / app).rglob("*.html")
        for used in apps_used(path.read_text())
        if HEIGHT[used] > height
    ]
    assert upward == []

"""Each page has its help, and pages speak the field's words."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest
from django.conf import settings
from django.urls import resolve, reverse

from common.help import pages
from common.help.short_forms import short_forms, short_forms_in
from contracts.clauses import built_in_clauses
from contracts.clauses.describing import describe
from tests.released.names import routes

ROOT = Path(settings.BASE_DIR)
COINED = re.compile(
    r"\b(Readings|a Reading|[Ss]tanding(?! Committee)|[Ss]pells? of|[Jj]umps?|[Hh]olds up to|pardon|stale)\b"
)


def test_every_route_has_one_section_of_help_and_no_section_names_a_route_that_is_gone():
    first_names = {pattern: name for name, pattern in reversed(list(routes()))}
    wanted = {name for name in first_names.values() if not name.startswith("common:help")}
    assert set(pages.help_by_route()) == wanted
    assert [route for route, urls in pages.help_by_route().items() if len(urls) > 1] == []


@pytest.mark.django_db
def test_a_page_links_to_its_own_section_which_opens_without_signing_in(client, cast, client_of):
    for asker, route, heading in (
        (client, "accounts:sign_in", "Signing in"),
        (client_of(cast.clerk), "contracts:add", "Adding a contract"),
    ):
        path, anchor = re.search(r'help-link" href="(.*?)#(.*?)"', asker.get(reverse(route)).text).groups()
        assert f'<h2 id="{anchor}">{heading}</h2>' in client.get(path).text


def test_every_link_in_the_docs_leads_to_a_file_or_a_heading():
    known = {section.url for name in pages.names() for section in pages.page(name).sections}
    known |= {reverse("common:help_file", args=[name]) for name in pages.files()}
    assert [
        (n, link) for n in pages.names() for link in pages.page(n).links if unquote(link) not in known
    ] == []
    in_readme = re.findall(r"\]\((docs/[^)#]*)", (ROOT / "README.md").read_text())
    assert [path for path in in_readme if not (ROOT / path).exists()] == []


@pytest.mark.django_db
@pytest.mark.slow
def test_help_needs_no_network_and_no_inline_style_and_serves_only_the_docs(client):
    for name in pages.names():
        assert not re.search(r'src="(?!/)| style=|<!--', client.get(pages.url_of(name)).text), name
    assert client.get("/help/files/bill.png")["Content-Type"] == "image/png"
    for path in ("/help/files/../manage.py", "/help/../README/", "/help/nothing/"):
        assert resolve(path).namespace == "common"
        assert client.get(path).status_code == 404


def test_the_buttons_and_tabs_that_the_guide_names_are_on_some_page():
    sources = [*ROOT.glob("templates/**/*.html"), *ROOT.glob("[!t.]*/**/*.py")]
    words = " ".join(path.read_text() for path in sources).lower()
    guide = " ".join(path.read_text() for path in ROOT.glob("docs/guide/*.md"))
    named = {" ".join(name.lower().split()) for name in re.findall(r"\*\*(.+?)\*\*", guide, re.DOTALL)}
    assert [name for name in named if name not in words] == []


@pytest.mark.django_db
@pytest.mark.parametrize("typed", ["escalation", "Price variation", "EOT", "measurement book"])
def test_a_search_for_the_fields_own_words_finds_help(cast, client_of, typed):
    assert 'href="/help/glossary/#' in client_of(cast.clerk).get("/search/", {"q": typed}).text


def test_short_forms_are_found_as_words_of_the_text_alone():
    html = '<a title="EE" href="/WPI/">Two EOTs</a> under G.O. 62, R&amp;B, DEMO/PA/1, 25 MB, CPI-IW and RATE'
    assert [short for short, _long in short_forms_in(html)] == ["CPI-IW", "EOT", "G.O.", "R&B"]
    assert short_forms()["MB"] == "measurement book"


@pytest.mark.django_db
def test_a_page_spells_out_the_short_forms_that_it_uses(cast, client_of):
    foot = client_of(cast.admin).get("/rates/").text.partition("short-forms")[2]
    assert "WPI: Wholesale Price Index" in foot
    assert "EOT" not in foot


def test_no_page_doc_or_built_in_clause_shows_a_coined_word():
    shown = ROOT.glob("templates/**/*.html")
    tags = re.compile(r"""{% translate (["'].*?["']) %}|{%.*?%}|{{.*?}}|<.*?>|`.*?`""", re.DOTALL)
    texts = {path: tags.sub(r"\1 ", path.read_text()) for path in [*shown, *ROOT.glob("docs/**/*.md")]}
    del texts[ROOT / "docs" / "architecture.md"]  # It lists old names.
    texts |= {
        key: str(describe(clause)).replace("readings", "") for key, clause in built_in_clauses().items()
    }
    assert [(str(where), COINED.findall(text)) for where, text in texts.items() if COINED.search(text)] == []

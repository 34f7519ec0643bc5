"""A Markdown file as a page of help. A comment under a heading names the routes that it explains."""

import posixpath
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

INDEX = "index"
MOST_FOUND = 6
_ROUTES = re.compile(r"<!-- for (.*?) -->", re.DOTALL)
_FOR_USERS = ("guide/", "glossary", "roles")


class Section(NamedTuple):
    title: str
    url: str
    routes: list[str]
    words: str  # In small letters.


@dataclass
class Page:
    title: str
    html: SafeString
    sections: list[Section]
    links: list[str]


@cache
def files() -> dict[str, Path]:
    """By their paths under docs/. Nothing else is ever served."""
    folder: Path = settings.HELP_DIR
    return {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*.*"))}


def names() -> list[str]:
    return [name.removesuffix(".md") for name in files() if name.endswith(".md")]


def url_of(name: str) -> str:
    return reverse("common:help_index") if name == INDEX else reverse("common:help", args=[name])


@cache
def page(name: str) -> Page:
    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(files()[f"{name}.md"].read_text("utf-8"))
    sections = _sections(tokens, url_of(name))
    links = [link for token in tokens for child in token.children or [] if (link := _relink(child, name))]
    for token in tokens:
        if token.attrs.pop("style", "") == "text-align:right":  # The content policy forbids inline styles.
            token.attrSet("class", "number")
    shown = [token for token in tokens[3:] if not _ROUTES.match(token.content)]  # Without its own title.
    html = markdown.renderer.render(shown, markdown.options, {})
    html = html.replace("<table>", '<div class="table-scroll" tabindex="0"><table class="table">')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    return Page(sections[0].title, mark_safe(html), sections, links)


def _sections(tokens: list[Token], url: str) -> list[Section]:
    """Also gives each heading the anchor that a code host would."""
    starts = [n for n, token in enumerate(tokens) if token.type == "heading_open"]
    found = []
    for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
        title = tokens[start + 1].content.replace("`", "")
        anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
        tokens[start].attrSet("id", anchor)
        text = " ".join(token.content for token in tokens[start:end])
        routes, words = " ".join(_ROUTES.findall(text)).split(), _ROUTES.sub("", text).lower()
        found.append(Section(title, f"{url}#{anchor}" if start else url, routes, words))
    return found


def _relink(token: Token, name: str) -> str:
    """Points a link between files at their addresses, and returns it."""
    key = {"link_open": "href", "image": "src"}.get(token.type)
    if not key or "://" in (target := str(token.attrs[key])):
        return ""
    path, mark, anchor = target.partition("#")
    path = posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) if path else f"{name}.md"
    url = url_of(path[:-3]) if path.endswith(".md") else reverse("common:help_file", args=[path])
    token.attrSet(key, url + mark + anchor)
    if token.type == "image":
        token.attrSet("loading", "lazy")
    return url + mark + anchor


@cache
def help_by_route() -> dict[str, list[str]]:
    found = defaultdict(list)
    for name in names():
        for section in page(name).sections if name.startswith("guide/") else []:
            for route in section.routes:
                found[route].append(section.url)
    return dict(found)


def search_help(typed: str) -> list[Section]:
    """Sections of the users' pages that have every word. Those with the words in their title come first."""
    wanted = [re.compile(rf"\b{re.escape(word)}") for word in typed.lower().split()[:10]]
    every = (section for name in names() if name.startswith(_FOR_USERS) for section in page(name).sections)
    found = [section for section in every if all(word.search(section.words) for word in wanted)]
    found.sort(key=lambda section: not all(word.search(section.title.lower()) for word in wanted))
    return found[:MOST_FOUND]

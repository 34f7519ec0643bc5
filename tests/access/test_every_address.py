"""Every address, as every role, as a user of another division, and as nobody."""

import csv
import re
from io import BytesIO, StringIO
from unittest.mock import patch

import pytest
from django.test import Client
from django.urls import get_resolver, resolve
from openpyxl import load_workbook

from tests.access.asking import BLANK_PDF, ask, readable
from tests.access.routes import PUBLIC, ROUTES
from tests.access.world import SCRIPT
from tests.browsing import check_page, sign_in

REFUSED = {403, 404, 405}


def routes_under(patterns, prefix=""):
    for one in patterns:
        route = prefix + str(one.pattern)
        yield from routes_under(one.url_patterns, route) if hasattr(one, "url_patterns") else [route]


def fault(who, method, allowed, read_only, response, wrote):
    status = response.status_code
    if method == "get" and wrote:
        return "a GET wrote"
    if who in allowed:
        return f"refused with {status}" if status >= 400 and status != 405 else ""
    if who == "nobody" and status == 302 and response.url.startswith("/sign-in/"):
        return ""
    if wrote or not (status in REFUSED or read_only):
        return f"answered with {status}" + " and wrote" * wrote
    return ""


@pytest.mark.slow
def test_every_address_is_listed(world):
    known = {resolve(path.format(**vars(world)).partition("?")[0]).route for path, *_ in ROUTES}
    assert set(routes_under(get_resolver().url_patterns)) - known == set(), "add these to routes.py"


@pytest.mark.slow
def test_every_address_is_checked_for_everyone(world, client_of):
    paths = {path: path.format(**vars(world)) for path, _readers, _writers in ROUTES}
    faults = []
    with patch("common.pdf.html_to_pdf", return_value=BLANK_PDF):
        for who in sorted(PUBLIC):
            client = Client() if who == "nobody" else client_of(getattr(world, who))
            for path, readers, writers in ROUTES:
                for method, allowed in (("get", readers), ("post", writers)):
                    response, wrote = ask(client, method, paths[path])
                    # A page that takes no input may ignore a POST from one who can read it.
                    read_only = method == "post" and not writers and who in readers
                    if said := fault(who, method, allowed, read_only, response, wrote):
                        faults.append(f"{who}, {method} {path}: {said}")
                    if who == "outsider" and world.contract.agreement_number[:7].encode() in response.content:
                        faults.append(f"{path} shows another division's contract")
    assert not faults, "\n".join(faults)


@pytest.mark.slow
def test_names_stay_text_in_every_page_and_download(world, client_of):
    printed, seen = [], set()
    with patch("common.pdf.html_to_pdf", lambda html, *_: printed.append(html) or BLANK_PDF):
        for who, path in readable(world):
            client = Client() if who == "nobody" else client_of(getattr(world, who))
            responses = [ask(client, "get", path)[0]]
            if "text/html" in responses[0]["Content-Type"]:
                exports = set(re.findall(r"export=(csv|xlsx|pdf)", responses[0].text))
                responses += [ask(client, "get", f"{path}?export={kind}")[0] for kind in exports]
            seen |= {check_download(path, response) for response in responses}
    assert seen >= {"page", "csv", "xlsx", "file"}
    assert len(printed) >= 5
    assert not any(SCRIPT in html for html in printed)


def check_download(path, response):
    kind = response["Content-Type"]
    assert "script-src 'self'" in response["Content-Security-Policy"], path
    assert "unsafe" not in response["Content-Security-Policy"], path
    if kind == "image/jpeg":  # Made from a scan, and never the upload itself.
        assert response.content.startswith(b"\xff\xd8"), path
        return "picture"
    if "Content-Disposition" not in response:
        assert SCRIPT not in response.text, path
        return "page"
    assert response["Content-Disposition"].startswith("attachment"), path
    assert "html" not in kind, path
    if "csv" in kind:
        cells = [cell for row in csv.reader(StringIO(response.content.decode("utf-8-sig"))) for cell in row]
        assert [c for c in cells if c.startswith(tuple("=+@-")) and not re.fullmatch(r"-[\d.]+", c)] == [], (
            path
        )
        return "csv"
    if "spreadsheet" in kind:
        cells = [cell for sheet in load_workbook(BytesIO(response.content)) for row in sheet for cell in row]
        assert [
            c.value for c in cells if c.data_type == "f" and re.search(r"1\+1|SUM\(A1\)|script", c.value)
        ] == []
        assert not any(isinstance(c.value, str) and re.fullmatch(r"'?[-−][\d,.]+", c.value) for c in cells), (
            path
        )
        return "xlsx"
    return "file"


@pytest.mark.browser
@pytest.mark.parametrize("half", [0, 1])
def test_every_page_is_accessible_and_fits_a_phone(page, world, client_of, half):
    faults, signed_in = [], "nobody"
    for who, path in sorted(readable(world), key=lambda pair: (pair[0] != "nobody" and pair[0]) or "")[
        half::2
    ]:
        with patch("common.pdf.html_to_pdf", return_value=BLANK_PDF):
            response = (Client() if who == "nobody" else client_of(getattr(world, who))).get(path)
        if response.status_code != 200 or "text/html" not in response["Content-Type"]:
            continue
        if who != signed_in:
            sign_in(page, signed_in := who)
        page.goto(path)
        try:
            check_page(page, re.sub(r"\W+", "-", re.sub(r"[0-9a-f-]{36}", "", path)).strip("-") or "home")
        except AssertionError as failure:
            faults.append(str(failure))
    assert not faults, "\n".join(faults)

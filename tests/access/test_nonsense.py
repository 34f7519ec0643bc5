"""Whatever is typed into an address or a box, the answer is a page and never a crash."""

import re
from unittest.mock import patch

import pytest
from django.test import Client

from operations.scratch.visitor import Boxes
from tests.access.asking import ask, readable

NONSENSE = ["9" * 25, "-1", "a\0b", "31-12-2100", "NaN"]
ASKED = ["page", "sort", "q", "office", "year", "record", "lacking", "until", "finish", "successor", "sheet"]


@pytest.mark.slow
def test_nonsense_never_crashes_a_page(world, client_of):
    crashes = []
    with patch("common.pdf.html_to_pdf", return_value=b"%PDF"):
        for who, path in readable(world):
            client = Client() if who == "nobody" else client_of(getattr(world, who))
            client.raise_request_exception, path = False, path.partition("?")[0]
            page = ask(client, "get", path)[0]
            is_form = page.status_code == 200 and "text/html" in page["Content-Type"]
            boxes = Boxes(page.text.partition("<main")[2]).values if is_form else {}
            tries = [
                ("get", f"{path[: n.start()]}{NONSENSE[0]}{path[n.end() :]}", {})
                for n in re.finditer(r"(?<=/)\d+(?=/)", path)
            ]
            for text in NONSENSE:
                tries += [("get", path, dict.fromkeys(ASKED, text))] * is_form
                tries += [("post", path, dict.fromkeys(boxes, text))] * bool(boxes)
            for method, address, data in tries:
                if (response := ask(client, method, address, data)[0]).status_code >= 500:
                    crashes.append(f"{method} {address} with {set(data.values())}: {response.exc_info[1]!r}")
    assert not crashes, "\n".join(crashes)

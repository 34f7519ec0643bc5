"""Just enough of a browser to read a page and send its form."""

import http.cookiejar
import urllib.error
import urllib.parse
import urllib.request
from html.parser import HTMLParser


class Visitor:
    def __init__(self, address: str) -> None:
        self.address = address
        self.url = address  # Where the last request ended, after any redirects.
        self.cookies = http.cookiejar.CookieJar()
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        )

    def get(self, path: str, data: bytes | None = None) -> tuple[int, str]:
        try:
            response = self._opener.open(urllib.parse.urljoin(self.address, path), data, timeout=120)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            self.url = response.url
            return response.status, response.read().decode()

    def post(self, path: str, /, **fields: object) -> tuple[int, str]:
        token = next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
        return self.get(path, urllib.parse.urlencode(fields | {"csrfmiddlewaretoken": token}).encode())


class Boxes(HTMLParser):
    """What a page's last form would send, and where."""

    def __init__(self, page: str) -> None:
        super().__init__()
        self.action, self._select = "", ""
        self.values: dict[str, str] = {}
        self.feed(page)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "form" and given.get("method") == "post":
            self.action, self.values = given.get("action", ""), {}
        elif tag == "select":
            self._select = given.get("name", "")
        elif tag == "input" and "name" not in given:
            pass
        elif tag == "option" and "selected" in given and self._select:
            self.values[self._select] = given["value"]
        elif tag == "input" and (given.get("type") not in ("checkbox", "radio") or "checked" in given):
            self.values[given["name"]] = given.get("value", "on" if "checked" in given else "")

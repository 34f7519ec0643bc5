"""Whole installations, run as their users run them: through the command, in processes of their own."""

import http.cookiejar
import os
import re
import signal
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request

from tests.support import PASSWORD, ROOT

COMMAND = [sys.executable, "-P", "-m", "config.cli"]


def eventually(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.1)
    raise AssertionError(f"{condition} never came true")


class Installation:
    def __init__(self, folder, database_url=""):
        self.folder = folder
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(("SAMAYOJAN_", "DJANGO_"))}
        self.env |= {"SAMAYOJAN_DATA": folder.name, "DATABASE_URL": database_url, "PYTHONPATH": str(ROOT)}
        self.processes = []

    def start(self, *arguments, **options):
        options = {
            "env": self.env,
            "cwd": self.folder.parent,
            "stdout": subprocess.PIPE,
            "text": True,
        } | options
        self.processes.append(subprocess.Popen([*COMMAND, *map(str, arguments)], process_group=0, **options))
        return self.processes[-1]

    def run(self, *arguments, succeeds=True):
        process = self.start(*arguments, stderr=subprocess.PIPE)
        out, err = process.communicate(timeout=600)
        assert (process.returncode == 0) == succeeds, err
        assert "Traceback" not in err, err
        return subprocess.CompletedProcess(arguments, process.returncode, out, err)

    def python(self, code):
        return self.run("shell", "--verbosity=0", "--command", code).stdout.strip()

    def serve(self, *arguments, **options):
        """Start a server, and give it with a visitor who knows its address."""
        server = self.start(*arguments, "--port=0", **options)
        line = next(line for line in server.stdout if "is running at" in line)
        return server, Visitor(re.search(r"(http\S+)/ ", line)[1])

    def close(self):
        for process in self.processes:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            process.stdout.close()


class Visitor:
    """Just enough of a browser to fill in a form."""

    def __init__(self, address):
        self.address = address
        self.cookies = http.cookiejar.CookieJar()
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        )

    def get(self, path, data=None):
        try:
            response = self.opener.open(urllib.parse.urljoin(self.address, path), data, timeout=120)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return response.status, response.read().decode()

    def post(self, path, **fields):
        token = next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
        return self.get(path, urllib.parse.urlencode(fields | {"csrfmiddlewaretoken": token}).encode())

    def become_first_admin(self, link):
        office = {"office_name": "Test Division (made up)", "office_code": "TD", "office_kind": "division"}
        return self.post(
            link, name="Admin", username="admin", password=PASSWORD, password_again=PASSWORD, **office
        )

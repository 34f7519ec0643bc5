"""Whole installations, with the checks that tests make of every command."""

import re
import time

from operations.scratch import installation, visitor
from tests.support import PASSWORD


def eventually(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.1)
    raise AssertionError(f"{condition} never came true")


class Installation(installation.Installation):
    def run(self, *arguments, succeeds=True):
        done = self.finish(*arguments)
        assert (done.returncode == 0) == succeeds, done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def python(self, code):
        return self.run("shell", "--verbosity=0", "--command", code).stdout.strip()

    def serve(self, *arguments, **options):
        """Start a server, and give it with a visitor who knows its address."""
        server = self.start(*arguments, "--port=0", **options)
        line = next(line for line in server.stdout if "is running at" in line)
        return server, Visitor(re.search(r"(http\S+)/ ", line)[1])


class Visitor(visitor.Visitor):
    def become_first_admin(self, link):
        office = {"office_name": "Test Division (made up)", "office_code": "TD", "office_kind": "division"}
        return self.post(
            link, name="Admin", username="admin", password=PASSWORD, password_again=PASSWORD, **office
        )

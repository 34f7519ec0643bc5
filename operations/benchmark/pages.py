"""The same pages, for the same people, in the demo and in a state."""

import gc
import logging
import math
import sqlite3
from contextlib import closing
from functools import partial
from typing import NamedTuple

from django.db import connection
from django.test import Client, override_settings
from django.test.utils import CaptureQueriesContext

from accounts.models import Role, User
from billing.models import Bill, State
from operations.benchmark.measures import Target, at_most, seconds
from operations.benchmark.state import HEAD_OFFICE
from operations.demo.people import DIVISION_CODE

TURNS, REQUESTS_A_TURN = 6, 10  # In turns, so that a busy moment of the machine slows both sides.
LISTS = """/ /desk/ /desk/lists/recoveries/ /desk/lists/payments/ /desk/lists/stuck/ /contracts/ /bills/
/bills/register/ /rates/ /rates/due/ /rates/publications/ /audit/ /search/?q=road"""
CONTRACT_TABS = ["", "time/", "boq/", "plan/", "ra-bills/", "pa-bills/", "outlook/"]
# A list that is empty skips a query or two. More than that would grow with the rows.
SPARE_QUERIES = 2


class Timing(NamedTuple):
    seconds: list[float]
    queries: int

    @property
    def p95(self) -> float:
        return sorted(self.seconds)[math.ceil(len(self.seconds) * 0.95) - 1]


def keep_demo() -> None:
    """As a second database, so that the two can be measured in turns."""
    name = str(connection.settings_dict["NAME"])
    if connection.vendor == "sqlite":
        with closing(sqlite3.connect(name)) as live, closing(sqlite3.connect(f"{name}_demo")) as copy:
            live.backup(copy)
    else:
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")
            cursor.execute(f"CREATE DATABASE {name}_demo TEMPLATE {name}")


@override_settings(ALLOWED_HOSTS=["*"])
def compare_pages() -> list[Target]:
    logging.disable(logging.INFO)
    bill = Bill.objects.filter(state=State.SUBMITTED, office__code=DIVISION_CODE).earliest("pk")
    contract = bill.contract
    details = [f"/contracts/{contract.pk}/{tab}" for tab in CONTRACT_TABS]
    details += [
        bill.get_absolute_url(),
        f"/contracts/{contract.pk}/ra-bills/{contract.running_bills.latest('pk').pk}/",
    ]
    details += [f"/rates/series/{contract.components.latest('pk').series_id}/"]
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "ANALYZE")
    return [
        *_compared("a division's EE", Role.EE, [*LISTS.split(), *details]),
        *_compared("an admin", Role.ADMIN, ["/people/", "/offices/", "/system/"]),
        *_compared("the head office", HEAD_OFFICE, LISTS.split()),
    ]


def _compared(who: str, username: str, paths: list[str]) -> list[Target]:
    state = str(connection.settings_dict["NAME"])
    demo, large = {}, {}
    for path in paths:
        turns = [[_timed(name, username, path) for name in (f"{state}_demo", state)] for _ in range(TURNS)]
        demo[path], large[path] = (
            Timing([took for turn in side for took in turn.seconds], side[0].queries)
            for side in zip(*turns, strict=True)
        )
    ratios = {path: large[path].p95 / demo[path].p95 for path in paths}
    more = {path: large[path].queries - demo[path].queries for path in paths}
    slow = [path for path in sorted(paths, key=lambda path: -ratios[path]) if ratios[path] > 2]
    said = [
        f"{path} {demo[path].p95 * 1000:.0f} → {large[path].p95 * 1000:.0f} ms"
        for path in slow or [max(paths, key=lambda path: ratios[path])]
    ]
    quick = sum(timing.p95 < 0.1 for timing in large.values())
    detail = (
        f"{len(paths) - len(slow)} of {len(paths)} pages meet it, {quick} are under 100 ms; {'; '.join(said)}"
    )
    return [
        at_most(f"Pages for {who}: the worst p95, in times the demo's", max(ratios.values()), 2, detail),
        at_most(f"Pages for {who}: the most queries beyond the demo's", max(more.values()), SPARE_QUERIES),
    ]


def _timed(database: str, username: str, path: str) -> Timing:
    connection.close()
    connection.settings_dict["NAME"] = database
    client = Client()
    client.force_login(User.objects.get(username=username))
    client.get(path)
    with CaptureQueriesContext(connection) as queries:
        status = client.get(path).status_code
    if status != 200:
        raise RuntimeError(f"{path} answered {status}")
    count = len(queries)
    gc.collect()
    gc.freeze()  # Or a full collection of start-up's objects falls on one side by chance.
    return Timing([seconds(partial(client.get, path)) for _ in range(REQUESTS_A_TURN)], count)

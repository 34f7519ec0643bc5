"""People at their browsers. When a page fails they try again, on the other web process."""

import re
from collections.abc import Sequence
from datetime import date
from http.client import HTTPException
from itertools import count, cycle
from threading import Event
from urllib.parse import urlsplit

from common.periods import add_months, month_end, show_day, show_month
from operations.drill.records import ANSWER, MONTHS, PASSPHRASE, PASSWORD
from operations.scratch.made_up import LAST_MONTH
from operations.scratch.visitor import Boxes, Visitor

PAUSE_SECONDS = 4


class Outage(Exception):
    pass


class Person:
    def __init__(self, username: str, addresses: Sequence[str], stop: Event) -> None:
        self.username, self._stop = username, stop
        self.acknowledged: list[str] = []  # Deeds that a page said were done.
        self.outages = 0
        self.faults: list[str] = []  # Pages that failed otherwise than by saying so.
        self._addresses = cycle(addresses)
        self._browser = Visitor(next(self._addresses))
        self._signed_in = False

    def work(self) -> None:
        while not self._stop.is_set():
            try:
                if not self._signed_in:
                    self.fill("/sign-in/", username=self.username, password=PASSWORD)
                    self._signed_in = True
                self.take_turn()
            except Outage:
                self.outages += 1
                self._browser.address = next(self._addresses)
            self._stop.wait(PAUSE_SECONDS)

    def take_turn(self) -> None:
        raise NotImplementedError

    @property
    def path(self) -> str:
        return urlsplit(self._browser.url).path

    def open(self, path: str, fields: dict[str, str] | None = None) -> str:
        try:
            status, page = self._browser.get(path) if fields is None else self._browser.post(path, **fields)
        except (OSError, HTTPException):
            raise Outage from None
        if status not in (200, 503):
            self.faults.append(f"{path} answered {status} to {self.username}")
        if status != 200:
            raise Outage
        return page

    def send(self, page: str, **typed: str) -> str:
        form = Boxes(page)
        return self.open(form.action or self.path, form.values | typed)

    def fill(self, path: str, /, **typed: str) -> str:
        return self.send(self.open(path), **typed)


class Officer(Person):
    def take_turn(self) -> None:
        to_sign = self.open("/").partition("To sign or return")[2].partition("</ul>")[0]
        for bill in re.findall(r'href="/bills/(\d+)/"', to_sign):
            page = self.open(f"/bills/{bill}/sign/")
            if "Sign the bill" in page and "You have signed." in self.send(page, passphrase=PASSPHRASE):
                self.acknowledged.append(f"bill {bill} signed by {self.username}")


class Clerk(Person):
    """Month by month on each contract: an RA bill, a PA bill, and a claim for a worker to check."""

    def __init__(
        self, username: str, addresses: Sequence[str], stop: Event, contracts: dict[str, int]
    ) -> None:
        super().__init__(username, addresses, stop)
        self._components, self._contracts = contracts, cycle(contracts)
        self._months = dict.fromkeys(contracts, 0)
        self._claims = count(1)

    def take_turn(self) -> None:
        contract = next(self._contracts)
        page = self.open(f"/contracts/{contract}/pa-bills/")
        if "Open the bill in approval" in page or self._months[contract] == MONTHS:
            return
        number = self._months[contract] + 1
        month = add_months(LAST_MONTH, number - MONTHS)
        self._enter_ra_bill(contract, number, month)  # After an outage, the same one again.
        self._check_claim(contract, month)
        page = self.fill(f"/contracts/{contract}/pa-bills/prepare/", through=show_day(month_end(month)))
        if asked := re.findall(r'<textarea name="(\w{64})"', page):
            page = self.open(f"{self.path}queries/", dict.fromkeys(asked, ANSWER))
        if "Submit for approval" in page and "Submitted as" in self.send(page):
            self.acknowledged.append(f"bill {self.path.split('/')[2]} submitted by {self.username}")
        self._months[contract] = number

    def _enter_ra_bill(self, contract: str, number: int, month: date) -> None:
        amount, day = 100_000 + number, show_day(month.replace(day=20))
        heading = {"number": str(number), "date": day, "measured_on_0_0": day, "basis": "since_previous"}
        page = self.fill(f"/contracts/{contract}/ra-bills/new/", **heading, amount_0_0=str(amount))
        if "Save the bill" in page and "is saved." in self.send(page):
            self.acknowledged.append(f"RA bill {number} of contract {contract}, for {amount}")

    def _check_claim(self, contract: str, month: date) -> None:
        reference = f"{self.username}/{next(self._claims)}"
        typed = {"period_0": show_month(month), f"amount_0_{self._components[contract]}": "1234"}
        self.open(f"/contracts/{contract}/claims/type/", {"kind": "claim", "reference": reference} | typed)
        if "/type/" not in self.path:  # The job's page, or already its result.
            self.acknowledged.append(f"scrutiny {reference}")

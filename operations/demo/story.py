"""What happened in the demo division, in order, so that it has a bill at every stage."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from unittest.mock import patch

from django.db import transaction
from django.test import override_settings
from django.utils import timezone

from billing.models import Bill, State
from billing.selectors.drafts import price_draft, statement_for
from billing.services.approval import return_bill, sign_bill
from billing.services.deductions import Rate, set_rates
from billing.services.drafts import prepare_bill
from billing.services.settlement import record_payment, sanction_bill
from billing.services.submission import submit_bill
from common.money import round_half_up
from common.periods import add_months
from contracts.models import Clearance, Contract, Extension, Notice, SeriesLink
from contracts.services.events import (
    Papers,
    Scan,
    record_clearance,
    record_ending,
    record_extension,
    record_notice,
)
from contracts.services.links import adopt_links
from indices.catalogue import series_for
from operations.demo.people import PASSPHRASE, make_division
from operations.demo.rates import DemoRates, read_table
from operations.demo.works import DemoWork
from oversight.scrutiny.report import Claimed
from oversight.services.scrutinies import check_claim, record_scrutiny

BEGINNING = date(2024, 4, 1)
# The last figures quoted were published in July 2026.
EARLIEST_END = date(2026, 8, 31)
GST = Decimal(18)
MADE_UP_DEDUCTIONS = [
    Rate("Income-tax TDS", Decimal(2)),
    Rate("GST TDS", Decimal(2)),
    Rate("Labour cess", Decimal(1), with_gst=True),
    Rate("Security deposit", Decimal(5)),
]


@contextmanager
def clock_at(day: date) -> Iterator[None]:
    """Services take the time from `timezone.now`, and no argument can backdate a real bill."""
    moment = datetime.combine(day, time(11, 30), timezone.get_current_timezone())
    with patch.object(timezone, "now", return_value=moment):
        yield


@transaction.atomic
@override_settings(PASSPHRASE_COST=1)  # The demo's passphrase is public, so slowing it guards nothing.
def load_demo(tell: Callable[[str], None]) -> None:
    today = max(timezone.localdate(), EARLIEST_END)
    with clock_at(BEGINNING):
        story = Story(tell)
    story.first_bills()
    story.across_the_change_of_base()
    story.bills_in_hand(today)


class Story:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._division, self._staff = make_division()
        self._clerk = self._staff["clerk"]
        self._rates = DemoRates(self._staff["admin"])
        self._specs = read_table("contracts.toml")
        self._works: dict[str, DemoWork] = {}
        set_rates(
            office=self._division,
            rates=MADE_UP_DEDUCTIONS,
            first_day=BEGINNING,
            authority="Office order 3 of 01-04-2024 (made up)",
            by=self._staff["accountant"],
        )

    def first_bills(self) -> None:
        with self._on(date(2025, 4, 16)):
            self._settle(self._approve(self._submit("sewerage", date(2024, 12, 31))))
        with self._on(date(2025, 10, 17)):
            order = "Office order 41 of 17-10-2025 (made up)"
            extension = Extension(
                contract=self._contract("sewerage"),
                until=date(2025, 11, 15),
                contractor_at_fault=False,
                order=order,
            )
            copy = Scan("EOT order", "order-41.txt", f"{order}: time is extended to 15-11-2025.".encode())
            record_extension(extension=extension, by=self._clerk, papers=Papers([copy]))
            recovery = self._approve(self._submit("water", date(2025, 6, 30)))
            self._settle(recovery, instalment=Decimal(100_000))

    def across_the_change_of_base(self) -> None:
        with self._on(date(2026, 4, 20)):
            self._rates.enter_wpi_issue("wpi_march_2026_issue", "2011-12", timezone.localdate())
            self._settle(self._approve(self._submit("road", date(2026, 3, 31), GST)))
            notice = Notice(
                contract=self._contract("road"),
                subject="Bitumen rose at the depot (made up)",
                aware_on=date(2026, 4, 1),
                given_on=date(2026, 4, 20),
            )
            record_notice(notice=notice, by=self._clerk)
        with clock_at(date(2026, 5, 18)):
            self._rates.enter_wpi_issue("wpi_april_2026_issue", "2011-12", timezone.localdate())
        with self._on(date(2026, 7, 20)):
            self._rates.enter_wpi_issue("wpi_base_2022_23", "2022-23", timezone.localdate())
            # The road stops at April: its EE has still to adopt a link.
            self._approve(self._submit("road", date(2026, 4, 30), GST))
            self._link("pipeline", {"wpi:all": "1.53", "wpi:pipes": "1.7532"})

    def bills_in_hand(self, today: date) -> None:
        with self._on(today - timedelta(days=19)):
            self._complete("sewerage", date(2025, 12, 26))
            self._approve(self._submit("sewerage", date(2025, 12, 31)), signatures=2)
            returned = self._submit("water", date(2025, 11, 30))
            remarks = "Check November's pipe deliveries against the site register (made up)."
            return_bill(bill=returned, remarks=remarks, by=self._staff["aen"])
        with self._on(today - timedelta(days=3)):
            self._submit("pipeline", date(2026, 6, 30), GST)
            self._submit("bridge", date(2025, 8, 31))
            prepare_bill(contract=self._contract("highway"), through=date(2026, 3, 31), by=self._clerk)
            self._complete("building", date(2025, 12, 31))
            self._clear_steel(quarters=4)
            self._check_a_claim()
            prepare_bill(contract=self._contract("building"), through=date(2026, 3, 31), by=self._clerk)

    @contextmanager
    def _on(self, day: date) -> Iterator[None]:
        """First catch up with the rates, agreements and RA bills of the time since the last scene."""
        with clock_at(day):
            self._rates.bring_up_to(day)
            for name, spec in self._specs.items():
                if name not in self._works and spec["terms"]["start"] <= day:
                    self._works[name] = DemoWork(spec, self._division, self._clerk, self._rates.series)
            for work in self._works.values():
                work.bill_work_up_to(day)
            yield

    def _contract(self, name: str) -> Contract:
        return Contract.objects.get(pk=self._works[name].contract.pk)

    def _submit(self, name: str, through: date, gst_percent: Decimal | None = None) -> Bill:
        bill = prepare_bill(
            contract=self._contract(name), through=through, gst_percent=gst_percent, by=self._clerk
        )
        submit_bill(bill=bill, checked=price_draft(bill).fingerprint, by=self._clerk)
        self._tell(f"  made bill {bill.number}")
        return bill

    def _approve(self, bill: Bill, signatures: int = 5) -> Bill:
        while signatures and bill.state == State.SUBMITTED:
            sign_bill(bill=bill, passphrase=PASSPHRASE, by=self._staff[bill.waiting_roles[0]])
            signatures -= 1
        return bill

    def _settle(self, bill: Bill, instalment: Decimal | None = None) -> None:
        today = timezone.localdate()
        order = f"SO/{bill.pk} (made up)"
        sanction_bill(bill=bill, reference=order, dated=today, by=self._staff["ee"], passphrase=PASSPHRASE)
        voucher = f"V/{bill.pk} (made up)"
        record_payment(
            bill=bill, reference=voucher, dated=today, amount=instalment, by=self._staff["accountant"]
        )

    def _complete(self, name: str, day: date) -> None:
        contract = self._contract(name)
        contract.completed = day
        record_ending(contract=contract, by=self._clerk)

    def _clear_steel(self, quarters: int) -> None:
        contract = self._contract("building")
        for quarter in range(quarters):
            clearance = Clearance(
                component=contract.components.get(kind="steel"),
                period=add_months(contract.start, 3 * quarter),
                outcome=Clearance.Outcome.CLEARED,
                vouchers="Dealer's invoices (made up)",
                programme_check="On programme (made up)",
                approval=f"Letter {quarter + 1} of the Chief Engineer (made up)",
            )
            record_clearance(clearance=clearance, by=self._clerk)

    def _check_a_claim(self) -> None:
        """The road's contractor has left the coefficient out."""
        contract = self._contract("road")
        claim = [
            Claimed(
                component=line.component, period=line.span, amount=round_half_up(line.amount / coefficient, 0)
            )
            for line in statement_for(contract, date(2025, 11, 30))[1].lines
            for coefficient in [contract.rules.kind(line.kind).coefficient]
            if line.kind in ("cement", "steel", "bitumen")
        ]
        report = check_claim(contract, claim, lambda *_step: None)
        reference = "Contractor's letter of 08-12-2025 (made up)"
        record_scrutiny(contract=contract, report=report, kind="claim", reference=reference, by=self._clerk)

    def _link(self, name: str, factors: dict[str, str]) -> None:
        links = [
            SeriesLink(
                contract=self._contract(name),
                series=self._rates.series[key],
                successor=series_for(key, "2022-23")[0],
                first_month=date(2026, 5, 1),
                factor=Decimal(factor),
                authority="Office order 12 of 20-07-2026 (made up)",
            )
            for key, factor in factors.items()
        ]
        adopt_links(links=links, by=self._staff["ee"])

"""A month's work on the demo's road, counted in the browser. Only signing in is left out of the count."""

from datetime import date
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from billing.models import Bill, State
from indices.services.figures import Entry, record_figures
from operations.demo.rates import DemoRates, month_named, read_table
from operations.demo.works import DemoWork
from tests.bills import bill_at
from tests.browsing import check_page, follow, press, sign_in, type_in
from tests.oversight.desks import on_day

MOST_PAGES, MOST_TYPED = 10, 12
PUBLISHED = read_table("published.toml")
# Counts every box that takes input, a chosen file included, and every tick apart.
WATCH = "addEventListener('input', ({target}) => filledIn(target.type, location.pathname + target.name))"


class Tally:
    def __init__(self, page):
        self.pages, self.typed, self.ticked = [], set(), set()
        page.expose_function("filledIn", self._filled_in)
        page.add_init_script(WATCH)
        page.on("framenavigated", lambda frame: "/sign-in/" in frame.url or self.pages.append(frame.url))

    def _filled_in(self, kind, name):
        if not name.startswith("/sign-in/"):
            (self.ticked if kind in ("checkbox", "radio") else self.typed).add(name)


@pytest.fixture
def road(cast, division):
    """Its work, rates and PA bill are all done up to January 2026."""
    with on_day(date(2026, 1, 30)):
        rates = DemoRates(cast.admin)
        rates.bring_up_to(date(2026, 1, 30))
    with on_day(date(2026, 2, 20)):
        entries = [
            Entry(rates.series[key], month_named(month), value, provisional=month > "2025-11")
            for month in ("2025-11", "2025-12", "2026-01")
            for key, value in zip(PUBLISHED["series"], PUBLISHED["wpi_final"][month], strict=True)
        ]
        record_figures(by=cast.admin, entries=entries, reference="Made up", dated=date(2026, 2, 14))
        work = DemoWork(read_table("contracts.toml")["road"], division, cast.clerk, rates.series)
        work.bill_work_up_to(date(2026, 2, 20))
        bill_at("approved", work.contract, date(2026, 1, 31))
    with on_day(date(2026, 3, 20)):
        yield rates.series


def february_issue(series):
    months = PUBLISHED["wpi_final"] | {"2026-02": PUBLISHED["wpi_march_2026_issue"]["2026-02"]}
    rows = [["Wholesale Price Index (Base 2011-12=100)"]]
    rows.append(["COMM_NAME", "COMM_CODE", "COMM_WT", *(f"INDX{month[5:]}{month[:4]}" for month in months)])
    for n, one in enumerate(series[key] for key in PUBLISHED["series"]):
        rows.append([one.name, one.code, 1 if n else 100, *(figures[n] for figures in months.values())])
    text = "\n".join("\t".join(map(str, row)) for row in rows)
    return {"name": "february.csv", "mimeType": "text/csv", "buffer": text.encode()}


def test_from_new_rates_to_a_submitted_bill(page, road):
    tally = Tally(page)
    sign_in(page, "admin")
    follow(page, "Bring the rates up to date")
    page.get_by_label("The WPI file").set_input_files(february_issue(road))
    type_in(page, {"Demo Town, 15-02-2026: New price": "47,300", "retail, 15-02-2026: New price": "93.40"})
    page.get_by_label("unskilled, 31-01-2026: No change").check()
    type_in(page, {"oil companies: Reference": "Price list (made up)", "Odisha: Reference": "Made up"})
    check_page(page, "month-grid")
    press(page, "Check the figures")
    check_page(page, "month-grid-check")
    press(page, "Save these figures")
    expect(page.locator("main")).to_contain_text("New figures: 9.")

    sign_in(page, "clerk")
    follow(page, "RA bill by items")
    type_in(page, {"Date of the bill": "28-02-2026", "Date of measurement": "24-02-2026"})
    for box, quantity in zip(page.locator("input.quantity").all(), [4480, 686, 217, 60, 5], strict=True):
        box.fill(str(quantity))
    press(page, "Continue to check the bill")
    press(page, "Save, and go on to the PA bill")
    press(page, "Prepare bill")
    press(page, "Submit for approval")
    expect(page.locator("main")).to_contain_text("Submitted as")

    bill = Bill.objects.get(state=State.SUBMITTED)
    assert (bill.through, bill.net) == (date(2026, 2, 28), february_by_hand())
    assert len(tally.pages) <= MOST_PAGES, tally.pages
    assert len(tally.typed) <= MOST_TYPED, tally.typed
    assert (len(tally.pages), len(tally.typed), len(tally.ticked)) == (10, 12, 1), "docs/roles.md gives these"


def february_by_hand():
    """Within a rupee, since each bill rounds its total up to date."""
    r = (4480 * 215 + 686 * 2150 + 217 * 9650 + 60 * 7300 + 5 * 76500) * (1 - 0.0499)
    shares = [
        (45, 153.7, 158.2),
        (8, 131.0, 131.0),
        (7, 138.7, 141.0),
        (12, 92.5, 93.6),
        (18, 45800, 47300),
        (5, 92.80, 93.40),
        (5, 424, 432),
    ]
    amount = sum(0.85 * share / 100 * r * (now - base) / base for share, base, now in shares)
    return pytest.approx(Decimal(amount), abs=1)

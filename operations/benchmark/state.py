"""A state: the demo's division among a hundred, with 5,000 contracts and a million measurements."""

from datetime import timedelta
from decimal import Decimal
from functools import partial

from django.db import connection
from django.utils import timezone

from accounts.models import AuditEntry, Office, Role
from billing.models import Bill, State
from common.periods import add_months, month_end
from contracts.models import Contract, Measurement
from indices.models import Series
from indices.services.figures import Entry, record_figures
from operations.benchmark.measures import Target, allocated_mb, at_least, at_most, seconds
from operations.demo.people import DIVISION_CODE
from operations.demo.story import load_demo
from operations.scratch.made_up import LAST_MONTH, Size, add_contracts, copy_rows, made_up_series, post
from oversight.selectors.accruals import stale_ids
from oversight.services.accruals import refresh_accruals

DIVISIONS, DIVISIONS_A_CIRCLE, CONTRACTS, BY_CLASS = 100, 10, 5_000, 1_000
AVERAGE = Size(20, 10, 200)
PA_BILLS_A_CONTRACT, AUDIT_ENTRIES = 3, 200_000
HEAD_OFFICE = "head-office"  # An auditor who sees the whole state.


def make_demo() -> None:
    load_demo(tell=lambda _step: None)
    department = Office.objects.create(name="Department (made up)", code="HQ", kind=Office.Kind.DEPARTMENT)
    Office.objects.filter(kind=Office.Kind.CIRCLE).update(parent=department)
    post(HEAD_OFFICE, department, Role.AUDITOR)
    refresh_accruals(stale_ids())


def grow_to_a_state() -> None:
    divisions = [Office.objects.get(code=DIVISION_CODE)]
    circle, department = divisions[0].parent, Office.objects.get(kind=Office.Kind.DEPARTMENT)
    for n in range(1, DIVISIONS):
        if n % DIVISIONS_A_CIRCLE == 0:
            named = {"name": f"Circle {n} (made up)", "code": f"C{n}"}
            circle = Office.objects.create(**named, kind=Office.Kind.CIRCLE, parent=department)
        divisions.append(Office.objects.create(name=f"Division {n} (made up)", code=f"D{n}", parent=circle))
        for role in Role:
            post(f"{role}-{n}", divisions[-1], role)
    offices, series = [divisions[n % DIVISIONS] for n in range(CONTRACTS)], made_up_series()
    contracts = add_contracts(offices[BY_CLASS:], AVERAGE, series)
    contracts += add_contracts(offices[:BY_CLASS], AVERAGE, series, by_class=True)
    Bill.objects.bulk_create((_bill(c, n) for c in contracts for n in range(PA_BILLS_A_CONTRACT)), 2000)
    each = AUDIT_ENTRIES // CONTRACTS
    some = f"t.id IN (SELECT id FROM accounts_auditentry ORDER BY id DESC LIMIT {each})"
    named = {"record": "'made.up:' || c.id", "part_of": "'contracts.contract:' || c.id"}
    copy_rows(
        AuditEntry,
        f"JOIN contracts_contract c ON c.id >= {contracts[0].pk} WHERE {some}",
        office_id="c.office_id",
        **named,
    )


def _bill(contract: Contract, n: int) -> Bill:
    """Only the row that lists show. One contract in five has a bill in hand."""
    in_hand = n == PA_BILLS_A_CONTRACT - 1 and contract.pk % 500 < 100
    serial, net = 100 + contract.pk * PA_BILLS_A_CONTRACT + n, Decimal((contract.pk % 7 - 2) * 1000)
    return Bill(
        contract=contract,
        office=contract.office,
        number=f"{contract.office.code}/PA/2025-26/{serial}",
        year="2025-26",
        serial=serial,
        dated=month_end(LAST_MONTH),
        through=month_end(add_months(contract.start, 2 * n)),
        up_to_date=net * (n + 1),
        net=net,
        state=State.APPROVED if in_hand else State.PAID,
        waiting=" ee " if in_hand else "",
        outstanding=abs(net) * in_hand,
        since=timezone.now() - timedelta(days=contract.pk % 20),
    )


def after_a_new_issue() -> list[Target]:
    wpi = Series.objects.filter(source="wpi", code__startswith="made-up")
    revised = [Entry(series, LAST_MONTH, Decimal("150.5")) for series in wpi]
    record_figures(by=None, entries=revised, reference="Made up, revised", dated=add_months(LAST_MONTH, 3))
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE" if connection.vendor == "postgresql" else "ANALYZE")
    stale = stale_ids()
    tenth, hundredth = stale[::10], stale[::100]
    whole, part = seconds(partial(refresh_accruals, stale)), seconds(partial(refresh_accruals, tenth))
    less, more = (allocated_mb(partial(refresh_accruals, ids)) for ids in (hundredth, tenth))
    size = f"{len(stale)} contracts, {Measurement.objects.count()} measurements, {connection.display_name}"
    return [
        at_least(
            "After a new WPI issue: contracts brought up to date a second", len(stale) / whole, 50, size
        ),
        at_most("Ten times the contracts: times the time", whole / part, 12, f"{part:.1f} s, {whole:.1f} s"),
        at_most(
            "Ten times the contracts: times the memory", more / less, 12, f"{less:.1f} MB, {more:.1f} MB"
        ),
    ]

"""Made-up offices, rates and contracts of any size, written in bulk."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from random import Random
from typing import NamedTuple

from django.db import connection, models

from accounts.models import Office, Posting, User
from common.periods import DAY, Span, add_months
from contracts.clauses import built_in_clauses
from contracts.models import (
    BillLine,
    BoqItem,
    ClassShare,
    Component,
    Contract,
    ContractState,
    Measurement,
    RunningBill,
    WorkClass,
)
from contracts.services.clauses import stored_version
from contracts.services.working_out import work_out
from indices.models import Series
from indices.services.figures import Entry, record_figures

BASE = "2011-12"
LAST_MONTH = date(2025, 12, 1)  # Of work and of figures.
SHARES = {  # By kind of component: its share, and the source of its series.
    "other_materials": (50, "wpi"),
    "cement": (10, "wpi"),
    "steel": (10, "wpi"),
    "plant": (5, "wpi"),
    "bitumen": (15, "bitumen"),
    "labour": (5, "wage"),
    "pol": (5, "diesel"),
}
CLASSES = ("Earthwork", "Bituminous", "Culverts")  # Of the highway EPC clause, for a contract by class.
FUEL = {"pol": "fuel"}  # That clause's name for the kind.
CPI = "cpi_iw"  # Which that clause's labour follows.
DAYS_A_BILL = 4  # On which its work was measured.


class Size(NamedTuple):
    items: int
    bills: int  # One a month.
    measurements: int


def post(username: str, office: Office, role: str, password_hash: str = "") -> User:
    user = User.objects.create(username=username, name=f"{role} (made up)", password=password_hash)
    Posting.objects.create(user=user, office=office, role=role, start=date(2000, 1, 1))
    return user


def made_up_series(provisional_from: date = date.max) -> dict[str, Series]:
    """By kind of component, with six years of figures. Only the WPI's can be provisional."""
    random, found = Random(1), {}
    months = Span(add_months(LAST_MONTH, -72), LAST_MONTH).months()
    for kind, source in {**{kind: source for kind, (_share, source) in SHARES.items()}, CPI: CPI}.items():
        priced = {"bitumen": "tonne", "diesel": "litre", "wage": "day"}.get(source)
        found[kind] = series = Series.objects.create(
            source=source,
            base={"wpi": BASE, CPI: "2001"}.get(source, ""),
            code=f"made-up-{kind}",
            name=f"{kind} (made up)",
            grade="retail" if source == "diesel" else "",
            unit=priced or "index",
            frequency="dated" if priced else "monthly",
        )
        level = {"tonne": 40_000, "litre": 90, "day": 350}.get(series.unit, 140)
        entries = [
            Entry(
                series,
                month,
                Decimal(f"{level * random.uniform(0.95, 1.1):.1f}"),
                source == "wpi" and month >= provisional_from,
            )
            for month in months
        ]
        until = add_months(LAST_MONTH, 1) if priced else None
        record_figures(
            by=None,
            entries=entries,
            reference="Made up",
            dated=add_months(LAST_MONTH, 2),
            confirmed_until=until,
        )
    return found


def add_contracts(
    offices: Sequence[Office], size: Size, series: dict[str, Series], by_class: bool = False
) -> list[Contract]:
    """One for each office given, under clause 31 or the highway EPC's. Its last RA bill is of LAST_MONTH."""
    start, first = add_months(LAST_MONTH, 1 - size.bills), Contract.objects.count()
    clause = stored_version(built_in_clauses()["morth-epc" if by_class else "odisha-om-15847"])
    contracts = Contract.objects.bulk_create(
        Contract(
            office=office,
            clause=clause,
            category="" if by_class else "road",
            by_class=by_class,
            name=f"Road {number} (made up)",
            contractor=f"Contractor {number % 700} (made up)",
            agreement_number=f"{number}/made-up",
            value=Decimal(10**10),
            provision=Decimal(10**5),
            bids_due=add_months(start, -2),
            bids_opened=add_months(start, -2),
            start=start,
            completion=date(2030, 12, 31),
            shares_authority="Made up",
        )
        for number, office in enumerate(offices, first + 1)
    )
    ContractState.objects.bulk_create(ContractState(contract=contract) for contract in contracts)
    components = Component.objects.bulk_create(
        Component(
            contract=contract,
            name=kind,
            kind=FUEL.get(kind, kind) if by_class else kind,
            series=series[CPI if by_class and kind == "labour" else kind],
            share=None if by_class else Decimal(share),
        )
        for contract in contracts
        for kind, (share, _source) in SHARES.items()
    )
    if by_class:
        _add_classes(contracts, components)
    if size.measurements:
        _add_work(contracts[0], size)
        _copy_work(contracts[0], [contract.pk for contract in contracts[1:]])
    return contracts


def _add_classes(contracts: list[Contract], components: list[Component]) -> None:
    shares = {row.key: row.shares for row in contracts[0].rules.classes}
    made = WorkClass.objects.bulk_create(
        WorkClass(contract=c, name=name) for c in contracts for name in CLASSES
    )
    parts = {(component.contract_id, component.kind): component for component in components}
    ClassShare.objects.bulk_create(
        ClassShare(work_class=one, component=parts[one.contract_id, kind], share=share)
        for one in made
        for kind, share in shares[one.name].items()
    )


def _add_work(contract: Contract, size: Size) -> None:
    random, classes = Random(contract.pk), list(contract.classes.all())
    items = BoqItem.objects.bulk_create(
        BoqItem(
            contract=contract,
            position=n,
            work_class=classes[n % len(classes)] if classes else None,
            number=str(n + 1),
            description=f"Made-up item {n + 1}, described at the length of a usual schedule of rates",
            unit="cum",
            quantity=Decimal(10**4),
            rate=Decimal(100 + n),
            amount=Decimal(10**4 * (100 + n)),
        )
        for n in range(size.items)
    )
    bills = RunningBill.objects.bulk_create(
        RunningBill(contract=contract, number=str(n + 1), date=add_months(contract.start, n + 1) - DAY)
        for n in range(size.bills)
    )
    rows = []
    for n in range(size.measurements):
        bill, item, quantity = (
            bills[n * size.bills // size.measurements],
            items[n % size.items],
            random.randint(1, 99),
        )
        day = bill.date.replace(day=6 + 7 * (n % DAYS_A_BILL))
        entry = {"bill": bill, "item": item, "measured_on": day, "mb_number": "1", "mb_page": str(n % 200)}
        rows.append(
            entry | {"quantity": Decimal(quantity), "rate": item.rate, "amount": quantity * item.rate}
        )
    BillLine.objects.bulk_create((BillLine(**row) for row in rows), batch_size=2000)
    work_out(contract, by=None, afresh=True)


def _copy_work(model: Contract, copies: list[int]) -> None:
    """In SQL: a million rows through the ORM would take longer than all that is measured.

    The copies have what is derived, which is all that pricing and lists read, and no lines.
    """
    if not copies:
        return
    each = f"JOIN contracts_contract c ON c.id BETWEEN {min(copies)} AND {max(copies)}"
    same_class = (
        "(SELECT own.id FROM contracts_workclass own JOIN contracts_workclass k ON k.name = own.name "
        "WHERE k.id = t.work_class_id AND own.contract_id = c.id)"
    )
    for table in (BoqItem, RunningBill):
        rest = f"{each} WHERE t.contract_id = {model.pk}"
        copy_rows(table, rest, contract_id="c.id", work_class_id=same_class)
    copy_rows(
        Measurement,
        "JOIN contracts_runningbill b ON b.id = t.bill_id JOIN contracts_boqitem i ON i.id = t.item_id "
        "JOIN contracts_runningbill b2 ON b2.number = b.number "
        "JOIN contracts_boqitem i2 ON i2.position = i.position AND i2.contract_id = b2.contract_id "
        f"WHERE b.contract_id = {model.pk} AND b2.contract_id BETWEEN {min(copies)} AND {max(copies)} "
        "ORDER BY b2.id",
        bill_id="b2.id",
        item_id="i2.id",
    )


def copy_rows(model: type[models.Model], rest: str, **changed: str) -> None:
    """Insert copies of the rows `t` that the rest of the query picks."""
    columns = [str(field.column) for field in model._meta.fields if not field.primary_key]
    names = ", ".join(f'"{column}"' for column in columns)
    values = ", ".join(changed.get(column, f't."{column}"') for column in columns)
    table = model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} t {rest}")

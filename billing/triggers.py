"""Triggers for the one row of a sealed bill that must change: it may only follow a new Step.

The rest of a sealed bill is AppendOnly, which `common.triggers` guards.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

from billing.hashing import FOLLOWS_STEP, sealed_fields
from billing.models import Bill
from common.triggers import REFUSAL

UPDATE = "sealed_billing_bill_update"


def lift_before_migrating(using: str, plan: list[Any], **_: Any) -> None:
    """SQLite cannot rebuild a table that another table's trigger reads."""
    if plan and connections[using].vendor == "sqlite":
        with connections[using].cursor() as cursor:
            cursor.execute(f"DROP TRIGGER IF EXISTS {UPDATE}")


def guard_after_migrating(using: str, **_: Any) -> None:
    guard_bills(connections[using])


def guard_bills(connection: BaseDatabaseWrapper) -> None:
    if Bill._meta.db_table in connection.introspection.table_names():
        with connection.cursor() as cursor:
            for statement in _sqlite() if connection.vendor == "sqlite" else _postgresql():
                cursor.execute(statement)


@contextmanager
def bills_unguarded(connection: BaseDatabaseWrapper) -> Iterator[None]:
    """For marking bills with a new secret key. It is one transaction, so no one else sees them unguarded."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER {UPDATE}" + " ON billing_bill" * (connection.vendor == "postgresql"))
        yield
        guard_bills(connection)


def _forbidden(differs: str, old: str, new: str) -> str:
    columns = ["id", *(field.column for field in sealed_fields())]
    changed = " OR ".join(f'{old}."{column}" {differs} {new}."{column}"' for column in columns)
    follows = " AND ".join(f's."{theirs}" = {new}."{ours}"' for ours, theirs in FOLLOWS_STEP.items())
    last = f"(SELECT MAX(position) FROM billing_step WHERE bill_id = {old}.id)"
    return (
        f"({old}.state <> 'draft' AND ({changed} OR {new}.head = {old}.head)) "
        f"OR (({old}.state <> 'draft' OR {new}.state <> 'draft') AND NOT EXISTS "
        f"(SELECT 1 FROM billing_step s WHERE s.bill_id = {old}.id AND s.position = {last} AND {follows}))"
    )


def _sqlite() -> list[str]:
    # OR REPLACE deletes the row that it collides with, and fires no delete trigger.
    collides = (
        "EXISTS (SELECT 1 FROM billing_bill b WHERE b.state <> 'draft' AND {other} AND (b.id = NEW.id "
        "OR b.token = NEW.token OR (b.office_id = NEW.office_id AND b.year = NEW.year "
        "AND b.serial = NEW.serial AND b.revision = NEW.revision) OR (b.contract_id = NEW.contract_id "
        "AND b.state = 'submitted' AND NEW.state IN ('draft', 'submitted'))))"
    )
    replaces = collides.format(other="b.id <> OLD.id")
    events = {
        UPDATE: f"UPDATE ON billing_bill WHEN {_forbidden('IS NOT', 'OLD', 'NEW')} OR {replaces}",
        "sealed_billing_bill_delete": "DELETE ON billing_bill WHEN OLD.state <> 'draft'",
        "sealed_billing_bill_replace": f"INSERT ON billing_bill WHEN {collides.format(other='1')}",
    }
    return [
        f"CREATE TRIGGER IF NOT EXISTS {name} BEFORE {event} BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for name, event in events.items()
    ]


def _postgresql() -> list[str]:
    # A trigger's WHEN can hold no subquery, but it can call a function that does.
    refuse = "FOR EACH ROW WHEN ({}) EXECUTE FUNCTION refuse_change()"
    return [
        "CREATE OR REPLACE FUNCTION bill_is_sealed(was anyelement, becomes anyelement) RETURNS boolean "
        f"LANGUAGE plpgsql AS $$ BEGIN RETURN {_forbidden('IS DISTINCT FROM', 'was', 'becomes')}; END $$",
        f"CREATE OR REPLACE TRIGGER {UPDATE} BEFORE UPDATE ON billing_bill "
        + refuse.format("bill_is_sealed(OLD, NEW)"),
        "CREATE OR REPLACE TRIGGER sealed_billing_bill_delete BEFORE DELETE ON billing_bill "
        + refuse.format("bill_is_sealed(OLD, OLD)"),
    ]
